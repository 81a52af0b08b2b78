# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A job with a swap limit finishes if it does on stock zswap, or with zswap off.
# guests: main new old
# clock: virtual
# shift: 2
# timeout: 1500
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

# container NAME LIMIT SIZE RANDOM: it has the limits that Docker gives by default.
container() { finishes "$1" -p "MemoryMax=$2" -p "MemorySwapMax=$2" zswapload --size "$3" --random "$4" fill verify; }

log 'These fit only with zswap, and need no disk'
start_rival
written=$(vmstat_field pswpout)
for round in 1 2 3; do
	container "small$round" 32M 50M 10
	container "tight$round" 48M 82M 10
done
assert_eq $(($(vmstat_field pswpout) - written)) 0 'the number of pages sent to disk'

log 'These fit only without it'
container large 200M 340M 45
container poor 100M 150M 70

if has_shrinker; then
	log 'A cap on a slice would leave a unit with writeback off nowhere to swap to'
	for setting in MemorySwapMax=1G MemoryMax=150M; do
		make_slice testshared "$setting"
		start_unit test-sibling --slice=testshared zswapload --quiet --size 240M --random 20 fill:rate=3000 sleep
		finishes test-diskless --slice=testshared -p MemoryMax=32M \
			sh -c 'echo 0 >"/sys/fs/cgroup$(cut -d : -f 3 /proc/self/cgroup)/memory.zswap.writeback" && sleep 12 && exec "$0" "$@"' \
			zswapload --size 56M --random 20 fill
		systemctl stop test-sibling testshared.slice
	done
fi

# The other kernels never pause a job.
if [[ $GUEST == main ]]; then
	log 'A daemon that dies does not leave a job paused'
	start_unit test-paused -p MemoryMax=200M -p MemorySwapMax=200M zswapload --quiet --size 340M --random 45 fill sleep
	brake=$(cgroup_of test-paused)/memory.swap.high
	wait_for 60 file_is "$brake" 0
	systemctl kill --signal=KILL zswapd
	wait_for 10 journal_has zswapd 'Restored memory.swap.high'
fi
assert_no_harm
