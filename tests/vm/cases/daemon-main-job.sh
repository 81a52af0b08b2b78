# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# guests: old main new
# long on: old new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 2
# timeout: 300
# Under a load that fits in RAM only when compressed, the unit raises the cap, status agrees with the kernel,
# and a stop puts every knob back.

before=$(all_knobs)
cap=$(knob max_pool_percent)

# Only a write that was read back is logged as a decision. The cap may have moved on by the time this looks.
raised() {
	journalctl -q -o json -u zswapd PRIORITY=6 ZSWAPD_KNOB=max_pool_percent |
		jq -es --argjson cap "$cap" 'any((.ZSWAPD_TO | tonumber) > $cap and .ZSWAPD_REASON > "")' >/dev/null
}

systemctl enable --now zswapd
assert_eq "$(knob enabled)" Y

start_unit load zswapload --quiet --size 160% --random 25 fill "mark:file=$PWD/filled" run:rate=2000
wait_for 180 test -e filled
wait_for 60 raised
assert journal_has zswapd '^max_pool_percent [0-9]+ -> [0-9]+: .*\(.*pool'
# The mode is grow only while the pool is near its limit, and that may already be well ahead.
is_at_work() { zswapctl status --json | jq -e '.daemon.mode | IN("grow", "steady")' >/dev/null; }
wait_for 60 is_at_work
systemctl kill --signal=STOP load

# The figures may still move, so they have to agree at some moment.
status_agrees() {
	local status
	status=$(as_user zswapctl status --json)
	jq -e --arg cap "$(knob max_pool_percent)" --arg threshold "$(knob accept_threshold_percent)" \
		--arg compressor "$(knob compressor)" --argjson pool "$(meminfo_kib Zswap)" \
		--argjson stored "$(meminfo_kib Zswapped)" --argjson swap "$(meminfo_kib SwapTotal)" \
		--argjson out "$(vmstat_field zswpout)" '
		def near($kernel): $kernel > 0 and (. / $kernel - 1 | fabs) < 0.02;
		.daemon.running and .state != "inactive" and .zswap.enabled and .zswap.compressor == $compressor and
		"\(.zswap.max_pool_percent)" == $cap and "\(.zswap.accept_threshold_percent)" == $threshold and
		(.pool.size_bytes | near($pool * 1024)) and (.pool.stored_bytes | near($stored * 1024)) and
		.swap.total_bytes == $swap * 1024 and (.counters.zswap_out_pages | near($out))' <<<"$status" >/dev/null
}
wait_for 60 status_agrees

systemctl kill --signal=KILL load
systemctl stop zswapd
journal_of zswapd
assert_eq "$(all_knobs)" "$before"
assert_eq "$(systemctl show --value -p Result zswapd)" success
refute test -e /run/zswapd/undo
refute journal_has zswapd '^Cannot'
