# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# The changes that keep a job alive are made, and can be undone, when /run is full.
# guests: main new old
# clock: virtual
# shift: 2
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

before=$(all_knobs)
start_rival
trap 'rm -f /run/filler; mount -o remount,size=20% /run' EXIT
mount -o remount,size="$(($(df --output=used /run | tail -1) + 1024))k" /run

for name in testfirst testsecond; do
	refute dd if=/dev/zero of=/run/filler bs=4k oflag=append conv=notrunc status=none
	mkdir "$CGROUP/$name"
	echo 24M >"$CGROUP/$name/memory.max"
	(echo 0 >"$CGROUP/$name/cgroup.procs" && exec zswapload --quiet --json /dev/null --size 60M --random 55 fill) ||
		harm "$name did not finish"
done
assert_num "$(decisions memory.zswap.max memory-max)" -ge 2 'the number of caps'
refute journal_has zswapd 'no room'
assert_no_harm
systemctl stop zswapd
assert_eq "$(all_knobs)" "$before"
