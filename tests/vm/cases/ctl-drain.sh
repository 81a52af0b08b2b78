# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# "zswapctl drain" writes the pool to disk, in whole or in part, and leaves the settings and the data as they were.
# guests: main new old
# long on: new old
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 2
# timeout: 1500
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

pool_of() { mib "$(cgroup_of "$1")/memory.zswap.current"; }

start_with_large_pool
sleeper first 150M 30 -p MemoryHigh=60M
sleeper second 560M 30
sleep 20
before=$(all_knobs)
assert_num "$(pool_percent)" -gt 25 'the pool'

refute as_user zswapctl drain 2>errors
assert_match "$(<errors)" 'root'
refute zswapctl drain no-such.service 2>errors
assert_match "$(<errors)" 'no cgroup'

if [[ $GUEST == old ]]; then
	refute zswapctl drain 2>errors
	assert_match "$(<errors)" 'takes Linux 6.8'
	assert_eq "$(all_knobs)" "$before"
	pass
fi

other=$(pool_of second)
zswapctl drain first.service
assert_eq "$(pool_of first)" 0
assert_num "$(pool_of second)" -ge $((other - 2)) "the other cgroup's pool"

log 'It ends with the command that asked for it'
timeout 1 zswapctl drain || true
sleep 10
assert_eq "$(all_knobs)" "$before"
assert_num "$(pool_percent)" -gt 12 'the pool'

script -qec 'zswapctl drain --to 10' screen >/dev/null
assert_match "$(<screen)" '\[█+░+\] +[0-9]+%.*100%'
assert_num "$(pool_percent)" -le 10 'the pool'
assert_num "$(pool_percent)" -ge 7 'the pool'
zswapctl drain
assert_num "$(pool_percent)" -le 1 'the pool'
sleep 2
assert_eq "$(all_knobs)" "$before"
wake first
