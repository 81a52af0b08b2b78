# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# 100 loads and unloads under swap load, with swapoff and swapon, leave no warning and no leak.
# guests: old main new
# tier: long
# long because: its 100 loads of the module keep two CPUs busy for minutes
# cpus: 2
# iops: 0
# bps: 0
# timeout: 900
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

kernel_kib() {
	echo 3 >/proc/sys/vm/drop_caches
	awk '/^(SUnreclaim|VmallocUsed|Percpu):/ { sum += $2 } END { print sum }' /proc/meminfo
}

# cycle COUNT: the load verifies its pages, and the pool is small enough to close and drain.
cycle() {
	local i load
	new_cgroup load 16M
	in_cgroup load zswapload --quiet --size 32M --random 25 fill run:rate=3000 &
	load=$!
	for ((i = 1; i <= $1; i++)); do
		modprobe zswapmon
		zswapmon-ask rows >>dumps
		if ((i % 25 == 1)); then
			kill -STOP "$load"
			echo max >"$CGROUP/load/memory.high"
			swapoff "$SWAP_DEVICE"
			swapon "$SWAP_DEVICE"
			kill -CONT "$load"
			echo 16M >"$CGROUP/load/memory.high"
			assert_json "$(zswapctl kernel --json)" '.module | .stored_pages > 0 and .missed_probes == 0'
			log "round $i"
		fi
		rmmod zswapmon
	done
	kill "$load"
	wait "$load"
	remove_cgroup load
}

set_knob enabled 1
set_knob max_pool_percent 1
# The first rounds fill caches that stay.
cycle 3
before=$(kernel_kib)
: >dumps
cycle 100
busy=$(grep -c '^{"id":[1-9]' dumps)
assert_num "$busy" -ge 50 "rounds in which the module saw swapping"

# One load takes over 600 KiB, and its smallest table 128 KiB.
no_leak() { (($(kernel_kib) - before < 2048)); }
wait_for 60 no_leak
log "$busy rounds saw swapping; kernel memory grew by $(($(kernel_kib) - before)) KiB"
mountpoint -q /sys/kernel/debug || mount -t debugfs none /sys/kernel/debug
assert_eq "$(</sys/kernel/debug/kprobes/list)" "" "the list of probes"
assert_kernel_clean
