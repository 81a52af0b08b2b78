# SPDX-License-Identifier: GPL-2.0-or-later
# An undo log that is truncated, corrupt or from a later release; no room for one.
# guests: main
# timeout: 180

# shellcheck source=tests/vm/cases/lib/faults.sh
. "$SRC/tests/vm/cases/lib/faults.sh"

# Leaves the knobs changed and the log behind, as when the daemon and its keeper die at once.
crash() {
	zswapd 2>/dev/null &
	wait_for 30 is_steering
	kill -STOP $!
	pkill -KILL -P $!
	kill -KILL $!
	wait $! || true
	assert is_steering
}

begin
systemctl stop zswapd
assert_restored

log 'a truncated log: its whole entries are restored'
crash
cp "$UNDO" whole
truncate --size=-2 "$UNDO"
refute zswapd --restore 2>errors
assert_match "$(<errors)" damaged
assert_restored

log 'a corrupt entry is not written to the kernel'
crash
cp "$UNDO" whole
sed -i 's/\(accept_threshold_percent\t\)90/\110/' "$UNDO"
refute cmp -s whole "$UNDO"
refute zswapd --restore 2>errors
assert knob_is accept_threshold_percent = "$threshold"
assert writeback_is "$SPARE" 1
assert test -s "$UNDO.bad"
set_knob accept_threshold_percent 90
assert_restored

log 'a log from a later release is kept and not guessed at, and the daemon starts'
printf 'zswapd-undo 99\nanything\n' | tee later >"$UNDO"
systemctl start zswapd
wait_for 30 is_steering
wait_for 10 journal_has zswapd 'another version'
assert cmp later "$UNDO.bad"
pid=$(daemon_pid)

log '/run is full, and the room set aside is gone: nothing is written that could not be undone'
rm /run/zswapd/reserve
mount -o remount,size="$(($(df --output=used /run | tail -1) + 1024))k" /run
refute dd if=/dev/zero of=/run/filler bs=4k status=none
before=$threshold threshold=33
configure
kill -HUP "$pid"
wait_for 20 journal_has zswapd 'no room for the undo log'
assert knob_is accept_threshold_percent = "$before"

log 'and a stop restores all the same'
finish
rm /run/filler
mount -o remount,size=20% /run
