# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Shared by the setup-* cases.

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

# shellcheck disable=SC2034 # the cases use it
SWAP_FILE=/swap.zswapd/file1

take_swap_away() {
	swapoff "$SWAP_DEVICE"
	sed -i '/^\/dev\/vdb/d' /etc/fstab
	systemctl daemon-reload
}

# Prints all that setup may change.
machine_state() {
	find /etc/systemd /etc/zswapd.conf.d /etc/fstab /swap.zswapd /var/lib/zswapd/setup ! -type d -printf '%p %s %l\n' 2>/dev/null | sort || true
	awk '{ print $1, $5 }' /proc/swaps
	systemctl is-active zswapd || true
	knob enabled
}

# set_up RESULT OPTION...: sets $answer.
set_up() {
	local status=0
	answer=$(zswapctl setup --json "${@:2}" </dev/null) || status=$?
	assert_json "$answer" ".result == \"$1\""
	if [[ $1 =~ ^(done|unchanged|planned)$ ]]; then assert_eq $status 0 'the status'; else assert_eq $status 1 'the status'; fi
}

# refuses OBSTACLE REGEX: it says why, and changes nothing.
refuses() {
	local before
	before=$(machine_state)
	set_up refused --yes
	assert_json "$answer" ".obstacle == \"$1\" and (.changed | not) and (.message + .advice | test(\"$2\"))"
	assert_eq "$(machine_state)" "$before" 'the machine'
}

assert_set_up() {
	wait_for 90 knob_is enabled = Y
	refute grep zram /proc/swaps
	assert systemctl is-enabled --quiet zswapd
	set_up unchanged --yes
	assert_json "$answer" '.changed | not'
	assert_healthy
}

# A service of the kind that boards come with.
add_zram_service() {
	install /dev/stdin /usr/local/sbin/board-zram <<<$'#!/bin/sh -e\nmodprobe zram\necho 200M >/sys/block/zram0/disksize\nmkswap /dev/zram0\nswapon -p 5 /dev/zram0'
	printf '%s\n' '[Service]' Type=oneshot RemainAfterExit=yes ExecStart=/usr/local/sbin/board-zram '[Install]' \
		WantedBy=multi-user.target >/etc/systemd/system/board-memory.service
	systemctl enable --now board-memory
}

has_zram() { grep -q zram /proc/swaps; }
