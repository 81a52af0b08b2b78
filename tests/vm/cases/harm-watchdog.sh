# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# The watchdog leaves zswapd alone while it is frozen for a hibernation image, and only then.
# guests: main new old
# clock: virtual
# shift: 2
# timeout: 900
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

# freeze: for longer than the watchdog allows. Prints the daemon's process afterwards.
freeze() {
	kill -STOP "$pid"
	sleep 100
	kill -CONT "$pid" 2>/dev/null || true
	sleep 5
	systemctl show --value -p MainPID zswapd
}

systemctl start zswapd
pid=$(systemctl show --value -p MainPID zswapd)
zswapctl hibernation before || ! has_shrinker
assert_eq "$(freeze)" "$pid" 'the daemon, after a long hibernation,'
zswapctl hibernation after
assert test "$(freeze)" != "$pid"
