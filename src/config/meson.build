# SPDX-License-Identifier: GPL-2.0-or-later
config_sources = files(
  'config.c',
  'error.c',
  'key-value.c',
  'key.c',
  'load.c',
  'parse.c',
  'rule.c',
  'support.c',
  'text.c',
  'unused.c',
  'value.c',
)
config_deps = [base_dep]
config_dep = declare_dependency(
  link_with: static_library(
    'config',
    config_sources,
    include_directories: includes,
    dependencies: config_deps,
  ),
  include_directories: includes,
  dependencies: config_deps,
)
