# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A job that finishes with zswap off finishes under zswapd, whichever limit it has and wherever that is set.
# guests: main new old
# clock: virtual
# shift: 2
# timeout: 2400
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

before=$(all_knobs)
start_rival
job() { finishes "$1" "${@:4}" zswapload --size "$2" --random "$3" fill run:ops=2000; }

job max 260M 45 -p MemoryMax=100M
job max-poor 200M 70 -p MemoryMax=100M
job max-small 300M 45 -p MemoryMax=48M
job max-random 200M 100 -p MemoryMax=100M
job high 200M 45 -p MemoryHigh=48M
# Pages on their way to disk count against both limits. With less than 40 MiB for them, zswap off is killed too.
job swap-max 200M 45 -p MemoryMax=100M -p MemorySwapMax=150M

make_slice test-memory MemoryMax=60M
job above-max 200M 45 --slice=test-memory
make_slice test-swap MemorySwapMax=140M
job above-swap-max 156M 45 --slice=test-swap -p MemoryMax=60M
finishes swap-max-later -p MemoryMax=100M -p MemorySwapMax=150M zswapload --size 200M --random 45 \
	fill:hot=60M sleep:time=60s fill

log 'Data that stops compressing, so that each page written back makes room for less than replaces it'
finishes turning -p MemoryMax=32M zswapload --size 260M --random 5 fill fill:random=80,hot=60M

# by_hand NAME SIZE FILE=VALUE...: as a container's runtime does, with no pause before the job starts.
by_hand() {
	local setting
	mkdir "$CGROUP/$1"
	for setting in "${@:3}"; do echo "${setting#*=}" >"$CGROUP/$1/${setting%=*}"; done
	(echo 0 >"$CGROUP/$1/cgroup.procs" && exec zswapload --quiet --json /dev/null --size "$2" --random 70 fill) ||
		harm "$1 did not finish"
	rmdir "$CGROUP/$1"
}

log 'Small cgroups that fill as soon as they are made, on a machine that has gone quiet'
sleep 40
for round in {1..5}; do by_hand "newborn$round" 24M memory.max=8M; done
by_hand zswap-max-wide 100M memory.max=32M memory.zswap.max=1G
by_hand zswap-max-narrow 100M memory.max=32M memory.zswap.max=4M

assert_no_harm
systemctl stop zswapd
assert_eq "$(all_knobs)" "$before"
