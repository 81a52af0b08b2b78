# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A reclaim does not take the page cache that it means to spare: with MGLRU off, or with no swap left to use.
# guests: main new old
# clock: virtual
# shift: 2
# data: 512
# timeout: 1200
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

# The kernel would drop a file that nobody uses, and leave no page cache to spare. It cannot drop pages that are in a pipe.
# The numbers are F_SETPIPE_SZ and splice().
hold_in_cache() {
	exec perl -e 'do { pipe my $out, my $in or die $!; fcntl $in, 1031, 1 << 20; push @pipes, $out, $in }
		while syscall(275, 0, 0, fileno $pipes[-1], 0, 1 << 20, 0) > 0; sleep'
}

# beside_reader WHAT FILE COMMAND...: the idle service has that file in the page cache. Its reclaims go to `writes`.
beside_reader() {
	local cgroup
	echo 1 >/proc/sys/vm/drop_caches
	start_rival
	start_unit idle -p Type=notify zswapload --quiet --size 450M --random 45 fill ready sleep
	cgroup=$(cgroup_of idle)
	(echo 0 >"$cgroup/cgroup.procs" && hold_in_cache <"$2") &
	# Reading the file was work, and a service counts as idle only a minute after that was seen.
	sleep 100
	"${@:3}"
	strace -f -qq -e trace=write,pread64 -o writes -p "$(systemctl show --value -p MainPID zswapd)" &
	finishes reader zswapload --file /data/file verify run:time=40s,rate=1500
	kill $!
	wait $! || true
	assert grep -q MemTotal writes
	cached=$(($(field "$cgroup/memory.stat" file) >> 20))
	log "$1: $(grep -cE 'write\([0-9]+, "[0-9]{5,}' writes || true) steps of reclaim, and $cached MiB of page cache are left"
	systemctl stop idle zswapd
}

use_up_swap() { cp "$cgroup/memory.swap.current" "$cgroup/memory.swap.max"; }

# reclaimed_with REGEX: of what follows the size.
reclaimed_with() { grep -qE "write\([0-9]+, \"[0-9]{5,}($1)\"" writes; }

make_file /data/own 16M
make_file /data/tiny 64K
make_file /data/file 320M

# Linux 6.1 cannot be told to spare the page cache, so there only a service without any is reclaimed.
files=/data/own
has_shrinker || files=/data/tiny

log 'The control: where that is safe the same load causes reclaims, and the log shows them'
beside_reader 'MGLRU on' "$files" true
assert reclaimed_with "$(case $GUEST in main) echo ' swappiness=200' ;; new) echo ' swappiness=max' ;; esac)"

# Only "max" keeps the kernel from the page cache in every case.
echo n >/sys/kernel/mm/lru_gen/enabled
beside_reader 'MGLRU off' /data/own true
assert_num "$cached" -ge 15 'the MiB of page cache that were there to spare'
! reclaimed_with '| swappiness=200' || harm 'with MGLRU off, a reclaim could take the page cache'
[[ $GUEST != new ]] || reclaimed_with ' swappiness=max' || harm 'no reclaim with swappiness=max'
echo y >/sys/kernel/mm/lru_gen/enabled

beside_reader 'no swap left' "$files" use_up_swap
! reclaimed_with '| swappiness=200| swappiness=max' || harm 'a reclaim was tried with no swap left'
assert_no_harm
