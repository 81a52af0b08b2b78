# SPDX-License-Identifier: GPL-2.0-or-later
zswapd_sources = files(
  'apply.c',
  'bus.c',
  'caps.c',
  'claims.c',
  'daemon.c',
  'drain.c',
  'episodes.c',
  'journal.c',
  'keeper.c',
  'latch.c',
  'loader.c',
  'loop.c',
  'methods.c',
  'notify.c',
  'oomd.c',
  'outside.c',
  'overrides.c',
  'parameters.c',
  'publish.c',
  'reclaim.c',
  'recorder.c',
  'resident.c',
  'restore.c',
  'runtime.c',
  'scope.c',
  'settings.c',
  'shields.c',
  'spool.c',
  'store.c',
  'textfile.c',
  'tick.c',
  'undo.c',
  'worker.c',
)
zswapd_deps = [report_dep, libsystemd, threads]
zswapd_dep = declare_dependency(
  link_with: static_library(
    'zswapd',
    zswapd_sources,
    include_directories: includes,
    dependencies: zswapd_deps,
  ),
  include_directories: includes,
  dependencies: zswapd_deps,
)

zswapd = executable('zswapd', 'main.c', dependencies: zswapd_dep, install: true, install_dir: get_option('sbindir'))
