# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154 # it shares variables with units.sh and the trial's case
# One trial: a scenario under a rival, on a machine that has just booted.

results=/var/tmp/results
# What an idle system leaves, near enough. Measuring it would give each trial other sizes.
room_kib=$(($(meminfo_kib MemTotal) * 98 / 100 - 30 * 1024))
file_bytes=0
# By unit: where its pages begin in the file, its cgroup, that of its server, and whether it runs a command.
declare -A offset cgroups servers commands

# limit_disks IOPS BPS LATENCY: on the real clock QEMU has done it.
limit_disks() {
	local folder=/sys/module/simdisk/parameters
	[[ $CLOCK == virtual ]] || return 0
	echo "$1,$1,$1" >$folder/iops
	echo "$2,$2,$2" >$folder/bps
	echo "$3,$3,$3" >$folder/latency_us
	echo "$partitions" >$folder/partitions
}

set_up_machine() {
	local disk line words
	# The kernel picks its way of using a swap disk at swapon.
	swapoff "$SWAP_DEVICE"
	for disk in /sys/block/vd?; do echo "$rotational" >"$disk/queue/rotational"; done
	mkswap -q "$SWAP_DEVICE" $((swap_mib * 1024))
	swapon "$SWAP_DEVICE"
	[[ $mglru == kernel ]] || echo "$mglru" >/sys/kernel/mm/lru_gen/enabled
	[[ $thp == kernel ]] || echo "$thp" >/sys/kernel/mm/transparent_hugepage/enabled
	! has_knob shrinker_enabled || set_knob shrinker_enabled "$shrinker"
	set_knob compressor "$compressor"
	echo "$swappiness" >/proc/sys/vm/swappiness
	for line in "${slices[@]}"; do
		read -ra words <<<"$line"
		start_slice "${words[@]}"
	done
}

count_kills() { echo $(($(vmstat_field oom_kill) + $(journal_of systemd-oomd | grep -c '^Killed ' || true))); }

add_column() { columns+=("unit_$name=${servers[$name]:-${cgroups[$name]}}/memory.current"); }

start_sampler() {
	local disk=/sys/block/${SWAP_DEVICE##*/} columns=()
	each_unit add_column
	zswapsample $((seconds * stretch > 900 ? 10 : 3))s "$ZSWAP" \
		limit="$ZSWAP/max_pool_percent" shrinker="$ZSWAP/shrinker_enabled" \
		free_kib=/proc/meminfo:MemFree file_kib=/proc/meminfo:Cached \
		pool_kib=/proc/meminfo:Zswap stored_kib=/proc/meminfo:Zswapped \
		zswpin=/proc/vmstat:zswpin zswpout=/proc/vmstat:zswpout zswpwb=/proc/vmstat:zswpwb \
		pswpin=/proc/vmstat:pswpin pswpout=/proc/vmstat:pswpout file_refaults=/proc/vmstat:workingset_refault_file \
		"read_sectors=$disk/stat:#3" "write_sectors=$disk/stat:#7" stall_usec=/proc/pressure/memory:total "${columns[@]}" >"$results/series.tsv" &
	sampler=$!
	echo -1000 >"/proc/$sampler/oom_score_adj"
}

read_clock() { IFS=. read -r now _ </proc/uptime; }

# Without a fork, which would take memory from the loads.
pause() { read -rt "$1" <>never || true; }

# Where some units have a fixed amount of work, the trial ends when they have done it.
has_work_left() {
	local name
	for name in "${finite[@]}"; do [[ ! -d ${cgroups[$name]} ]] || return 0; done
	((${#finite[@]} == 0))
}

await_end() {
	while read_clock && ((now <= begin + seconds * stretch)) && has_work_left; do pause 3; done
}

# With the disks at full speed again, a load soon ends the operation that it was in.
stop_load() {
	[[ -d ${cgroups[$name]} ]] || return 0
	systemctl kill --kill-whom=main "$name" 2>/dev/null || true
	[[ -z ${commands[$name]-} ]] || systemctl stop "$name" 2>/dev/null || true
	while [[ -d ${cgroups[$name]} ]]; do pause 0.5; done
}

# The settings that the kernel may have chosen by itself, as the trial begins.
describe_kernel() {
	local allocator=zsmalloc
	! has_knob zpool || allocator=$(knob zpool)
	[[ $(</sys/kernel/mm/transparent_hugepage/enabled) =~ \[(.*)\] ]]
	echo "thp=${BASH_REMATCH[1]} mglru=$(</sys/kernel/mm/lru_gen/enabled) allocator=$allocator"
}

ask_daemon() {
	zswapctl status >$results/status
	zswapctl report >$results/report
	zswapctl report --json >$results/report.json
	zswapctl metrics >$results/metrics
	busctl --json=short call org.zswapd.Daemon1 /org/zswapd/Daemon1 org.zswapd.Daemon1 GetRecord >$results/open
	cp /var/lib/zswapd/record $results || true
}

# trial NAME RIVAL
trial() {
	local now begin sampler kills settings daemon=''
	mkdir $results
	mkfifo never
	echo -1000 >/proc/self/oom_score_adj
	set_up_machine
	settings=$(describe_kernel)
	each_unit prepare_unit
	sync
	echo 3 >/proc/sys/vm/drop_caches
	echo 1 >/proc/sys/vm/compact_memory
	start_rival "$2"
	[[ ! -d /run/zswapd.conf.d ]] || daemon=$(systemctl show --value -p InvocationID zswapd)
	kills=$(count_kills)

	read_clock
	begin=$((now + 10 + 5 * ${#units[@]}))
	each_unit start_load
	start_sampler
	limit_disks "$iops" "$bps" "$latency_usec"
	read_clock
	assert_num "$now" -lt "$begin" 'the time when the loads were ready'
	await_end
	limit_disks 0 0 0

	kill "$sampler"
	[[ -z $daemon ]] || ask_daemon
	each_unit stop_load
	if [[ -n $daemon ]]; then
		assert systemctl is-active --quiet zswapd
		assert_eq "$(systemctl show --value -p InvocationID zswapd)" "$daemon" "zswapd's run"
		journalctl -q -u zswapd -o short-monotonic --no-hostname >$results/zswapd.log
	fi
	dmesg | grep -E 'invoked oom-killer|Killed process' >$results/kills || true
	printf '{"begin": %d, "room_kib": %d, "kills": %d, "kernel": "%s", "settings": "%s"}\n' \
		"$begin" "$room_kib" $(($(count_kills) - kills)) "$(uname -r)" "$settings" >$results/facts
	cp -r $results "$OUT/$1"
}
