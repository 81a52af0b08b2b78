# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 300
# The unit is hardened, waits for swap, is alone, and recovers from kill -9.

before=$(all_knobs)
state_is() { [[ $(zswapctl status --json | jq -r .state) == "$1" ]]; }
main_pid() { systemctl show --value -p MainPID zswapd; }
restarted() { [[ $(main_pid) != "$1" ]] && systemctl -q is-active zswapd; }

systemd-analyze security --threshold=20 zswapd.service | tail -1

log 'No swap, and then swap'
swapoff -a
echo 'max_pool_percent = 30' >/etc/zswapd.conf
systemctl start zswapd
wait_for 60 journal_has zswapd '^no-swap: '
assert state_is inactive
swapon "$SWAP_DEVICE"
wait_for 60 journal_has zswapd '^Now (idle|active)'
assert_eq "$(journal_of zswapd | grep -c '^no-swap: ')" 1

assert_match "$(chrt --pid "$(main_pid)")" SCHED_RR

log 'A second instance'
status=0
zswapd 2>second || status=$?
assert_eq "$status" 75
assert_match "$(<second)" 'Another zswapd is running'
refute as_user flock -n /run/zswapd/lock true
assert_match "$(as_user /usr/sbin/zswapd --help)" '^Usage'

log 'The keeper is out of reach of "systemctl kill", and ends with the daemon'
keeper=$(pgrep -x zswap-keeper)
wait_for 30 grep -q "/zswap-keeper-$keeper.scope" "/proc/$keeper/cgroup"
pid=$(main_pid)
systemctl kill --signal=KILL zswapd
wait_for 60 restarted "$pid"
refute systemctl is-active --quiet "zswap-keeper-$keeper.scope"

log 'kill -9 of the daemon and its keeper'
pid=$(main_pid)
pkill -STOP -x zswap-keeper
kill -KILL "$pid" "$(pgrep -x zswap-keeper)"
wait_for 60 restarted "$pid"
assert_eq "$(journal_of zswapd | grep -c '^Restored max_pool_percent to 20')" 2
assert_eq "$(knob max_pool_percent)" 30
systemctl stop zswapd
assert_eq "$(all_knobs)" "$before"
refute journal_has zswapd '^Cannot'
