# SPDX-License-Identifier: GPL-2.0-or-later
base_sources = files(
  'escape.c',
  'file.c',
  'knob.c',
  'log.c',
  'program.c',
  'record-file.c',
  'units.c',
  'word.c',
)
base_deps = []
base_dep = declare_dependency(
  link_with: static_library(
    'base',
    base_sources,
    include_directories: includes,
    dependencies: base_deps,
  ),
  include_directories: includes,
  dependencies: base_deps,
)
