# SPDX-License-Identifier: GPL-2.0-or-later
swapin_dep = declare_dependency(
  link_with: static_library(
    'swapin',
    files('mappings.c', 'swapin.c'),
    include_directories: includes,
    dependencies: base_dep,
  ),
  include_directories: includes,
  dependencies: base_dep,
)

executable('zswap-restore', 'main.c', dependencies: swapin_dep, install: true, install_dir: get_option('libexecdir'))
