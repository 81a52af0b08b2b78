# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# With no config, a service that keeps waiting for the disk is shielded if its pages compress, and only then.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 400
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

# With zswap off, their pages start on disk.
set_knob enabled N
for unit in text:10 noise:100; do
	systemd-run --quiet --collect --unit="${unit%:*}" -p Type=notify -p MemoryHigh=40M \
		zswapload --quiet --size 100M --random "${unit#*:}" fill ready "wait:file=$PWD/wake" run
done
systemctl start zswapd
log 'both wake'
touch wake

wait_for 120 own_is system.slice/text.service 0
log 'shielded'
wait_for 120 row_is system.slice/noise.service '.verdict.reason == "poor-ratio"'
assert_rows system.slice/text.service '.verdict.mode == "auto" and .verdict.reason == "thrashing"'
assert own_is system.slice/noise.service 1
assert systemctl is-active --quiet text
assert systemctl is-active --quiet noise
