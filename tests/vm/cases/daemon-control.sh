# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# guests: main
# clock: virtual
# shift: 3
# timeout: 240
# Reloads, overrides, outside changes and the dry run, through the unit and the bus.

count() { grep -cE -- "$1" <<<"$(journal_of zswapd)" || true; }
configure() { printf '%s\n' "$@" >/etc/zswapd.conf; }
before=$(all_knobs)

log 'A bad file at the start changes nothing, and is not tried again'
configure 'enabled = yes' 'max_pool_percnt = 30'
refute systemctl start zswapd
assert_eq "$(systemctl show --value -p SubState zswapd)" failed
assert journal_has zswapd 'zswapd.conf:2: .*max_pool_percent'
assert_eq "$(all_knobs)" "$before"

log 'Reloads'
configure 'max_pool_percent = 30' 'compressor = zstd'
systemctl start zswapd
assert_eq "$(knob max_pool_percent)" 30
# A thread writes the compressor's name, and neither a start nor a command waits for it.
wait_for 10 knob_is compressor = zstd
configure 'max_pool_percent = lots'
refute systemctl reload zswapd
assert_json "$(zswapctl status --json)" '.daemon.reload_failed and .zswap.max_pool_percent == 30'
configure 'max_pool_percent = 31' 'compressor = keep'
systemctl reload zswapd
assert_eq "$(knob max_pool_percent)" 31
wait_for 10 knob_is compressor = lzo
configure 'max_pool_percent = 32'
kill -HUP "$(</run/zswapd/pid)"
wait_for 60 knob_is max_pool_percent -eq 32

log 'Overrides'
refute as_user busctl call org.zswapd.Daemon1 /org/zswapd/Daemon1 org.zswapd.Daemon1 Set sst max_pool_percent 9 0
refute zswapctl set max_pool_percent 900
zswapctl set max_pool_percent 40
assert_eq "$(knob max_pool_percent)" 40
systemctl restart zswapd
assert_eq "$(knob max_pool_percent)" 40 'the cap after a restart'
zswapctl set max_pool_percent 41 --for 2s
assert journal_has zswapd '^max_pool_percent 40 -> 41'
wait_for 60 knob_is max_pool_percent -eq 32

log 'A value that the kernel refuses is reported once'
zswapctl set compressor nonesuch
wait_for 10 journal_has zswapd '^Cannot write compressor'
zswapctl set log_level info
assert_eq "$(count '^Cannot write compressor')" 1
zswapctl auto

log 'An outside change stays until it is handed back, and through a stop'
set_knob max_pool_percent 17
wait_for 60 journal_has zswapd 'max_pool_percent was changed from outside, from 32 to 17'
set_knob max_pool_percent 18
zswapctl set log_level info
assert_eq "$(knob max_pool_percent) $(count 'changed from outside')" '18 1'
zswapctl auto max_pool_percent
assert_eq "$(knob max_pool_percent)" 32
set_knob max_pool_percent 19
systemctl stop zswapd
assert_eq "$(knob max_pool_percent) $(knob enabled)" '19 N'
set_knob max_pool_percent 20

log 'A dry run restores the knobs and then only logs'
systemctl start zswapd
configure 'max_pool_percent = 33' '[daemon]' 'dry_run = yes'
zswapctl reload
wait_for 60 journal_has zswapd '^Dry run: max_pool_percent 20 -> 33'
assert_eq "$(all_knobs)" "$before"
refute test -e /run/zswapd/undo
