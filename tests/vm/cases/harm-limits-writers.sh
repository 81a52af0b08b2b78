# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# What zswapd writes to a cgroup with a limit is undone by a stop or a crash, and yields to other writers.
# guests: main new old
# clock: virtual
# mem: 1024
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

cap() { echo "$CGROUP/system.slice/$1.service/memory.zswap.max"; }
is_capped() { [[ $(<"$(cap "$1")") != max ]] && (($(mib "$(cap "$1")") < 100)); }

printf '%s\n' '[cgroup test-keep.service]' 'writeback = keep' >/etc/zswapd.conf
# at_limit NAME SYSTEMD-RUN-OPTION...: it is over its memory limit, and at rest.
at_limit() { sleeper "$1" 110M 25 -p MemoryMax=100M "${@:2}"; }

set_knob enabled Y
for name in reset number unlimited keep wide; do at_limit "test-$name"; done
start_unit test-unused -p MemoryMax=100M -p MemorySwapMax=100M sleep infinity
start_unit test-free sleep infinity
echo 1G >"$(cap test-wide)"
systemctl start zswapd
for name in reset number unlimited wide; do wait_for 10 is_capped "test-$name"; done
assert file_is "$(cap test-keep)" max
assert file_is "$(cap test-free)" max
assert file_is "$(cap test-unused)" max

log 'A person wins, and a reset by systemd is repaired'
sleep 1
echo 96M >"$(cap test-number)"
echo max >"$(cap test-unlimited)"
systemctl set-property --runtime test-reset MemoryMax=90M
sleep 40
assert_eq "$(mib "$(cap test-number)")" 96
assert file_is "$(cap test-unlimited)" max
assert_num "$(mib "$(cap test-reset)")" -lt 90
assert_eq "$(journal_of zswapd | grep -c 'from outside')" 2
zswapctl auto test-unlimited.service
wait_for 10 is_capped test-unlimited

log 'So is a reset that takes long, because the new limit has to reclaim'
sleeper test-slow 220M 100 -p MemoryMax=200M
wait_for 20 grep -qv max "$(cap test-slow)"
sleep 1
started=$(now_msec)
systemctl set-property --runtime test-slow MemoryMax=90M
log "that took $(($(now_msec) - started)) ms"
: >test-slow.wake
wait_for 30 is_capped test-slow
sleep 5
refute journal_has zswapd 'test-slow.service was changed from outside'
systemctl stop test-slow

log 'The cap goes with the limit'
systemctl set-property --runtime test-reset MemoryMax=infinity
wait_for 10 file_is "$(cap test-reset)" max

if has_shrinker; then
	log 'Where zswapd may not write, the shrinker lets the job finish'
	systemctl stop test-keep
	finishes test-keep -p MemoryMax=100M zswapload --size 260M --random 45 fill
	assert_no_harm
	wait_for 60 knob_is shrinker_enabled = N
fi

assert_restored() {
	assert file_is "$(cap test-unlimited)" max
	assert_eq "$(mib "$(cap test-wide)") $(mib "$(cap test-number)")" '1024 96'
}
systemctl stop zswapd
assert_restored

log 'After kill -9 the keeper restores'
zswapd 2>/dev/null &
wait_for 10 is_capped test-unlimited
kill -KILL $!
wait_for 10 test ! -e /run/zswapd/undo
assert_restored
