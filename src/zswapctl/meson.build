# SPDX-License-Identifier: GPL-2.0-or-later
zswapctl_sources = files(
  'cgroup-table.c',
  'client.c',
  'cmd-auto.c',
  'cmd-cgroups.c',
  'cmd-config.c',
  'cmd-doctor.c',
  'cmd-drain.c',
  'cmd-hibernation.c',
  'cmd-history.c',
  'cmd-kernel.c',
  'cmd-metrics.c',
  'cmd-reclaim.c',
  'cmd-reload.c',
  'cmd-replay.c',
  'cmd-restore.c',
  'cmd-set.c',
  'cmd-status.c',
  'cmd-top.c',
  'cmd-writeback.c',
  'command.c',
  'curve.c',
  'drain.c',
  'examine.c',
  'kernel-json.c',
  'kernel-text.c',
  'options.c',
  'override.c',
  'progress.c',
  'status-text.c',
  'survey.c',
  'terminal.c',
  'top-screen.c',
)
zswapctl_deps = [report_dep, ledger_dep, swapin_dep, libsystemd, ncurses]
zswapctl_dep = declare_dependency(
  link_with: static_library(
    'zswapctl',
    zswapctl_sources,
    include_directories: includes,
    dependencies: zswapctl_deps,
  ),
  include_directories: includes,
  dependencies: zswapctl_deps,
)

zswapctl = executable('zswapctl', 'main.c', dependencies: zswapctl_dep, install: true)
