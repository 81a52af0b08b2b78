# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The guest's side of daemon-cost. $PLAN is a list of "idle:SECONDS" and, in rising order, "CGROUPS:SECONDS".
# mem: 1536
# timeout: 900
# packages: earlyoom systemd-oomd

DAEMONS=(zswapd earlyoom systemd-oomd)
SQUEEZED=$CGROUP/testsqueezed
n_cgroups=0

usec() { echo "${EPOCHREALTIME/./}"; }
# zswapd's keeper has a scope of its own.
cgroups_of() {
	echo "$CGROUP/system.slice/$1.service"
	[[ $1 != zswapd ]] || echo "$CGROUP"/system.slice/zswap-keeper-*.scope
}

contents() { cgroups_of "$1" | while read -r folder; do cat "$folder/$2"; done; }
cpu_usec() { contents "$1" cpu.stat | awk '$1 == "usage_usec" { n += $2 } END { print n }'; }
processes() { contents "$1" cgroup.procs; }

# Of all its threads and processes.
wake_ups() {
	local pid
	for pid in $(processes "$1"); do cat "/proc/$pid"/task/*/status; done |
		awk '/^voluntary_ctxt_switches/ { n += $2 } END { print n }'
}

# The main process, and the pages that any other has to itself.
resident_kib() {
	local main pid
	main=$(systemctl show --value -p MainPID "$1")
	for pid in $(processes "$1"); do
		if ((pid == main)); then grep ^Rss: "/proc/$pid/smaps_rollup"; else grep ^Private_ "/proc/$pid/smaps_rollup"; fi
	done | awk '{ n += $2 } END { print n }'
}

counters() { echo "$(usec) $(wake_ups "$1") $(cpu_usec "$1")"; }

# measure LABEL SECONDS
measure() {
	local daemon
	local -A before after
	for daemon in "${DAEMONS[@]}"; do before[$daemon]=$(counters "$daemon"); done
	sleep "$2"
	for daemon in "${DAEMONS[@]}"; do after[$daemon]=$(counters "$daemon"); done
	for daemon in "${DAEMONS[@]}"; do
		echo "$1 $daemon ${before[$daemon]} ${after[$daemon]} $(resident_kib "$daemon")"
	done | awk '{ usec = $6 - $3
		printf "| %s | %s | %.1f | %.2f%% | %d |\n", $1, $2, ($7 - $4) * 60e6 / usec, ($8 - $5) * 100 / usec, $9 }' |
		tee -a "$OUT/cost.txt"
}

run_in() { (echo 0 >"$1/cgroup.procs" && exec "${@:2}") & }

# A hundred cgroups with a process each, and a load that keeps all of them under reclaim.
squeeze() {
	local i
	mkdir "$SQUEEZED" "$SQUEEZED"/{load,{1..99}}
	echo +memory >"$SQUEEZED/cgroup.subtree_control"
	for i in {1..99}; do run_in "$SQUEEZED/$i" sleep infinity; done
	echo 80M >"$SQUEEZED/memory.max"
	run_in "$SQUEEZED/load" zswapload --quiet --json /dev/null --size 90M fill mark:file=/tmp/filled run:rate=2000
	wait_for 120 test -e /tmp/filled
	n_cgroups=100
}

# The rest are empty, in groups of a hundred.
add_cgroups() {
	for (( ; n_cgroups < $1; n_cgroups += 100)); do
		mkdir "$CGROUP/test$n_cgroups"{,/{1..99}}
		echo +memory >"$CGROUP/test$n_cgroups/cgroup.subtree_control"
	done
}

# The daemon grows until it has read every new cgroup.
has_caught_up() {
	local status before
	status=/proc/$(systemctl show --value -p MainPID zswapd)/status
	before=$(field "$status" RssAnon)
	sleep 6
	(($(field "$status" RssAnon) - before < 16))
}

# From the last look before a protected service's first refused store, until its writeback is on again.
time_guard() {
	local file=$CGROUP/system.slice/testguarded$1.service/memory.zswap.writeback
	local refusals=/sys/kernel/debug/zswap/reject_compress_fail before count now start value=0 deadline=$((SECONDS + 90))
	start_unit "testguarded$1" -p MemoryHigh=16M zswapload --quiet --json /dev/null --size 32M --random 100 \
		"wait:file=/tmp/go$1" fill sleep
	wait_for 60 grep -q 0 "$file"
	read -r before <"$refusals"
	start=${EPOCHREALTIME/./}
	: >"/tmp/go$1"
	while ((value == 0)); do
		((SECONDS < deadline)) || fail 'the guard did not act'
		read -rt 0.03 -u "$never" || true
		read -r value <"$file"
		now=${EPOCHREALTIME/./}
		read -r count <"$refusals"
		if ((count == before)); then start=$now; fi
	done
	now=${EPOCHREALTIME/./}
	((count > before)) || fail 'the guard let go before any store was refused'
	systemctl stop "testguarded$1"
	echo "$1 cgroups: the guard acted in $(((now - start) / 1000)) ms;" \
		"the latest sample was $(zswapctl metrics | field /dev/stdin zswapd_max_sample_delay_seconds) s late" |
		tee -a "$OUT/guard.txt"
}

exec {never}<> <(:)
mkdir -p /var/lib/prometheus/node-exporter
printf '[cgroup testguarded*.service]\nwriteback = protect\n' >/etc/zswapd.conf
systemctl start "${DAEMONS[@]}"
sleep 5

for step in $PLAN; do
	label=${step%:*}
	if [[ $label != idle ]]; then
		((n_cgroups > 0)) || squeeze
		add_cgroups "$label"
		log "$n_cgroups cgroups are made"
		wait_for 400 has_caught_up
		swapped=$(vmstat_field zswpin)
	fi
	measure "$label" "${step#*:}"
	[[ $label != idle ]] || continue
	assert_num $(($(vmstat_field zswpin) - swapped)) -gt 1000 'the number of pages swapped in meanwhile'
	time_guard "$label"
done
