# SPDX-License-Identifier: GPL-2.0-or-later
# set, auto, writeback, reload and history do what they say, and fail with the cause.
# clock: virtual
# shift: 3
# timeout: 240

# fails STATUS REGEX COMMAND...
fails() {
	local status=0
	"${@:3}" >stdout 2>stderr || status=$?
	assert_eq "$status" "$1" "the exit status of ${*:3}"
	assert_match "$(<stderr)" "$2"
	refute test -s stdout
}
overrides_are() { zswapctl status --json | jq -e ".daemon.overrides | $1" >/dev/null; }
writeback_is() { [[ $(<"$(cgroup_of test-db)/memory.zswap.writeback") == "$1" ]]; }

fails 1 'not running.*systemctl enable --now zswapd' zswapctl set max_pool_percent 30
systemctl start zswapd
fails 1 'root' as_user zswapctl set max_pool_percent 30
fails 1 'did you mean.*max_pool_percent' zswapctl set max_pool_procent 30
fails 1 '0 to 100' zswapctl set max_pool_percent 300
fails 2 'protect' zswapctl writeback test-db.service protcet
assert overrides_are 'length == 0'

zswapctl set zswap.max_pool_percent=33%
wait_for 60 knob_is max_pool_percent -eq 33
assert_match "$(as_user zswapctl)" 'Overrides +max_pool_percent = 33, until reboot'
assert_match "$(as_user zswapctl history)" 'max_pool_percent [0-9]+ -> 33: '
zswapctl auto max_pool_percent
assert overrides_are 'length == 0'
zswapctl set shrinker_enabled no --for 1h
assert overrides_are '.[0].remaining_seconds | . > 3400 and . <= 3600'
zswapctl set shrinker_enabled no --for 1s
wait_for 60 overrides_are 'length == 0'

start_unit test-db sleep infinity
zswapctl writeback test-db.service never --for 1h 2>stderr
assert_match "$(<stderr)" 'no guard'
wait_for 60 writeback_is 0
assert_match "$(as_user zswapctl cgroups)" $'system.slice/test-db.service[^\n]* off\n  never: '
zswapctl auto test-db.service
wait_for 60 writeback_is 1
assert_match "$(zswapctl writeback test-typo.service protect 2>&1)" 'no cgroup matches'
zswapctl auto
assert overrides_are 'length == 0'

echo 'max_pool_percent = lots' >/etc/zswapd.conf
fails 1 '/etc/zswapd.conf:1: ' zswapctl reload
assert_match "$(zswapctl)" 'the last reload was refused'
echo 'max_pool_percent = 41' >/etc/zswapd.conf
zswapctl reload
wait_for 60 knob_is max_pool_percent -eq 41

export DBUS_SYSTEM_BUS_ADDRESS=unix:path=$PWD/no-bus
echo 'max_pool_percent = 42' >/etc/zswapd.conf
fails 1 'root' as_user zswapctl reload
fails 1 'system bus' zswapctl set max_pool_percent 30
assert_match "$(zswapctl reload)" SIGHUP
wait_for 60 knob_is max_pool_percent -eq 42
