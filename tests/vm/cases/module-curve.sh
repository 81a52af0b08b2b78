# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The hit rate estimated at one limit is within 5 points of the one measured at three, over several loads.
# guests: old main new
# tier: long
# long because: its loads keep the CPU busy for minutes
# clock: virtual
# shift: 3
# mem: 256
# iops: 0
# bps: 0
# timeout: 1800
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

# try_load NAME RANDOM-PERCENT RUN-KEYS: the estimate is made at 10%.
try_load() {
	local percent
	set_knob max_pool_percent 10
	new_cgroup load 88M
	rm -f filled
	in_cgroup load zswapload --quiet --size 160M --random "$2" fill mark:file=filled "run:$3" &
	until [[ -e filled ]]; do sleep 2; done
	for percent in 10 15 5; do
		set_knob max_pool_percent "$percent"
		sleep 25
		zswapctl kernel --json --for 25s | tee "$OUT/curve-$1-$percent.json" >"at-$percent"
		jq -nr --arg name "$1" --argjson percent "$percent" 'input as $base | input | [$name, $percent,
			($base.hit_rate.curve[] | select(.pool_percent == $percent).estimate * 100 | round),
			(.hit_rate.measured * 100 | round), $base.histograms.refault_depth_bytes.count] | join(" ")' at-10 "at-$percent"
	done
	remove_cgroup load
}

set_knob enabled 1
modprobe zswapmon
{
	try_load even 35 write=100
	try_load part-cold 35 hot=128M
	try_load hot-and-warm 15 hot=88M,warm=72M,every=4
} >rates
awk '{ printf "%s, limit %d%%: estimated %d%%, measured %d%%, from %d samples\n", $1, $2, $3, $4, $5 }' rates

while read -r name percent estimate actual _; do
	assert_num $(((estimate - actual) ** 2)) -le 25 "the square of the error for $name at $percent%"
done <rates
# No one answer is within 5 points of rates that differ by more than 10.
for name in even part-cold hot-and-warm; do
	assert_num "$(awk -v name=$name '$1 == name { rate[$2] = $4 } END { print rate[15] - rate[5] }' rates)" -gt 10 "the range of $name"
done
assert_kernel_clean
