# SPDX-License-Identifier: GPL-2.0-or-later
project(
  'zswapd',
  'c',
  version: files('VERSION'),
  license: 'GPL-2.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: [
    'c_std=gnu11',
    'warning_level=2',
    'buildtype=debugoptimized',
    'b_pie=true',
    # The unit, the bus policy and the config are only found under /usr and /etc.
    'prefix=/usr',
  ],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DZSWAPD_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-Wshadow',
    '-Wformat=2',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
    '-Wstrict-prototypes',
    '-Wmissing-prototypes',
    '-Wimplicit-fallthrough',
    '-Wpointer-arith',
    '-fstack-protector-strong',
    '-fstack-clash-protection',
    '-fcf-protection',
  ),
  language: 'c',
)
if get_option('optimization') not in ['0', 'plain'] and get_option('b_sanitize') == 'none'
  add_project_arguments('-U_FORTIFY_SOURCE', '-D_FORTIFY_SOURCE=2', language: 'c')
endif
add_project_link_arguments('-Wl,-z,relro,-z,now,-z,noexecstack', language: 'c')

libsystemd = dependency('libsystemd', version: '>= 248')
libcgroup = dependency('libcgroup')
libnl = dependency('libnl-genl-3.0', include_type: 'system')
json_c = dependency('json-c', include_type: 'system')
ncurses = dependency('ncursesw', include_type: 'system')
threads = dependency('threads')
jq = find_program('jq', required: get_option('tests'))

includes = include_directories('src', 'kmod')

fs = import('fs')

subdir('src/base')
subdir('src/config')
subdir('src/host')
subdir('src/policy')
subdir('src/ledger')
subdir('src/record')
subdir('src/setup')
subdir('src/doctor')
subdir('src/report')
subdir('src/swapin')
subdir('src/zswapd')
subdir('src/zswapctl')

subdir('units')
subdir('man')
subdir('completions')
subdir('monitoring')
install_data('docs/zswapctl.schema.json', install_dir: get_option('datadir') / 'zswapd')

subdir('tests/unit')
subdir('tests/cli')
subdir('tests/load')
subdir('tests/sim')
subdir('tests/bench')
subdir('tests/fuzz')
subdir('tests/vm')
