# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A restart keeps a large pool, and the caps that keep jobs alive. A stop still puts everything back.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 2
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

before=$(all_knobs)
printf '%s\n' 'write_budget = 0' 'pool_floor_percent = 55' >/etc/zswapd.conf
systemctl start zswapd
start_unit limited -p MemoryMax=100M sleep infinity
start_unit load -p Type=notify zswapload --quiet --size 760M --random 30 fill ready run:work=25us
echo 'write_budget = 0' >/etc/zswapd.conf
systemctl reload zswapd
sleep 10
assert_num "$(pool_percent)" -gt 35 'the pool'

written=$(vmstat_field pswpout)
for _ in 1 2 3; do
	systemctl restart zswapd
	sleep 5
done
assert_num $(($(vmstat_field pswpout) - written)) -eq 0 'the number of pages sent to disk'
refute journal_has zswapd 'Restored (max_pool_percent|enabled|memory.zswap.max)|Failed'

systemctl stop zswapd
assert_eq "$(all_knobs)" "$before"
assert file_is "$(cgroup_of limited)/memory.zswap.max" max

log 'A restart that fails leaves nothing behind'
systemctl start zswapd
wait_for 60 knob_is max_pool_percent -gt 20
echo nonsense >/etc/zswapd.conf
refute systemctl restart zswapd
wait_for 30 test ! -e /run/zswapd/undo
assert_eq "$(all_knobs)" "$before"
