# SPDX-License-Identifier: GPL-2.0-or-later
policy_sources = files(
  'activity.c',
  'ages.c',
  'bounds.c',
  'brake.c',
  'caps.c',
  'cold.c',
  'compressor.c',
  'drain.c',
  'forecast.c',
  'gauge.c',
  'guard.c',
  'history.c',
  'huge.c',
  'knobs.c',
  'mode.c',
  'policy.c',
  'prices.c',
  'reason.c',
  'reclaim.c',
  'schedule.c',
  'step.c',
  'track.c',
  'trim.c',
  'work.c',
  'writeback.c',
)
policy_deps = [config_dep]
policy_dep = declare_dependency(
  link_with: static_library(
    'policy',
    policy_sources,
    include_directories: includes,
    dependencies: policy_deps,
  ),
  include_directories: includes,
  dependencies: policy_deps,
)
