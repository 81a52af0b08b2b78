# SPDX-License-Identifier: GPL-2.0-or-later
# Setup is killed before each of its changes in turn. A second run or --undo mends that, and the machine boots.
# tier: long
# long because: its 40 runs of setup take minutes under emulation
# cmdline: zswap.enabled=0
# clock: virtual
# shift: 2
# mem: 256
# iops: 0
# bps: 0
# boot: own
# timeout: 1500

# shellcheck source=tests/vm/cases/lib/setup.sh
. "$SRC/tests/vm/cases/lib/setup.sh"

# cut_at HOW CALL NUMBER OPTION...: fails if setup makes fewer such calls, and so ends well.
cut_at() { ! strace -qq -o /dev/null -e "inject=$2:$1:when=$3" zswapctl setup --yes "${@:4}" >/dev/null; }

assert_undone() {
	zswapctl setup --undo --yes >/dev/null
	assert_eq "$(machine_state)" "$(<original)" "the machine after $1"
	refute test -e /swap.zswapd
}

if ((BOOT == 1)); then
	take_swap_away
	add_zram_service
	machine_state >original

	# Each change ends with an fsync() or with a wait for systemctl, so these points lie between all of them.
	cuts=0
	for call in fsync wait4; do
		for ((n = 1; ; n++)); do
			cut_at signal=KILL $call $n || break
			((++cuts % 2)) || { zswapctl setup --yes >/dev/null && assert_set_up; }
			assert_undone "a kill at $call $n"
		done
		assert_undone 'a whole run'
	done
	assert_num $cuts -ge 15 'the number of cuts'

	log 'the disk fills up on the way'
	for call in fallocate linkat renameat; do
		assert cut_at error=ENOSPC $call 1
		refute test -e $SWAP_FILE
		assert_undone "an error of $call"
	done

	log '--undo is cut too'
	for n in 2 4 6; do
		set_up 'done' --yes
		assert cut_at signal=KILL wait4 $n --undo
		assert_undone "a kill of --undo at $n"
	done

	log 'the machine boots with a unit whose file is gone'
	assert cut_at signal=KILL wait4 2
	rm $SWAP_FILE
	reboot_guest
fi
wait_for 60 has_zram
set_up 'done' --yes
assert_set_up
