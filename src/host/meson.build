# SPDX-License-Identifier: GPL-2.0-or-later
host_sources = files(
  'cgroup-follow.c',
  'cgroup-read.c',
  'cgroup-sample.c',
  'cgroup-table.c',
  'cmdline.c',
  'debugfs.c',
  'directory.c',
  'disks.c',
  'facts.c',
  'hierarchy.c',
  'host.c',
  'module-link.c',
  'module-parse.c',
  'module-watch.c',
  'module.c',
  'parameters.c',
  'power.c',
  'pressure.c',
  'proc.c',
  'swaps.c',
  'text.c',
  'vm.c',
)
host_deps = [base_dep, libcgroup, libnl]
host_dep = declare_dependency(
  link_with: static_library(
    'host',
    host_sources,
    include_directories: includes,
    dependencies: host_deps,
  ),
  include_directories: includes,
  dependencies: host_deps,
)
