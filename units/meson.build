# SPDX-License-Identifier: GPL-2.0-or-later
prefix = get_option('prefix')

# systemd looks in lib, whatever the distribution's libdir is.
unit_file = configure_file(
  input: 'zswapd.service.in',
  output: 'zswapd.service',
  configuration: {'bindir': prefix / get_option('bindir'), 'sbindir': prefix / get_option('sbindir')},
  install_dir: 'lib/systemd/system',
)
restore_unit_file = configure_file(
  input: 'zswap-restore@.service.in',
  output: 'zswap-restore@.service',
  configuration: {'libexecdir': prefix / get_option('libexecdir')},
  install_dir: 'lib/systemd/system',
)
install_data('zswap-restore.socket', install_dir: 'lib/systemd/system')
hibernation_drop_in = configure_file(
  input: 'hibernation.conf.in',
  output: 'hibernation.conf',
  configuration: {'bindir': prefix / get_option('bindir')},
)
foreach verb : ['hibernate', 'hybrid-sleep', 'suspend-then-hibernate']
  install_data(
    hibernation_drop_in,
    rename: 'zswapd.conf',
    install_dir: 'lib/systemd/system/systemd-@0@.service.d'.format(verb),
  )
endforeach
install_data('zswapd.catalog', install_dir: 'lib/systemd/catalog')
install_data('org.zswapd.Daemon1.conf', install_dir: get_option('datadir') / 'dbus-1/system.d')
install_data('zswapd.conf', install_dir: get_option('datadir') / 'doc/zswapd')
meson.add_install_script('install-config', files('zswapd.conf'))
install_emptydir('/etc/zswapd.conf.d')
