# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# 10,000 short-lived cgroups, each of which swaps, pass through the table and leave nothing behind.
# guests: old main new
# tier: long
# long because: its 10,000 cgroups keep the CPU busy for minutes
# timeout: 1800
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

dying() { field "$CGROUP/cgroup.stat" nr_dying_descendants; }

# The shell moves through the cgroups itself, because a process for each would take minutes more.
swap_in_each() {
	local folder
	for folder; do
		echo 0 >"$folder/cgroup.procs"
		printf '%s\n' "$filler" >"/dev/shm/${folder##*/}"
		echo 4K >"$folder/memory.reclaim" || true
	done 2>/dev/null
}

set_knob enabled 1
modprobe zswapmon
new_cgroup churn
echo +memory >"$CGROUP/churn/cgroup.subtree_control"
printf -v filler 'x%8000s' ''
before=$(dying) seen=0

for ((round = 0; seen < 10000; round++)); do
	assert_num "$round" -lt 80 "rounds of 250 cgroups"
	folders=("$CGROUP"/churn/{1..250})
	mkdir "${folders[@]}"
	(swap_in_each "${folders[@]}")
	stat -c '{"id":%i,' "${folders[@]}" >ids
	seen=$((seen + $(zswapmon-ask rows | grep -cFf ids)))
	rmdir "${folders[@]}"
	rm /dev/shm/*
	((round % 10)) || log "$seen cgroups have had a row"
done

assert_json "$(row 0)" '.stored + .rejected == 0'
assert_json "$(row "$(id_of churn)")" '.stored >= 10000'

# A new row starts the last sweep. That leaves it, its parent's and the overflow row.
new_cgroup churn/last
(swap_in_each "$CGROUP/churn/last")
few_rows() { (($(zswapmon-ask rows | wc -l) <= 3)); }
wait_for 60 few_rows

# The module is still loaded, and must not be what keeps dead cgroups in memory.
all_freed() { echo 3 >/proc/sys/vm/drop_caches && (($(dying) - before < 100)); }
wait_for 120 all_freed
log "$seen cgroups had a row; $(dying) dead ones are still in memory"
assert_json "$(zswapctl kernel --json)" '.module.missed_probes == 0'
rmmod zswapmon
assert_kernel_clean
