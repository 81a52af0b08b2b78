# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The hit rate estimated at one pool size, beside the one measured at two others.
# "--env HOT=112M" leaves part of the load's 160 MiB cold.
# guests: old main new
# tier: long
# long because: its three loads keep the CPU busy for minutes
# mem: 256
# iops: 0
# bps: 0
# timeout: 900
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

# run_at PERCENT: what `zswapctl kernel` says before and after a settled stretch of the load.
run_at() {
	local load
	set_knob max_pool_percent "$1"
	modprobe zswapmon
	new_cgroup load 88M
	rm -f settled measured
	in_cgroup load zswapload --quiet --size 160M --random 35 fill "run:hot=${HOT:-160M},time=8s" \
		mark:file=settled sleep "run:hot=${HOT:-160M},time=8s" mark:file=measured sleep &
	load=$!
	wait_for 300 test -e settled
	zswapctl kernel --json
	kill -USR1 "$load"
	wait_for 300 test -e measured
	zswapctl kernel --json
	remove_cgroup load
	rmmod zswapmon
}

estimated() {
	jq -s --argjson percent "$1" '
		map(.histograms.refault_age_bytes.count as $count
			| {$count, hits: ($count * (.hit_rate.curve[] | select(.pool_percent == $percent).estimate))})
		| (.[1].hits - .[0].hits) * 100 / (.[1].count - .[0].count) | round' "$2"
}

measured() {
	jq -s 'map(.module) | (.[1].loaded_pages - .[0].loaded_pages) as $hits
		| $hits * 100 / ($hits + .[1].disk_in_pages - .[0].disk_in_pages) | round' "$1"
}

set_knob enabled 1
# Readahead would spend most of the run on pages that nobody asked for.
echo 0 >/proc/sys/vm/page-cluster
run_at 10 >base.json
log "$(uname -r): $(jq -s 'map(.histograms.refault_age_bytes.count) | .[1] - .[0]' base.json) samples at 10%"
echo "10 $(estimated 10 base.json) $(measured base.json)" >rates
for percent in 5 15; do
	run_at "$percent" >other.json
	echo "$percent $(estimated "$percent" base.json) $(measured other.json)" >>rates
done
awk '{ printf "a pool of %d%%: estimated %d%%, measured %d%%\n", $1, $2, $3 }' rates

# Sampling and slow eviction both add to the error: docs/module.md has the figures.
while read -r percent estimate actual; do
	assert_num "$estimate" -le $((actual + 25)) "the estimate for $percent%"
	assert_num "$estimate" -ge $((actual / 2)) "the estimate for $percent%"
done <rates
assert_kernel_clean
