# SPDX-License-Identifier: GPL-2.0-or-later
install_data(
  'zswapd.rules.yml',
  'zswapd-dashboard.json',
  install_dir: get_option('datadir') / 'zswapd',
)

if get_option('tests').allowed()
  foreach part : ['lint', 'scrape']
    test('monitoring-' + part, find_program('test' / part), args: zswapctl, timeout: 180)
  endforeach
endif
