# SPDX-License-Identifier: GPL-2.0-or-later
# status agrees with the kernel, for anyone, whether the daemon is absent, at work, hung, killed or off the bus.
# guests: old main new
# timeout: 240

status() { as_user zswapctl status --json; }

assert_json "$(status)" '.state == "inactive" and .reason == "disabled" and .daemon == {running: false}'
assert_match "$(as_user zswapctl)" 'zswap is inactive.*To fix it, as root:'

set_knob enabled 1
start_unit test-load --service-type=notify zswapload --quiet --size 24M fill ready sleep
echo 20M >"$(cgroup_of test-load)/memory.reclaim" || log 'reclaimed less than was asked'

# The kernel may still be at work, so both sides are read until they are of one moment.
# shellcheck disable=SC2016 # jq's variables
agrees() {
	status | jq -e --arg compressor "$(knob compressor)" --argjson percent "$(knob max_pool_percent)" \
		--argjson pool "$(meminfo_kib Zswap)" --argjson stored "$(meminfo_kib Zswapped)" \
		--argjson used "$(($(meminfo_kib SwapTotal) - $(meminfo_kib SwapFree)))" \
		--argjson out "$(vmstat_field zswpout)" --arg device "$SWAP_DEVICE" '
		.state == "active" and .zswap.compressor == $compressor and .zswap.max_pool_percent == $percent and
		.pool.size_bytes == $pool * 1024 and .pool.stored_bytes == $stored * 1024 and .pool.ratio > 1.5 and
		.pool.saved_bytes == ($stored - $pool) * 1024 and .counters.zswap_out_pages == $out and
		(.swap | .in_zswap_bytes + .on_disk_bytes + .zero_bytes + .cached_bytes) == $used * 1024 and
		(.counters.disk_out_pages > 0 or .swap.on_disk_bytes == 0) and
		.swap.devices[0].path == $device and
		.module == null' >/dev/null
}
wait_for 60 agrees
if [[ $GUEST == old ]]; then
	assert_json "$(status)" '.zswap.shrinker_enabled == null and .zswap.zpool == "zbud"'
fi
assert_json "$(as_user zswapctl cgroups --json)" \
	'any(.cgroups[]; .path == "system.slice/test-load.service" and .stored_bytes > 8e6 and .verdict == null)'
assert_match "$(refute zswapctl history 2>&1)" 'zswapd is not running'

modprobe zswapmon
systemctl start zswapd
pid=$(systemctl show --value -p MainPID zswapd)
assert_json "$(status)" ".daemon.responding and .daemon.pid == $pid and .module.missed_probes == 0"
as_user zswapctl | tee screen
assert_num "$(wc -l <screen)" -lt 24 'the number of lines'
assert_num "$(wc -L <screen)" -le 80 'the longest line'

assert_json "$(DBUS_SYSTEM_BUS_ADDRESS=unix:path=$PWD/no-bus status)" \
	".daemon | .running and .responding == false and .pid == $pid and (.error | test(\"system bus\"))"

kill -STOP "$pid"
assert_json "$(status)" '.pool.stored_bytes > 0 and .daemon.running and (.daemon.error | test("does not answer"))'
kill -CONT "$pid"

systemctl stop zswapd
zswapd &
pid=$!
responds() { status | jq -e .daemon.responding >/dev/null; }
wait_for 60 responds
kill -KILL "$pid"
wait "$pid" || true
assert_json "$(status)" '.daemon == {running: false}'
zswapd --restore
