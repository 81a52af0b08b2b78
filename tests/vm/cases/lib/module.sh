# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Shared by the cases of the kernel module.

# in_cgroup NAME COMMAND...: replaces the shell, so use it in ( ) or with &.
in_cgroup() {
	echo "$BASHPID" >"$CGROUP/$1/cgroup.procs"
	# It leaves the case's unit, and must not hold the case's output open.
	exec "${@:2}" >/dev/null 2>>"$OUT/module-loads.log"
}

# new_cgroup NAME [MEMORY-HIGH]
new_cgroup() {
	mkdir "$CGROUP/$1"
	echo +memory >"$CGROUP/$1/../cgroup.subtree_control"
	echo "${2:-max}" >"$CGROUP/$1/memory.high"
}

# hold NAME SIZE RANDOM-PERCENT: a process in the cgroup fills that much memory and sleeps.
hold() {
	rm -f filled
	in_cgroup "$1" zswapload --quiet --size "$2" --random "$3" fill mark:file=filled sleep &
	wait_for 60 test -e filled
}

# push_out NAME SIZE: the kernel gives an error if it reclaims less, which is no fault here.
push_out() { echo "$2" 2>/dev/null >"$CGROUP/$1/memory.reclaim" || true; }

remove_cgroup() {
	echo 1 >"$CGROUP/$1/cgroup.kill"
	wait_for 60 rmdir "$CGROUP/$1" 2>/dev/null
}

id_of() { stat -c %i "$CGROUP/$1"; }

# row ID: its counters as JSON, or nothing.
row() { zswapmon-ask rows | sed -n "/^{\"id\":$1,/p"; }
has_no_row() { [[ -z $(row "$1") ]]; }

# assert_close ACTUAL EXPECTED WHAT: within 1%.
assert_close() {
	log "$3: $1, against $2"
	assert_num $((($1 - $2) * 100)) -le "$2" "100 times the excess of $3"
	assert_num $((($2 - $1) * 100)) -le "$2" "100 times the shortfall of $3"
}

# The taint flags for an oops, a bad page and a warning.
assert_kernel_clean() {
	(($(</proc/sys/kernel/tainted) & (128 | 32 | 512))) || return 0
	dmesg | tail -n 100
	fail "the kernel has warned"
}
