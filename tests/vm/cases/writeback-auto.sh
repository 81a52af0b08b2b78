# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# With no config, a service that waited for the disk on waking is shielded in its next sleep, if its pages compress.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 900
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

# With zswap off, their pages start on disk.
set_knob enabled N
for unit in text:20 noise:100; do
	name=${unit%:*}
	systemd-run --quiet --collect --unit="$name" -p Type=notify -p MemoryHigh=56M \
		zswapload --quiet --size 100M --random "${unit#*:}" fill ready "wait:file=$PWD/wake" fill "wait:file=$PWD/again" \
		verify "mark:file=$PWD/$name.done" sleep
done
systemctl start zswapd
sleep 15
assert own_is system.slice/text.service 1
log 'both wake, and fall asleep again'
touch wake

wait_for 300 own_is system.slice/text.service 0
wait_for 120 row_is system.slice/noise.service '.verdict.reason == "poor-ratio"'
assert_rows system.slice/text.service '.verdict | .mode == "auto" and .reason == "wakes" and .wakings == 1 and .waking_cost_seconds >= 1'
assert_match "$(zswapctl cgroups | tr -s '\n ' ' ')" 'woke 1 time, last [0-9a-z ]+ ago, which takes [0-9a-z ]+ from disk'
assert own_is system.slice/noise.service 1

log 'the next waking is remembered too'
touch again
wait_for 300 test -e text.done -a -e noise.done
wait_for 60 row_is system.slice/text.service '.verdict.wakings == 2'
