# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034 # the variables are for the cases
#
# For the fault-* cases and the soak. Each runs between begin and finish, which checks what must hold
# after any fault: the load's data is intact, and every knob is back at its original.

UNDO=/run/zswapd/undo
LOAD=$CGROUP/system.slice/testload.service
SPARE=$CGROUP/testspare
threshold=50

# configure [LINE...]: makes the daemon change parameters and cgroups as soon as it starts.
configure() {
	printf '%s\n' '[zswap]' "accept_threshold_percent = $threshold" \
		'[cgroup testload.service]' 'writeback = protect' \
		'[cgroup testspare]' 'writeback = never' "$@" >/etc/zswapd.conf
}

# Starts the daemon, and a load that keeps swapping, slowly.
begin() {
	original=$(all_knobs)
	oom_kills=$(vmstat_field oom_kill)
	mkdir "$SPARE"
	configure
	systemctl start zswapd
	start_unit testload -p MemoryMax=24M zswapload --quiet --size 32M \
		fill mark:file=/tmp/filled run:rate=200 verify mark:file=/tmp/verified sleep
	wait_for 60 test -e /tmp/filled
	wait_for 40 is_steering
}

finish() {
	systemctl kill --signal=USR1 testload
	wait_for 90 test -e /tmp/verified
	systemctl stop zswapd
	assert_restored
	assert_eq "$(vmstat_field oom_kill)" "$oom_kills" 'the count of OOM kills'
}

writeback_is() { [[ ! -e $1/memory.zswap.writeback || $(<"$1/memory.zswap.writeback") == "$2" ]]; }
is_steering() { knob_is accept_threshold_percent = "$threshold" && writeback_is "$SPARE" 0; }
is_restored() { [[ $(all_knobs) == "$original" ]] && writeback_is "$SPARE" 1 && writeback_is "$LOAD" 1; }
assert_restored() { is_restored || fail "not restored: $(all_knobs; grep -r 0 "$CGROUP" --include='*.writeback')"; }

daemon_pid() { systemctl show --value -p MainPID zswapd; }
is_gone() { [[ ! -e /proc/$1 ]] || grep -qs '^State:.Z' "/proc/$1/status"; }

# assert_steers PID [LINE...]: that very process takes a new setting to the kernel. It needs no bus.
assert_steers() {
	threshold=$((threshold % 80 + 1))
	configure "${@:2}"
	kill -HUP "$1"
	wait_for 40 knob_is accept_threshold_percent = "$threshold"
	refute is_gone "$1"
}

metric() { zswapctl metrics | field /dev/stdin "$1"; }
late_msec() { metric zswapd_max_sample_delay_seconds | awk '{ printf "%d\n", $1 * 1000 }'; }
anon_kib() { field "/proc/$1/status" RssAnon; }
count_fds() { find "/proc/$1/fd" -mindepth 1 | wc -l; }
count_watches() { cat "/proc/$1"/fdinfo/* 2>/dev/null | grep -c ^inotify || true; }
major_faults() { cut -d' ' -f12 "/proc/$1/task/$1/stat"; }
