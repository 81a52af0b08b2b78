# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# No reclaim takes a cgroup below its guarantee, or swaps where vm.swappiness is 0; each episode is logged once.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 2
# data: 512
# timeout: 2400
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

idle_is_under() { (($(mib "$(cgroup_of idle)/memory.current") < $1)); }

# beside_reader SLICE [SYSTEMD-RUN-OPTION...]: sets `left` to the MiB that an idle unit has after a reader.
beside_reader() {
	echo 1 >/proc/sys/vm/drop_caches
	start_rival
	idler idle 520M 45 --slice="$1" "${@:2}"
	reader /data/file 15
	left=$(mib "$(cgroup_of idle)/memory.current")
	log "$* leaves $left MiB, after $(decisions reclaim) reclaims"
}

make_file /data/file 300M
make_slice testmin MemoryMin=250M
beside_reader testmin -p MemoryMin=250M
# The kernel's own reclaim stops within a few of its batches of the guarantee.
((left >= 245)) || harm "memory.min of 250 MiB leaves $left"
systemctl stop idle zswapd

# The kernel itself breaks memory.low under this pressure, so what is left says nothing of zswapd.
make_slice testlow MemoryLow=1G
beside_reader testlow
(($(decisions reclaim) == 0)) || harm "reclaimed below its slice's memory.low"
systemctl stop idle zswapd

log 'vm.swappiness=0'
start_rival
idler idle 520M 45
sysctl -q vm.swappiness=0
reader /data/file 15
(($(decisions reclaim) == 0)) || harm 'reclaimed at a swappiness of 0'
sysctl -q vm.swappiness=60
systemctl stop idle zswapd
assert_no_harm

log 'With no guarantee it does reclaim, and says so'
journalctl --rotate --vacuum-time=1us 2>/dev/null
echo 1 >/proc/sys/vm/drop_caches
start_rival
idler idle 520M 45
start_unit reader zswapload --quiet --file /data/file verify run:rate=4000
wait_for 240 idle_is_under 200
systemctl stop reader
sleep 40
episodes=$(zswapctl history --json | jq -c '[.decisions[] | select(.knob == "reclaim")]')
assert_json "$episodes" 'length > 0 and length < 5 and all(.cgroup == "system.slice/idle.service" and .to > 0)'
assert_eq "$(journal_of zswapd | grep -cE '^reclaim [0-9.]+ .iB from system.slice/idle.service: ')" \
	"$(jq length <<<"$episodes")" 'the number of lines in the journal'
assert_eq "$(zswapctl metrics | awk '/^zswapd_reclaimed_bytes_total/ { n += $2 } END { printf "%d", n }')" \
	"$(jq 'map(.to) | add' <<<"$episodes")" 'the metric'
