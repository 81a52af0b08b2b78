# SPDX-License-Identifier: GPL-2.0-or-later
# kill -9 at each step of a write, and 100 times at random moments; a hang.
# clock: virtual
# shift: 3
# timeout: 900

# shellcheck source=tests/vm/cases/lib/faults.sh
. "$SRC/tests/vm/cases/lib/faults.sh"

KNOB=$ZSWAP/accept_threshold_percent

is_unlocked() { flock --nonblock /run/zswapd/lock true; }
was_restarted() { [[ $(daemon_pid) != @(0|"$1") ]] && systemctl is-active --quiet zswapd; }

# kill_at SYSTEM-CALL VALUE: the daemon dies on entering that call on the knob, which by then has that value.
kill_at() {
	local pid keeper
	zswapd 2>/dev/null &
	pid=$!
	wait_for 30 is_steering
	keeper=$(pgrep -P "$pid")
	kill -STOP "$keeper"
	strace -qq -o /dev/null -p "$pid" -P "$KNOB" -e "inject=$1:error=EIO:signal=KILL" &
	wait_for 20 grep -q '^TracerPid:.[1-9]' "/proc/$pid/status"
	threshold=77 configure
	kill -HUP "$pid"
	wait_for 20 is_gone "$pid"
	kill -KILL "$keeper"
	wait

	assert grep -q $'accept_threshold_percent\t.*\t77$' "$UNDO"
	assert_eq "$(<"$KNOB")" "$2"
	zswapd --restore
	assert_restored
	configure
}

begin
systemctl stop zswapd

log 'between the undo log and the knob'
kill_at write "$threshold"
log 'between the knob and reading it back'
kill_at close 77

start=${EPOCHREALTIME/./}
zswapd 2>/dev/null &
until is_steering; do sleep 0.01; done
span=$(((${EPOCHREALTIME/./} - start) * 3 / 2000))
kill $!
wait $!

log "100 times, within $span ms of the start; every other time with the keeper, so that the next start restores"
RANDOM=1 changed=0
for round in {1..100}; do
	zswapd 2>/dev/null &
	sleep "$((RANDOM % span))e-3"
	kill -STOP $! || fail "round $round: it did not run"
	is_restored || changed=$((changed + 1))
	((round % 2 == 0)) || pkill -KILL -P $! || true
	kill -KILL $!
	wait $! 2>/dev/null || true
	wait_for 20 is_unlocked
	# A daemon that died before it made a keeper leaves the last round's log to the next.
	((round % 2)) || [[ -e $UNDO ]] || assert_restored
done
log "$changed of them came with knobs changed"
assert_num "$changed" -ge 10 'the number of kills that had something to undo'
zswapd --restore
assert_restored

log 'under systemd, with and without the keeper'
mkdir -p /run/systemd/system/zswapd.service.d
printf '[Service]\nWatchdogSec=8s\n' >/run/systemd/system/zswapd.service.d/watchdog.conf
systemctl daemon-reload
systemctl start zswapd
for victims in zswap-keeper zswapd 'zswapd|zswap-keeper'; do
	wait_for 40 is_steering
	pid=$(daemon_pid)
	pkill -KILL -x "$victims"
	wait_for 40 was_restarted "$pid"
done

log 'a hang: the keeper releases the guarded cgroup, and the watchdog restarts the daemon'
wait_for 60 writeback_is "$LOAD" 0
pid=$(daemon_pid)
kill -STOP "$pid"
wait_for 40 writeback_is "$LOAD" 1
wait_for 90 was_restarted "$pid"
assert journal_has zswapd 'Watchdog timeout'
wait_for 40 is_steering

finish
