# SPDX-License-Identifier: GPL-2.0-or-later
load_sources = files('meter.c', 'pages.c', 'phase.c', 'redis.c', 'server.c', 'work.c')

zswapload = executable('zswapload', 'main.c', load_sources, dependencies: [base_dep, libsystemd])
zswapsample = executable('zswapsample', 'sample.c', 'phase.c', dependencies: base_dep)

load_tests = executable(
  'load-tests',
  'test-load.c',
  load_sources,
  dependencies: [base_dep, libsystemd, criterion],
  build_by_default: false,
)
test('load', load_tests, env: test_env)
