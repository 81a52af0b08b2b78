# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 300
# A protected cgroup fills RAM with data that does not compress while the daemon cannot act. Only the keeper
# can end that: the watchdog is off, and the daemon is stopped before the load starts.

mkdir -p /run/systemd/system/zswapd.service.d
printf '%s\n' '[Service]' WatchdogSec=0 Restart=no ExecStopPost= >/run/systemd/system/zswapd.service.d/test.conf
systemctl daemon-reload
printf '%s\n' '[cgroup load.service]' 'writeback = protect' >/etc/zswapd.conf
file=$CGROUP/system.slice/load.service/memory.zswap.writeback
shielded() { zswapctl auto >/dev/null && [[ $(<"$file") == 0 ]]; }
kills=$(vmstat_field oom_kill)

begin() {
	rm -f /run/go /run/filled
	start_unit load zswapload --quiet --size 120% --random 100 wait:file=/run/go fill mark:file=/run/filled sleep
	systemctl start zswapd
	wait_for 60 shielded
	pid=$(</run/zswapd/pid)
	keeper=$(pgrep -x zswap-keeper)
	kill -STOP "$pid"
}

finish() {
	wait_for 120 test -e /run/filled
	assert_eq "$(<"$file")" 1
	assert_eq "$(vmstat_field oom_kill)" "$kills" 'the number of OOM kills'
}

major_faults() { awk '{ print $12 }' "/proc/$1/stat"; }

log 'SIGSTOP'
begin
faults=$(major_faults "$keeper")
touch /run/go
finish
assert_eq "$(major_faults "$keeper")" "$faults" "the number of the keeper's major faults"
kill -CONT "$pid"
wait_for 60 journal_has zswapd 'its keeper turned writeback on'
systemctl stop load zswapd

log 'kill -9'
begin
touch /run/go
# By builtins alone, which need no page from the disk.
while read -r _ _ _ _ total </proc/pressure/memory && [[ ${first:=$total} == "$total" ]]; do :; done
kill -KILL "$pid"
finish
rm /run/go /run/filled
