# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# zswapd goes by systemd-oomd's own settings, and neither a swap limit nor a drain gets a job killed by it.
# guests: main new old
# clock: virtual
# shift: 2
# packages: systemd-oomd
# iops: 200
# timeout: 1500
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

start_oomd DefaultMemoryPressureDurationSec=20s SwapUsedLimit=10%
start_rival

log "A container with Docker's default limits, on a slow disk"
finishes job --slice=testuser -p MemoryMax=100M -p MemorySwapMax=100M zswapload --size 140M --random 10 fill run:time=40s,rate=600

log 'With half of the allowed swap in use, the pool may grow only a little'
start_unit test-load -p MemoryMax=100M zswapload --quiet --size 200M --random 10 fill run:rate=600
is_bound_by_swap() { [[ $(zswapctl status --json | jq -c '.daemon.bound | [.reason, .max_pool_percent < 35]') == '["swap-short",true]' ]]; }
wait_for 60 is_bound_by_swap
systemctl stop test-load

if has_shrinker; then
	log 'A drain sends the pages of a job to the slow disk, and stops before the pressure kills it'
	start_unit test-drained --slice=testuser -p Type=notify -p MemoryHigh=100M zswapload --quiet --size 160M --random 25 \
		fill ready run:rate=600
	sleep 30
	if zswapctl drain 2>errors; then
		assert_eq "$GUEST" new 'the only guest on which this drain causes too little pressure to be stopped'
	else
		assert_match "$(<errors)" systemd-oomd
	fi
	grep full "$CGROUP/testuser.slice/memory.pressure"
fi
assert_no_harm
refute journal_has systemd-oomd Killed
