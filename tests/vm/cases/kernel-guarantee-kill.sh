# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# With zswap off and no zswapd, the newest kernel kills a program when a unit is just above its memory.min, unless MGLRU is off.
# guests: new
# tier: long
# long because: it tests a fault of the kernel, so it fails once Debian ships the fix
# clock: virtual
# shift: 2
# timeout: 300
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

# squeeze MGLRU: sets `kills` to the number of kills in three rounds.
squeeze() {
	local before dir guarantee
	before=$(vmstat_field oom_kill)
	echo "$1" >/sys/kernel/mm/lru_gen/enabled
	for _ in 1 2 3; do
		sleeper idle 250M 45 --slice=testmin
		dir=$(cgroup_of idle)
		# The kernel scans a unit in proportion to its excess, which is 1 MiB once its page cache has gone.
		guarantee=$(($(<"$dir/memory.current") - $(field "$dir/memory.stat" file) - (1 << 20)))
		systemctl set-property --runtime testmin.slice "MemoryMin=$guarantee"
		systemctl set-property --runtime idle "MemoryMin=$guarantee"
		systemd-run --quiet --collect --wait zswapload --quiet --json /dev/null --size 300M --random 45 fill || true
		systemctl stop testmin.slice
	done
	kills=$(($(vmstat_field oom_kill) - before))
	log "There were $kills kills with MGLRU set to $1"
}

set_knob enabled N
make_slice testmin

squeeze n
assert_eq "$kills" 0 'the number of kills without MGLRU'

squeeze y
((kills > 0)) || fail 'this kernel no longer kills: leave MGLRU on in harm-guarantees, and update the manual'
