# SPDX-License-Identifier: GPL-2.0-or-later
sim_tests = executable(
  'sim-tests',
  'model.c',
  'sim.c',
  'pool.c',
  'properties.c',
  'writeback.c',
  dependencies: [ledger_dep, criterion],
  build_by_default: false,
)
test('sim', sim_tests, args: '--jobs=1', env: test_env, timeout: 300)

zswapsim = executable('zswapsim', 'main.c', 'model.c', 'sim.c', dependencies: ledger_dep, build_by_default: false)
