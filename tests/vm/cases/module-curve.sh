# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The hit rate estimated at one limit is within 5 points of the one measured at three, over several loads.
# guests: old main new
# tier: long
# long because: its loads keep the CPU busy for minutes
# clock: virtual
# shift: 3
# mem: 176
# iops: 0
# bps: 0
# timeout: 1800
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

# try_load NAME MEMORY-HIGH SIZE RANDOM-PERCENT RUN-KEYS LIMIT...: the estimate is made at the first limit.
try_load() {
	local percent
	set_knob max_pool_percent "$6"
	new_cgroup load "$2"
	rm -f filled
	in_cgroup load zswapload --quiet --size "$3" --random "$4" fill mark:file=filled "run:$5" &
	until [[ -e filled ]]; do sleep 2; done
	for percent in "${@:6}"; do
		set_knob max_pool_percent "$percent"
		sleep 15
		# A pool at its limit empties and fills again, in up to 35 s. A period has to hold several such swings.
		zswapctl kernel --json --for 90s | tee "$OUT/curve-$1-$percent.json" >"at-$percent"
		jq -nr --arg name "$1" --argjson percent "$percent" 'input as $base | input | [$name, $percent,
			($base.hit_rate.curve[] | select(.pool_percent == $percent).estimate * 100 | round),
			(.hit_rate.measured * 100 | round), $base.histograms.refault_depth_bytes.count] | join(" ")' "at-$6" "at-$percent"
	done
	remove_cgroup load
}

# With no zswapd to stop it, readahead fills RAM on a kernel that pins pages, and the second load hangs the machine.
! pins_pool_pages || echo 0 >/proc/sys/vm/page-cluster
set_knob enabled 1
modprobe zswapmon
{
	try_load even max 170M 35 write=100 20 30 10
	try_load hot-and-warm max 190M 25 hot=50M,warm=140M,every=2 15 25 5
	try_load part-cold-in-a-cgroup 56M 102M 35 hot=82M 10 15 5
} >rates
awk '{ printf "%s, limit %d%%: estimated %d%%, measured %d%%, from %d samples\n", $1, $2, $3, $4, $5 }' rates

while read -r name percent estimate actual _; do
	assert_num $(((estimate - actual) ** 2)) -le 25 "the square of the error for $name at $percent%"
done <rates
# No one answer is within 5 points of rates that differ by more than 10.
while read -r name range; do assert_num "$range" -gt 10 "the range of $name"; done < <(
	awk 'NR % 3 == 2 { high = $4 } NR % 3 == 0 { print $1, high - $4 }' rates
)
assert_kernel_clean
