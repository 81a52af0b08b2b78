# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR disable=SC2154 # overflow sets bypassed
# With Debian's defaults, huge pages are split just before they would go past zswap, and at no other time.
# guests: main new old
# clock: virtual
# shift: 2
# boot: own
# mem: 768
# timeout: 2400
# shellcheck source=lib/huge.sh
. "$SRC/tests/vm/cases/lib/huge.sh"
# shellcheck source=lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

assert mode_is always
systemctl start zswapd

log 'The kernel splits them itself for a disk that spins'
assert_eq "$(<"/sys/block/${SWAP_DEVICE##*/}/queue/rotational")" 1
overflow
assert mode_is always

log 'A machine that is not short of RAM keeps them'
swap_to_ssd
hold early --size 50%
sleep 10
assert mode_is always
assert_num "$(huge_mib)" -gt 200 'the MiB in huge pages'

log 'One that becomes short gains, though a program holds them already'
stored=$(vmstat_field zswpout)
overflow 60%
assert_num $(($(vmstat_field zswpout) - stored)) -gt 10000 'the number of pages stored'
if [[ $GUEST == new ]]; then
	assert mode_is always
	refute journal_has zswapd huge
	pass
fi
assert mode_is madvise
assert_num "$bypassed" -lt 16 'the MiB that went past zswap'
assert_json "$(zswapctl history --json)" 'any(.decisions[]; .knob == "huge_pages" and .to == "madvise" and .reason == "huge-bypass")'
assert lacks thp-bypass

log 'They come back when the shortage is over, and at a stop'
systemctl stop early
sleep 660
assert mode_is always
overflow
assert mode_is madvise
systemctl stop zswapd
assert mode_is always

log "The administrator's write stays, also through a restart"
systemctl start zswapd
echo always >"$THP"
systemctl restart zswapd
overflow
assert mode_is always
assert_num "$bypassed" -gt 0 'the MiB that went past zswap'
zswapctl auto huge_pages

log 'Under lockdown the mode still changes'
echo integrity >/sys/kernel/security/lockdown
overflow
assert mode_is madvise
assert journal_has zswapd 'Cannot split .* the kernel is locked down'
