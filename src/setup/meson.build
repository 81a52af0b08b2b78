# SPDX-License-Identifier: GPL-2.0-or-later
setup_sources = files(
  'places.c',
  'plan-swap.c',
  'plan.c',
  'site.c',
  'size.c',
  'step.c',
  'zram.c',
)
setup_deps = [config_dep, host_dep]
setup_dep = declare_dependency(
  link_with: static_library(
    'setup',
    setup_sources,
    include_directories: includes,
    dependencies: setup_deps,
  ),
  include_directories: includes,
  dependencies: setup_deps,
)
