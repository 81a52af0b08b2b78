# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # it shares variables with the files beside it and tests/bench/run
#
# One trial: a workload under a rival, from an empty pool and an empty page cache. Its files gather
# in RAM, and go to the host when it is over.

work=/run/bench
scratch=/data
limit_seconds=240

# The kernel and an idle Debian take about 100 MiB of any machine.
scale() { echo $(($1 * (memory_mib - 100) / 412)); }
mib() { echo "$(scale "$1")M"; }

uptime_seconds() { cut -d ' ' -f 1 /proc/uptime; }

unit() {
	echo "$1" >>"$work/units"
	systemd-run --quiet --collect --unit "$1" -p IOAccounting=yes -p RuntimeMaxSec=$limit_seconds \
		-p TimeoutStartSec=$limit_seconds -p StandardError="append:$work/errors" "${@:2}"
}

load() { unit "$1" --wait zswapload --quiet --tail "$tail_seconds" --json "$work/$1.json" "${@:2}"; }

# Returns at the load's "ready" phase.
start_load() { unit "$1" -p Type=notify zswapload --quiet --tail "$tail_seconds" --json "$work/$1.json" "${@:2}"; }

run_sampler() {
	local app=/sys/fs/cgroup/system.slice/app.service disk=/sys/block/${SWAP_DEVICE##*/} debug=/sys/kernel/debug/zswap
	exec zswapsample 250ms "$ZSWAP" \
		cap="$ZSWAP/max_pool_percent" threshold="$ZSWAP/accept_threshold_percent" \
		shrinker="$ZSWAP/shrinker_enabled" \
		free_kib=/proc/meminfo:MemFree file_kib=/proc/meminfo:Cached \
		pool_kib=/proc/meminfo:Zswap stored_kib=/proc/meminfo:Zswapped \
		zswpin=/proc/vmstat:zswpin zswpout=/proc/vmstat:zswpout zswpwb=/proc/vmstat:zswpwb \
		pswpin=/proc/vmstat:pswpin pswpout=/proc/vmstat:pswpout oom_kills=/proc/vmstat:oom_kill \
		file_refaults=/proc/vmstat:workingset_refault_file anon_refaults=/proc/vmstat:workingset_refault_anon \
		"reads=$disk/stat:#1" "read_sectors=$disk/stat:#3" "read_msec=$disk/stat:#4" "write_sectors=$disk/stat:#7" \
		stall_usec=/proc/pressure/memory:total kernel_ticks='/proc/stat:#4' \
		pool_limit_hits=$debug/pool_limit_hit rejects=$debug/reject_compress_fail \
		app_writeback=$app/memory.zswap.writeback app_pool_bytes=$app/memory.zswap.current \
		app_disk_in_bytes="$app/io.stat:$(<"$disk/dev") rbytes" app_disk_out_bytes="$app/io.stat:$(<"$disk/dev") wbytes" \
		>"$work/series.tsv"
}

# trial NAME WORKLOAD RIVAL SECONDS
trial() {
	local name=$1 workload=$2 rival=$3 seconds=$4 sampler units
	mkdir "$work"
	if declare -F "prepare_$workload" >/dev/null; then "prepare_$workload"; fi
	prepare_rival "$rival"
	sync
	echo 1 >/proc/sys/vm/drop_caches

	run_sampler &
	sampler=$!
	start_rival "$rival"
	# In the background, or the shell would ignore errors inside the workload.
	"workload_$workload" &
	wait $! || : >"$work/failed"
	kill "$sampler"

	mapfile -t units <"$work/units"
	systemctl stop zswapd "${units[@]}" 2>/dev/null || true # some have ended already
	finish_rival "$rival"
	rm -f /dev/shm/cold "$work"/{units,socket,wake*,asleep*}
	cp -r "$work" "$OUT/$name.part"
	mv "$OUT/$name.part" "$OUT/$name.done"
	rm -r "$work"
}

# set_up RECORD EXTRA-CONFIG
set_up() {
	local draft=$OUT/draft-$SRANDOM
	mkdir -p /run/zswapd.conf.d /run/systemd/system/zswapd.service.d
	echo "$2" >/run/zswapd.conf.d/extra.conf
	printf '[Unit]\nStartLimitIntervalSec=0\n' >/run/systemd/system/zswapd.service.d/bench.conf
	if [[ $1 == yes ]]; then
		printf '[Service]\nReadWritePaths=%s\nExecStart=\nExecStart=%s --record %s/trace\n' \
			"$work" "$(command -v zswapd)" "$work" >>/run/systemd/system/zswapd.service.d/bench.conf
	fi
	systemctl daemon-reload
	jq -n --arg kernel "$(uname -r)" --arg compressor "$(knob compressor)" \
		--arg accelerator "$(systemd-detect-virt)" '{$kernel, $compressor, $accelerator}' >"$draft"
	mv "$draft" "$OUT/guest-$GUEST.json" # both lanes write it
}
