# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# Thousands of cgroups with limits get no caps while they are not in use, and cost an idle daemon no wake-ups.
# guests: main new old
# clock: virtual
# mem: 768
# timeout: 1500
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

start_rival
pid=$(systemctl show --value -p MainPID zswapd)
wakeups() { cat "/proc/$pid"/task/*/status | awk '/^voluntary_ctxt/ { n += $2 } END { print n }'; }

mkdir "$CGROUP/testmany"
echo +memory >"$CGROUP/testmany/cgroup.subtree_control"
for group in "$CGROUP"/testmany/g{1..25}; do
	mkdir "$group"
	echo +memory >"$group/cgroup.subtree_control"
	mkdir "$group"/c{1..100}
	for folder in "$group"/c*/; do echo 128M >"$folder/memory.max"; done
done
sleep 120

before=$(wakeups)
sleep 180
assert_num $(($(wakeups) - before)) -le 12 'the number of wake-ups in three minutes'
assert_num "$(cat "/proc/$pid"/fdinfo/* | grep -c ^inotify)" -le 2048 'the number of watches'
assert_eq "$(cat "$CGROUP"/testmany/g*/c*/memory.zswap.max | sort -u)" max 'the only cap'

log 'A job that fills its limit is still noticed'
finishes job -p MemoryMax=100M zswapload --size 260M --random 45 fill
assert_no_harm
