# SPDX-License-Identifier: GPL-2.0-or-later
# Setup moves off zram whatever makes it, also under load and with zswap.enabled=0. That lasts, and can be undone.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# packages: systemd-zram-generator zram-tools
# cmdline: zswap.enabled=0
# clock: virtual
# shift: 2
# iops: 3000
# boot: own
# timeout: 600

# shellcheck source=tests/vm/cases/lib/setup.sh
. "$SRC/tests/vm/cases/lib/setup.sh"

# A maker that was not stopped would have done its work in that time.
assert_zram_stays_away() {
	sleep 20
	assert_eq "$(systemctl --failed --no-legend)" '' 'the failed units'
	assert_set_up
}

case $BOOT in
1)
	take_swap_away
	printf '[zram0]\nzram-size = ram\n' >/etc/systemd/zram-generator.conf
	reboot_guest
	;;
2)
	log 'zram-generator, with more in use than RAM holds'
	wait_for 60 has_zram
	start_unit load -p Type=notify zswapload --quiet --size 110% --random 20 fill ready "wait:file=$PWD/moved" verify \
		"mark:file=$PWD/verified"
	cat /proc/swaps
	cure zram info 'comes from zram-generator.*zswap.enabled=0'
	touch moved
	wait_for 200 test -e verified
	assert_eq "$(vmstat_field oom_kill)" 0 'the number of kills'
	assert_set_up
	reboot_guest
	;;
3)
	assert_zram_stays_away
	set_up 'done' --undo --yes
	assert has_zram
	assert_eq "$(knob enabled) $(grep -c . /proc/swaps)" 'N 2' 'zswap and the lines of /proc/swaps'
	systemctl stop dev-zram0.swap systemd-zram-setup@zram0
	: >/etc/systemd/zram-generator.conf
	systemctl daemon-reload

	log "a board's own service, undone in the same boot"
	add_zram_service
	before=$(machine_state)
	cure zram info 'comes from board-memory.service'
	set_up 'done' --undo --yes
	assert_eq "$(machine_state)" "$before" 'the machine'

	log 'a script that does other things too is named'
	systemctl disable --now board-memory
	install /dev/stdin /etc/rc.local <<<$'#!/bin/sh\nhostname board\n/usr/local/sbin/board-zram'
	refuses zram-script 'line 3 of /etc/rc.local'
	rm /etc/rc.local

	log "that service, zram-tools, and a udev rule with a line in fstab"
	systemctl enable board-memory zramswap
	echo zram >/etc/modules-load.d/zram.conf
	echo 'ACTION=="add", KERNEL=="zram0", ATTR{disksize}="200M", RUN="/usr/sbin/mkswap /dev/%k", TAG+="systemd"' \
		>/etc/udev/rules.d/99-zram.rules
	echo '/dev/zram0 none swap defaults,pri=100 0 0' >>/etc/fstab
	set_up 'done' --yes
	assert_json "$answer" '[.steps[] | select(.id == "zram-unit")] | length == 3'
	reboot_guest
	;;
4)
	assert_zram_stays_away
	;;
esac
