# SPDX-License-Identifier: GPL-2.0-or-later
scdoc = find_program('scdoc', native: true, required: false)
if scdoc.found()
  foreach page : ['zswapd.8', 'zswap-restore.8', 'zswapctl.1', 'zswapd.conf.5', 'zswapd-policy.7', 'zswapmon.4']
    custom_target(
      input: page + '.scd',
      output: page,
      command: scdoc,
      feed: true,
      capture: true,
      install: true,
      install_dir: get_option('mandir') / 'man' + page.split('.')[-1],
    )
  endforeach
else
  warning('scdoc is not installed, so the manuals are left out')
endif

tables = executable('print-tables', 'print-tables.c', dependencies: report_dep, build_by_default: false)
if jq.found()
  test('manuals', find_program('check'), args: [tables, zswapd, zswapctl], timeout: 120)
endif
run_target('update-manuals', command: [find_program('update'), tables])
