# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# Thrashing and kills are told of, and the record copes with odd names, a full disk, a torn line and a clock that steps.
# clock: virtual
# shift: 4
# mem: 256
# latency: 1000
# boot: own
# timeout: 3000
# packages: systemd-oomd
# shellcheck source=lib/report.sh
. "$SRC/tests/vm/cases/lib/report.sh"

mkdir -p "${record%/*}"
mount -t tmpfs -o size=64k none "${record%/*}"
head -c 64k /dev/zero >"${record%/*}/ballast"
systemctl start zswapd

log 'the machine thrashes, in a cgroup with an odd name'
odd=$CGROUP/$'a "b" $(c)\xff\e[31m'
mkdir "$odd"
(
	echo "$BASHPID" >"$odd/cgroup.procs"
	exec zswapload --quiet --size 110% --random 100 fill mark:file=filled run >/dev/null
) &
wait_for 600 test -e filled
sleep 20
assert_match "$(zswapctl status)" '^Memory is short: programs are losing'
assert_json "$(zswapctl doctor --json)" 'any(.findings[]; .id == "short-of-ram" and .severity == "warning")'
assert_report '.episodes[0].waited[0].cgroup == "a \"b\" $(c)%FF%1B[31m" and .advice[0].id == "short-of-ram"'
refute grep -qP '[^\x20-\x7e]' <<<"$(LC_ALL=C zswapctl report && zswapctl processes)"
kill %1
wait

log 'the disk is full, which costs one warning and no figure'
sleep 500
assert_eq "$(journal_of zswapd | grep -c "Cannot write $record")" 1 'the warnings'
assert_report '.episodes | length == 1'
rm "${record%/*}/ballast"
wait_for 400 test -s "$record"

log 'a power cut has torn the last line, and then the kernel and systemd-oomd each kill'
printf '{"version":1,"boot":"' >>"$record"
refute systemd-run --quiet --collect --wait --unit=small -p MemoryMax=20M -p MemorySwapMax=0 zswapload --quiet --size 40M fill
systemctl start systemd-oomd
refute systemd-run --quiet --collect --wait --unit=slow -p MemoryHigh=20M -p ManagedOOMMemoryPressure=kill \
	-p ManagedOOMMemoryPressureLimit=5% zswapload --quiet --size 60M --random 100 fill run:time=300s
sleep 120
assert_report '[.kills[] | [.killer, .process, .cgroup]] ==
	[["kernel", "zswapload", "system.slice/small.service"], ["systemd-oomd", null, "system.slice/slow.service"]]'
assert_report '.episodes | length == 2 and .[1].kernel_kills == 1 and .[1].waited[0].limited'
assert_match "$(zswapctl report 2>&1 | tee /dev/stderr)" 'damaged lines .* \(1\)'

log 'the clock steps by a year, and the shortages are still those of the last day'
systemctl stop zswapd
date -s '+1 year' >/dev/null
assert_report '.episodes | length == 2 and (now - .[1].end_seconds | . > 60 and . < 300)'
