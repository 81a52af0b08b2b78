# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# zswapd hangs or is killed while a shielded cgroup has the machine stuck. The load must still finish.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 600
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

kills=$(vmstat_field oom_kill)
rejects=/sys/kernel/debug/zswap/reject_compress_fail
configure '*-load.service' protect

# Holds both of zswapd's processes still until stores are refused, so that the guard cannot act first.
# From there on it must not fork.
get_stuck() {
	local before now
	start_load "$1-load" --size 110% --random 100 ready "wait:file=$PWD/$1.go" fill run:ops=1000
	systemctl restart zswapd
	wait_for 60 own_is "system.slice/$1-load.service" 0
	daemon=$(systemctl show --value -p MainPID zswapd)
	keeper=$(pgrep -P "$daemon")
	read -r before <$rejects
	kill -STOP "$daemon" "$keeper"
	: >"$1.go"
	while read -r now <$rejects && ((now < before + 5000)); do read -rt 0.1 -u "$idle" || true; done
	read -r now <"$CGROUP/system.slice/$1-load.service/memory.zswap.writeback"
	assert_eq "$now" 0 'writeback while the machine is stuck'
}
exec {idle}<> <(:)

log 'SIGSTOP'
get_stuck stopped
kill -CONT "$keeper"
finish_load stopped-load
kill -CONT "$daemon"
wait_for 60 journal_has zswapd 'keeper turned writeback on'

log 'SIGKILL to every process of the unit, as by "systemctl kill"'
get_stuck killed
echo 1 >"$CGROUP/system.slice/zswapd.service/cgroup.kill"
kill -CONT "$keeper"
finish_load killed-load
assert_eq "$(vmstat_field oom_kill)" "$kills" 'the count of OOM kills'
