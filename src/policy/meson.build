# SPDX-License-Identifier: GPL-2.0-or-later
policy_sources = files(
  'activity.c',
  'bounds.c',
  'budget.c',
  'caps.c',
  'cost.c',
  'drain.c',
  'guard.c',
  'headroom.c',
  'laundry.c',
  'policy.c',
  'pool.c',
  'reason.c',
  'reclaim.c',
  'schedule.c',
  'shrinker.c',
  'step.c',
  'threshold.c',
  'track.c',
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
