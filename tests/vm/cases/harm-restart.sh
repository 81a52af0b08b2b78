# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A restart keeps a large pool, and the caps that keep jobs alive. A stop still puts everything back.
# guests: main new old
# clock: virtual
# shift: 2
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

before=$(all_knobs)
printf '%s\n' 'write_budget = 0' 'pool_floor_percent = 55' >/etc/zswapd.conf
systemctl start zswapd
# Linux 6.1 fits only two pages into one, and keeps a page in the pool after it is loaded. A busy load would not fit.
size=760M work=run:rate=600
has_shrinker || { size=570M work=sleep && zswapctl set hibernation_room no; }
start_unit limited -p MemoryMax=16M -p Type=notify zswapload --quiet --size 20M fill ready run:rate=2000
start_unit load -p Type=notify zswapload --quiet --size $size --random 30 fill ready $work
echo 'write_budget = 0' >/etc/zswapd.conf
systemctl reload zswapd
sleep 10
assert_num "$(pool_percent)" -gt 35 'the pool'

assert grep -qv max "$(cgroup_of limited)/memory.zswap.max"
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
has_shrinker || echo 'pool_floor_percent = 30' >/etc/zswapd.conf
systemctl start zswapd
wait_for 60 knob_is max_pool_percent -gt 20
echo nonsense >/etc/zswapd.conf
refute systemctl restart zswapd
wait_for 30 test ! -e /run/zswapd/undo
assert_eq "$(all_knobs)" "$before"

log "The machine's own limit is the one that the administrator gave it, also after a restart"
systemctl stop load limited
set_knob max_pool_percent 50
printf '%s\n' 'hibernation_room = no' 'pool_floor_percent = 60' >/etc/zswapd.conf
systemctl start zswapd
sleeper small 30M 25 -p MemoryHigh=20M
echo 'hibernation_room = no' >/etc/zswapd.conf
systemctl restart zswapd
sleep 40
assert knob_is max_pool_percent -eq 50
set_knob max_pool_percent 40
systemctl reload zswapd
sleep 40
assert knob_is max_pool_percent -eq 40
