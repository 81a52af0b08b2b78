# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # the trial's case sets config
# The rivals. Each starts with zswap off, and its other parameters as the machine has them.

# fix_zswap LIMIT[S][-COMPRESSOR[-ALLOCATOR]]: it does without a shrinker or a choice of allocator that the kernel lacks.
fix_zswap() {
	local limit compressor allocator shrinker=N
	IFS=- read -r limit compressor allocator <<<"$1"
	[[ $limit != *S ]] || shrinker=Y
	[[ -z $allocator ]] || ! has_knob zpool || set_knob zpool "$allocator"
	[[ -z $compressor ]] || set_knob compressor "$compressor"
	! has_knob shrinker_enabled || set_knob shrinker_enabled $shrinker
	set_knob max_pool_percent "${limit%S}"
	set_knob enabled Y
	[[ -z $compressor ]] || assert_eq "$(knob compressor)" "$compressor" 'the compressor'
}

# start_zram [COMPRESSOR]: it is as large as RAM, and ahead of any disk.
start_zram() {
	modprobe zram
	[[ -z ${1-} ]] || echo "$1" >/sys/block/zram0/comp_algorithm
	echo "$(meminfo_kib MemTotal)K" >/sys/block/zram0/disksize
	mkswap -q /dev/zram0
	swapon --discard --priority 100 /dev/zram0
}

# Pop!_OS also keeps a hundredth of RAM free.
start_pop_zram() {
	start_zram zstd
	sysctl -q vm.swappiness=180 vm.page-cluster=0 vm.watermark_boost_factor=0 vm.watermark_scale_factor=125 \
		"vm.min_free_kbytes=$(($(meminfo_kib MemTotal) / 100))"
}

# start_zswapd [SETTING...]
start_zswapd() {
	mkdir -p /run/zswapd.conf.d
	{ printf '%s\n' "$@" "$config" && each_unit print_rule; } >/run/zswapd.conf.d/bench.conf
	systemctl start zswapd
}

print_rule() {
	[[ -z $reclaim ]] || printf '[cgroup %s]\nreclaim = %s\n' "$name" "$reclaim"
	[[ $writeback != protect ]] || printf '[cgroup %s]\nwriteback = protect\n' "$name"
}

start_rival() {
	case $1 in
	off) ;;
	stock) set_knob enabled Y ;;
	zram) start_zram ;;
	zram-only)
		swapoff "$SWAP_DEVICE"
		start_zram
		;;
	pop) start_pop_zram ;;
	zswapd) set_knob enabled Y && start_zswapd ;;
	module)
		modprobe zswapmon
		start_rival zswapd
		;;
	*-auto) fix_zswap "${1%-auto}" && start_zswapd 'compressor = auto' 'shrinker_enabled = no' "max_pool_percent = ${1%%-*}" ;;
	*) fix_zswap "$1" ;;
	esac
}
