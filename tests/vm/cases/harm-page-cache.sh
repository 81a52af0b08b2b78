# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A reclaim does not take the page cache that it means to spare: with MGLRU off, or with no swap left to use.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 2
# data: 512
# timeout: 1200
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

# beside_reader WHAT COMMAND...: the service has 60 MiB of files, which it reads all the time.
beside_reader() {
	local cgroup
	echo 1 >/proc/sys/vm/drop_caches
	start_rival
	idler idle 450M 45
	cgroup=$(cgroup_of idle)
	(echo 0 >"$cgroup/cgroup.procs" && exec zswapload --quiet --file /data/own --mmap verify "mark:file=$PWD/read" run:rate=5000) >/dev/null &
	wait_for 60 rm read 2>/dev/null
	"${@:2}"
	strace -f -qq -e trace=write -o writes -p "$(systemctl show --value -p MainPID zswapd)" &
	reader /data/file 15
	kill $!
	log "$1: $(decisions reclaim) reclaims; $(($(field "$cgroup/memory.stat" file) >> 20)) MiB of its files are left"
	systemctl stop idle zswapd
}

use_up_swap() { cp "$cgroup/memory.swap.current" "$cgroup/memory.swap.max"; }

# Only "max" keeps the kernel from the page cache in every case.
reclaimed_unsafely() { grep -qE 'write\([0-9]+, "[0-9]{5,}( swappiness=200)?"' writes; }

make_file /data/own 60M
make_file /data/file 280M

echo n >/sys/kernel/mm/lru_gen/enabled
beside_reader 'MGLRU off' true
! reclaimed_unsafely || harm 'with MGLRU off, a reclaim could take the page cache'
[[ $GUEST != new ]] || grep -q 'swappiness=max' writes || harm 'no reclaim with swappiness=max'
echo y >/sys/kernel/mm/lru_gen/enabled

beside_reader 'no swap left' use_up_swap
! grep -qE 'swappiness=(200|max)' writes || harm 'a reclaim was tried with no swap left'
assert_no_harm
