# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2016,SC2034 # the shell that QEMU starts expands $TMPDIR; machine.sh reads monitor_pid
#
# Copies of a booted machine, for "# boot: copy". A boot takes 20 s of the host's time, and a copy about two.
# The original pauses itself when it has booted, through QEMU's pvpanic device. Its RAM and devices are then saved to a
# file. Its disks are files already, which each copy maps privately.

# The folder of the machine that is copied, or nothing.
original=''

is_copy() { [[ $original && $1 != "$original" ]]; }

# tell_qemu COMMAND [ARGUMENTS-IN-JSON]
tell_qemu() { echo "{\"execute\": \"$1\", \"arguments\": {${2-}}}"; }

greet_qemu() {
	tell_qemu qmp_capabilities
	tell_qemu migrate-set-capabilities \
		'"capabilities": [{"capability": "x-ignore-shared", "state": true}, {"capability": "events", "state": true}]'
}

# These two read QEMU's monitor, and write commands for it.
save_original() {
	local line
	greet_qemu
	tell_qemu migrate-set-parameters '"max-bandwidth": 100000000000'
	while read -r line; do
		case $line in
		*'"STOP"'*) tell_qemu migrate '"uri": "exec:cat >$TMPDIR/state && echo >$TMPDIR/saved"' ;;
		*'"error"'* | *'"failed"'*) say "cannot save the machine: $line" && tell_qemu quit ;;
		esac
	done
}

restore_copy() {
	local line
	greet_qemu
	tell_qemu migrate-incoming '"uri": "exec:cat $TMPDIR/state"'
	while read -r line; do
		[[ $line != *'"completed"'* ]] || tell_qemu cont
	done
}

# add_monitor FOLDER: it is QEMU's TMPDIR.
add_monitor() {
	local driver=save_original
	qemu+=(-device pvpanic -action panic=pause -qmp "pipe:$1/monitor")
	if is_copy "$1"; then
		driver=restore_copy
		qemu+=(-incoming defer)
		ln "$original/state" "$1"
	fi
	mkfifo "$1"/monitor.{in,out}
	$driver <"$1/monitor.out" >"$1/monitor.in" &
	monitor_pid=$!
}
