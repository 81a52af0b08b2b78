# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The guest's half of tools/demo. The load is the benchmark's "cache".
# data: 512
# timeout: 600

heading() { printf '\n== %s\n\n' "$*"; }

# start_load NAME: returns after the measured phase, with the memory still held.
start_load() {
	echo 1 >/proc/sys/vm/drop_caches
	start_unit idle -p Type=notify zswapload --quiet --json /dev/null --size 450M --random 45 fill ready sleep
	systemd-run --quiet --collect --pipe --unit load zswapload --file /data/file --json "$PWD/$1.json" \
		verify run:time=60s,work=25us "mark:file=$PWD/$1.measured" sleep </dev/null \
		&> >(grep --line-buffered -vE '^(verify [0-9]+|run [0-9]*[1-9]) s:') &
	local pid=$!
	# Not wait_for, whose forks would take CPU time from the load.
	until [[ -e $1.measured ]]; do
		kill -0 "$pid" || fail "the load ended early"
		read -rt 1 <> <(:) || true
	done
}

stop_load() {
	systemctl stop load idle
	wait_for 30 test -s "$1.json"
}

reread_mib() { echo $(($(vmstat_field workingset_refault_file) / 256)); }

# report_row NAME POOL-KIB REREAD-MIB
report_row() {
	jq -r --arg name "$1" --arg pool $(($2 / 1024)) --arg reread "$3" '.phases[1] |
		[$name, "\($pool) MiB", "\($reread) MiB", (.ops_per_second, .settled.ops_per_second | round)] | @tsv' "$1.json"
}

heading "The guest"
echo "Linux $(uname -r), $(($(meminfo_kib MemTotal) / 1024)) MiB of RAM, and disks held to 1,000 IOPS and 40 MB/s."
echo "One program fills 450 MiB and goes to sleep. Another then reads a file of 300 MiB at random for a minute."
zswapload --quiet --file /data/file --size 300M fill >/dev/null
sync

heading "1. Stock zswap"
set_knob enabled Y
stock=$(all_knobs)
start_load stock
reread=$(reread_mib) pool=$(meminfo_kib Zswap)
stop_load stock
report_row stock "$pool" "$reread" >rows

heading "2. The same load under zswapd"
systemctl start zswapd
journalctl -qf -o cat _SYSTEMD_UNIT=zswapd.service | sed -u 's/^/  zswapd: /' &
reread=$(reread_mib)
start_load zswapd
reread=$(($(reread_mib) - reread)) pool=$(meminfo_kib Zswap)
pkill -P $$ -x journalctl

heading "zswapctl status"
zswapctl status
stop_load zswapd
report_row zswapd "$pool" "$reread" >>rows
systemctl stop zswapd
assert_eq "$(all_knobs)" "$stock"

heading "Result"
awk -F '\t' 'BEGIN { row = "%-8s %9s %14s %14s %18s\n"; printf row, "", "pool", "read again", "pages a second", "in the last 10 s" }
	{ printf row, $1, $2, $3, $4, $5; rate[NR] = $4; settled[NR] = $5 }
	END { printf "\nUnder zswapd the reader did %.1f times as much, and ended %.1f times as fast.\n", rate[2] / rate[1], settled[2] / settled[1] }' rows
echo "Stopping zswapd put every setting back. This is one run of a load that zswapd suits. docs/benchmark.md has the others."
