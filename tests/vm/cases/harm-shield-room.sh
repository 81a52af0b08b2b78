# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A shield needs room under every limit above and below it, and stays while its pages are accepted.
# guests: main new old
# clock: virtual
# shift: 2
# timeout: 1200
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

writeback_of() { echo "$(<"$(cgroup_of "$1")/memory.zswap.writeback")"; }
is_shielded() { [[ $(writeback_of "$1") == 0 ]]; }

# expect_refusal UNIT CGROUP: no shield, because of that cgroup's memory.zswap.max.
expect_refusal() {
	local verdict
	! is_shielded "$1" || harm "$1 is shielded"
	verdict=$(zswapctl cgroups --json | jq -c --arg unit "/$1.service" '.cgroups[] | select(.path | endswith($unit)).verdict')
	jq -e --arg cgroup "$2" '.reason == "zswap-max" and .limited_by == $cgroup' <<<"$verdict" >/dev/null ||
		harm "the verdict on $1 is $verdict"
	systemctl stop "$1"
}

printf '%s\n' '[cgroup test-protect*]' 'writeback = protect' >/etc/zswapd.conf

# fits_its_limit SWAPPINESS RANDOM: a protected service needs 97% of its limit for each of ten short tasks.
fits_its_limit() {
	sysctl -q "vm.swappiness=$1"
	finishes "test-protect-fits$1-$2" -p MemoryMax=100M -p RuntimeMaxSec=30 -p KillSignal=KILL sh -ec '
		sleep 3
		zswapload --quiet --size 86M --random "$0" fill mark:file=/tmp/filled sleep &
		until rm /tmp/filled 2>/dev/null; do sleep 0.2; done
		for task in $(seq 10); do zswapload --size 10M --random "$0" fill "$@"; done' "$2"
	sysctl -q vm.swappiness=60
}

log 'The margin below a memory.max holds up no service that fits'
systemctl start zswapd
fits_its_limit 0 0
fits_its_limit 60 100
assert_no_harm
has_shrinker || pass
systemctl stop zswapd

start_unit test-auto -p MemoryMax=100M zswapload --quiet --size 200M "wait:file=$PWD/go" fill run:work=25us
echo 8M >"$(cgroup_of test-auto)/memory.zswap.max"
start_unit test-protect-none --slice=testnone sleep infinity
echo 0 >"$CGROUP/testnone.slice/memory.zswap.max"
systemctl start zswapd
: >go
sleep 40
(($(decisions writeback) == 0)) || harm "$(decisions writeback) changes of writeback"
zswapctl writeback test-auto protect
sleep 3
expect_refusal test-auto system.slice/test-auto.service
expect_refusal test-protect-none testnone.slice

log 'Scans that free little are no refusal'
for round in {1..5}; do
	start_unit "test-protect$round" -p MemoryHigh=60M zswapload --quiet --size 100M --random 20 \
		"wait:file=$PWD/go$round" fill "run:time=$((5 + round))s" "mark:file=$PWD/done$round" sleep
	wait_for 40 is_shielded "test-protect$round"
	: >"go$round"
	wait_for 120 test -e "done$round"
	systemctl stop "test-protect$round"
done
! journal_has zswapd 'writeback off -> on for .*test-protect[0-9]' || harm 'a shield went, with nothing refused'

log 'A shield does not turn memory.max into a kill'
for random in 100 45; do
	start_unit "test-protect-max$random" -p MemoryMax=48M zswapload --quiet --size 160M --random $random \
		"wait:file=$PWD/go$random" fill "mark:file=$PWD/done$random"
	wait_for 40 is_shielded "test-protect-max$random"
	sleep 40
	: >"go$random"
	wait_for 300 test ! -d "$(cgroup_of "test-protect-max$random")"
	[[ -e done$random ]] || harm "a protected job at $random% random was killed"
done
assert_no_harm
