# SPDX-License-Identifier: GPL-2.0-or-later
record_sources = files('observer.c', 'outlook.c', 'tally.c')
record_deps = [policy_dep, host_dep]
record_dep = declare_dependency(
  link_with: static_library(
    'record',
    record_sources,
    include_directories: includes,
    dependencies: record_deps,
  ),
  include_directories: includes,
  dependencies: record_deps,
)
