# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# No reclaim takes a cgroup below its guarantee, or swaps where vm.swappiness is 0; each episode is logged once.
# guests: main new old
# clock: virtual
# shift: 2
# data: 512
# timeout: 2400
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

# beside_reader SLICE [SYSTEMD-RUN-OPTION...]: sets `left` to the MiB that an idle unit has after a reader.
beside_reader() {
	echo 1 >/proc/sys/vm/drop_caches
	start_rival
	idler idle 520M 45 --slice="$1" "${@:2}"
	sysctl -q "vm.swappiness=${swappiness:-60}"
	# zswapd may take as little as 1 MiB a second here, and the unit starts about 80 MiB above its guarantee.
	finishes reader zswapload --file /data/file verify run:time=120s,rate=4000
	sleep 15
	sysctl -q vm.swappiness=60
	left=0
	! systemctl is-active --quiet idle || left=$(mib "$(cgroup_of idle)/memory.current")
	log "$* leaves $left MiB, after $(decisions reclaim) reclaims"
}

# Linux 6.1 cannot reach a cgroup's pool, so there a reclaim leaves more anyway.
guarantee=250
has_shrinker || guarantee=330

make_file /data/file 300M
make_slice testmin "MemoryMin=${guarantee}M"
# With MGLRU, the newest kernel can kill a unit that it has reclaimed almost down to its memory.min.
# kernel-guarantee-kill shows that it does so with zswap off too.
[[ $GUEST != new ]] || echo n >/sys/kernel/mm/lru_gen/enabled
beside_reader testmin -p "MemoryMin=${guarantee}M"
# The kernel's own reclaim stops within a few of its batches of the guarantee.
((left >= guarantee - 5)) || harm "memory.min of $guarantee MiB leaves $left"
systemctl stop testmin.slice zswapd
[[ $GUEST != new ]] || echo y >/sys/kernel/mm/lru_gen/enabled

# These two count zswapd's decisions, which do not depend on the kernel. Each takes minutes, so one guest runs them.
if [[ $GUEST == main ]]; then
	# The kernel itself breaks memory.low under this pressure, so what is left says nothing of zswapd.
	make_slice testlow MemoryLow=1G
	beside_reader testlow
	(($(decisions reclaim) == 0)) || harm "reclaimed below its slice's memory.low"
	systemctl stop idle zswapd

	log 'vm.swappiness=0'
	swappiness=0 beside_reader system
	(($(decisions reclaim) == 0)) || harm 'reclaimed at a swappiness of 0'
	systemctl stop idle zswapd
fi
assert_no_harm

log 'The control: with no guarantee the same load fails each of those checks, and zswapd says what it reclaimed'
journalctl --rotate --vacuum-time=1us 2>/dev/null
beside_reader system
assert_num "$left" -lt $((guarantee - 5)) 'what is left'
assert_num "$left" -gt 0 'what is left'
assert_num "$(decisions reclaim)" -gt 0 'the number of reclaims'
sleep 25
episodes=$(zswapctl history --json | jq -c '[.decisions[] | select(.knob == "reclaim")]')
log "The history has $(jq length <<<"$episodes") episodes"
assert_json "$episodes" 'length > 0 and length < 5 and all(.cgroup == "system.slice/idle.service" and .to > 0)'
assert_eq "$(journal_of zswapd | grep -cE '^reclaim [0-9.]+ .iB from system.slice/idle.service: ')" \
	"$(jq length <<<"$episodes")" 'the number of lines in the journal'
assert_eq "$(zswapctl metrics | awk '/^zswapd_reclaimed_bytes_total/ { n += $2 } END { printf "%d", n }')" \
	"$(jq 'map(.to) | add' <<<"$episodes")" 'the metric'
