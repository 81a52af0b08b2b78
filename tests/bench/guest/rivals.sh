# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # the trial's case sets config
# The rivals. The guest's reset has put zswap's parameters back to the kernel's defaults.

# fix_zswap LIMIT[S][-COMPRESSOR]
fix_zswap() {
	local limit=${1%-*} shrinker=N
	[[ $limit != *S ]] || shrinker=Y
	set_knob enabled Y
	set_knob max_pool_percent "${limit%S}"
	if has_knob shrinker_enabled; then
		set_knob shrinker_enabled $shrinker
	elif [[ $shrinker == Y ]]; then
		skip 'this kernel has no shrinker'
	fi
	[[ $1 == *-* ]] || return 0
	set_knob compressor "${1#*-}"
	assert_eq "$(knob compressor)" "${1#*-}" 'the compressor'
}

# As Fedora has it: as large as RAM, and ahead of any disk.
start_zram() {
	modprobe zram
	echo "$(meminfo_kib MemTotal)K" >/sys/block/zram0/disksize
	mkswap -q /dev/zram0
	swapon --priority 100 /dev/zram0
}

# start_zswapd ZSWAP-AT-FIRST [SETTING...]
start_zswapd() {
	fix_zswap "$1"
	mkdir -p /run/zswapd.conf.d
	{ printf '%s\n' "${@:2}" "$config" && each_unit print_rule; } >/run/zswapd.conf.d/bench.conf
	systemctl start zswapd
}

print_rule() {
	[[ -z $reclaim ]] || printf '[cgroup %s]\nreclaim = %s\n' "$name" "$reclaim"
	[[ $writeback != protect ]] || printf '[cgroup %s]\nwriteback = protect\n' "$name"
}

start_rival() {
	case $1 in
	off) ;;
	stock) fix_zswap 20 ;;
	zram) start_zram ;;
	zswapd) start_zswapd 20 ;;
	module) modprobe zswapmon && start_zswapd 20 ;;
	*-auto) start_zswapd "${1%-auto}" 'compressor = auto' 'shrinker_enabled = no' "max_pool_percent = ${1%%-*}" ;;
	*) fix_zswap "$1" ;;
	esac
}
