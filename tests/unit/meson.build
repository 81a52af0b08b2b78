# SPDX-License-Identifier: GPL-2.0-or-later
criterion = dependency('criterion', required: get_option('tests'), include_type: 'system', disabler: true)

# Criterion passes a test that leaks or overflows unless the sanitizers abort.
test_env = {
  'ASAN_OPTIONS': 'abort_on_error=1',
  'UBSAN_OPTIONS': 'halt_on_error=1:abort_on_error=1:print_stacktrace=1',
}

unit_tests = executable(
  'unit-tests',
  'base-file.c',
  'base-text.c',
  'config-load.c',
  'config-parse.c',
  'doctor-findings.c',
  'host-cgroups.c',
  'host-machine.c',
  'host-module.c',
  'policy-bounds.c',
  'policy-history.c',
  'policy-limits.c',
  'policy-pool.c',
  'policy-reclaim.c',
  'policy-rig.c',
  'policy-shields.c',
  'policy-steps.c',
  'policy-trim.c',
  'report-describe.c',
  'report-figures.c',
  'report-json.c',
  'report-metrics.c',
  'report-trace.c',
  'tree.c',
  'zswapctl-curve.c',
  'zswapctl-options.c',
  'zswapctl-replay.c',
  'zswapctl-status.c',
  'zswapctl-table.c',
  'zswapctl-terminal.c',
  'zswapd-caps.c',
  'zswapd-catalog.c',
  'zswapd-oomd.c',
  'zswapd-reclaim.c',
  'zswapd-released.c',
  'zswapd-rig.c',
  'zswapd-settings.c',
  'zswapd-shields.c',
  'zswapd-threads.c',
  'zswapd-undo.c',
  c_args: '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
  dependencies: [zswapd_dep, zswapctl_dep, criterion],
  build_by_default: false,
)
# With more jobs, Criterion's own runner leaks, and LeakSanitizer fails the run.
test('unit', unit_tests, args: '--jobs=1', env: test_env, timeout: 300)
