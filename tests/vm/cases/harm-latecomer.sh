# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A pool that has grown gives way to a job that cannot swap, and nobody is killed.
# guests: main new old
# clock: virtual
# shift: 2
# timeout: 1500
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

# start_with_earned_pool SIZE [COMMAND...]: zswapd takes a limit that was fixed until now for one that a load has earned.
start_with_earned_pool() {
	echo 'max_pool_percent = 55' >/etc/zswapd.conf
	start_rival
	sleeper db "$1" 50
	"${@:2}"
	: >/etc/zswapd.conf
	[[ $RIVAL == zswapd ]] || return 0
	systemctl reload zswapd
	assert_num "$(pool_percent)" -gt 35 'the pool'
}

latecomer() {
	local kills
	kills=$(vmstat_field oom_kill)
	log "the pool has $(pool_percent)% of RAM"
	finishes pod -p MemorySwapMax=0 zswapload --size 55% --random 0 fill
	(($(vmstat_field oom_kill) == kills)) || harm "$1: a process was killed"
	systemctl stop db zswapd || true
}

# Linux 6.1 cannot empty a pool on request, so there the pool must not have grown far.
if ! has_shrinker; then
	start_rival
	start_unit db -p Type=notify zswapload --quiet --size 120% --random 45 fill run:time=60s,rate=900 ready sleep
	latecomer 'beside a service that rests'
	assert_no_harm
	pass
fi

start_with_earned_pool 125%
sleep 20
latecomer 'beside a service that rests'

log 'With all of the service in the pool, the job runs out of RAM between two samples'
compress_all() { echo 1G 2>/dev/null >"$(cgroup_of db)/memory.reclaim" || true; }
start_with_earned_pool 80% compress_all
sleep 20
latecomer 'beside a service that is all in the pool'
assert_no_harm

log 'A bound that the pool is above empties it, with no pressure to help'
start_with_earned_pool 125%
zswapctl set pool_ceiling_percent 10
is_emptied() { (($(pool_percent) <= 10)); }
wait_for 120 is_emptied
wait_for 20 knob_is shrinker_enabled = N
assert_num "$(pool_percent)" -ge 5 'the pool, which should stop at the bound,'
wake db
