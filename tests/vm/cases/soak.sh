# SPDX-License-Identifier: GPL-2.0-or-later
# Twenty minutes of shifting load, cgroup churn, reloads and queries: memory and descriptors stay flat.
# tier: long
# long because: it costs seven minutes of CPU
# clock: virtual
# shift: 3
# timeout: 2600

# shellcheck source=tests/vm/cases/lib/faults.sh
. "$SRC/tests/vm/cases/lib/faults.sh"

DURATION=${SOAK_SECONDS:-1200}

# Each round ends in the same state, so that its figures compare with any other's.
round() {
	local randoms=(10 45 100) modes=(auto protect always never)
	local random=${randoms[$1 % 3]} mode=${modes[$1 % 4]}

	[[ $random$mode != 100never ]] || mode=auto # it would hang, as the manual warns
	mkdir "$CGROUP/system.slice/test$1-"{1..20}
	zswapctl writeback "testround$1.service" "$mode" &>/dev/null
	systemd-run --quiet --wait --collect --unit="testround$1" -p MemoryHigh=$((20 + $1 % 3 * 2))M \
		zswapload --quiet --json /dev/null --size 28M --random "$random" \
		fill run:rate=300,time=6s sleep:time=4s run:hot=8M,rate=300,time=4s verify
	zswapctl auto "testround$1.service" >/dev/null
	rmdir "$CGROUP/system.slice/test$1-"*
	if (($1 % 2)); then rmmod zswapmon; else modprobe zswapmon; fi
	assert_steers "$pid"
	zswapctl history >/dev/null
	zswapctl metrics >/dev/null
	sleep 8
}

# sorted COLUMN QUARTER
sorted() {
	awk -v column="$1" -v from=$((DURATION * ($2 - 1) / 4)) -v to=$((DURATION * $2 / 4)) \
		'$1 > from && $1 <= to { print $column }' "$OUT/soak.txt" | sort -n
}

least() { sorted "$@" | sed -n 1p; }
peak() { sorted "$@" | tail -1; }

mkdir -p /var/lib/prometheus/node-exporter
begin
pid=$(daemon_pid)

# The history keeps 100 decisions, and the heap grows with the longest answer so far. Start with both full.
for _ in {1..100}; do
	threshold=$((threshold % 80 + 1))
	configure
	zswapctl reload >/dev/null
done
assert_json "$(zswapctl history --json)" '.decisions | length == 100'

# Each thread takes about 40 KiB when it first runs. The last one to run writes this file, after a quarter of an hour.
sleep 900
wait_for 120 test -e /var/lib/zswapd/learned

start=$SECONDS
: >"$OUT/soak.txt"
for ((n = 0; SECONDS - start < DURATION; n++)); do
	round "$n"
	echo "$((SECONDS - start)) $(anon_kib "$pid") $(count_fds "$pid") $(count_watches "$pid")" | tee -a "$OUT/soak.txt"
done

log "$n rounds, $(metric zswapd_samples_total) samples, $(major_faults "$pid") major faults"
# malloc() keeps up to 128 KiB that an answer has freed, so a leak shows best in the troughs.
assert_num "$(least 2 4)" -le $(($(least 2 2) + 32)) "the last quarter's anonymous memory in KiB"
# The files of a cgroup that has just been busy stay open for a few samples.
assert_num "$(peak 3 4)" -le $(($(peak 3 2) + 10)) "the last quarter's descriptor count"
assert_num "$(peak 4 4)" -le $(($(peak 4 2) + 22)) "the last quarter's count of inotify watches"

finish
