# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The control for module-reload: the same probes come and go through tracefs, with no module at all.
# guests: main new
# tier: long
# long because: it tests the emulator, for "tests/vm/run --parallel"
# cpus: 2
# iops: 0
# bps: 0
# timeout: 900
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

tracing=/sys/kernel/tracing
mountpoint -q $tracing || mount -t tracefs none $tracing
set_knob enabled 1
set_knob max_pool_percent 1
new_cgroup load 16M
in_cgroup load zswapload --quiet --size 32M --random 25 fill run:rate=3000 &

for ((i = 1; i <= 100; i++)); do
	printf '%s\n' 'r:store zswap_store' 'r:load zswap_load' 'p:size obj_cgroup_charge_zswap' >$tracing/kprobe_events
	echo 1 >$tracing/events/kprobes/enable
	sleep 0.1
	echo 0 >$tracing/events/kprobes/enable
	awk '$1 == "store" { print $2 }' $tracing/kprobe_profile >>hits
	: >$tracing/kprobe_events
	((i % 25 != 1)) || log "round $i"
done
assert_num "$(grep -cvx 0 hits)" -ge 50 "rounds in which the probe fired"
assert_kernel_clean
