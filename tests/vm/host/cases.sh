# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # top and the run's options come from tests/vm/run
# Reads the header lines of cases.

declare -A defaults=([guests]=main [tier]=ci [timeout]=120 [boot]=shared [mem]=512 [cpus]=1 [swap]=2048 [data]=0
	[iops]=1000 [bps]=40000000 [cmdline]='' [packages]='' [install]=tree [clock]=real [shift]=1 [latency]=0
	[setup]='')
machine_keys=(mem cpus swap data iops bps cmdline packages install clock shift latency setup)

# check_setting KEY VALUE WHERE
check_setting() {
	local pattern='[1-9][0-9]*' wanted='a number above 0'
	case $1 in
	guests) pattern='((old|main|new) ?)+' wanted='some of old, main and new' ;;
	tier) pattern='ci|long' wanted='ci or long' ;;
	boot) pattern='shared|own|copy' wanted='shared, own or copy' ;;
	install) pattern='tree|debs|rpms|image' wanted='tree, debs, rpms or image' ;;
	clock) pattern='real|virtual' wanted='real or virtual' ;;
	shift) pattern='[0-6]' wanted='0 to 6' ;;
	data | iops | bps | latency) pattern='0|[1-9][0-9]*' wanted='a number' ;;
	setup) [[ -f $2/run ]] && return || pattern='' wanted='a folder with a script named run' ;;
	cmdline | packages) return ;;
	esac
	[[ $2 =~ ^($pattern)$ ]] || die "$3: $1 is '$2', but must be $wanted"
}

# read_case FILE: fills the array `machine` from the defaults, then the opening comment, then the flags.
read_case() {
	local key line where=$1
	declare -gA machine=()
	for key in "${!defaults[@]}"; do machine[$key]=${defaults[$key]}; done
	while IFS= read -r line && [[ $line == '#'* || -z $line ]]; do
		[[ $line =~ ^#\ ([a-z]+):\ +(.*[^ ])\ *$ ]] || continue
		key=${BASH_REMATCH[1]}
		[[ -v defaults[$key] ]] || die "$where: unknown header '$key'; there are: ${!defaults[*]}"
		machine[$key]=${BASH_REMATCH[2]}
		check_setting "$key" "${machine[$key]}" "$where"
	done <"$1"
	for key in "${!flags[@]}"; do machine[$key]=${flags[$key]}; done
	if [[ ${machine[clock]} == real ]]; then
		[[ ${machine[boot]} != copy ]] || machine[boot]=own
		return
	fi
	for key in swap data; do
		(((machine[$key] & (machine[$key] - 1)) == 0)) ||
			die "$where: $key is ${machine[$key]}, but on the virtual clock it must be a power of two"
	done
}

case_name() { basename "$1" .sh; }

find_case() {
	if [[ -f $top/tests/vm/cases/$1.sh ]]; then
		echo "$top/tests/vm/cases/$1.sh"
	elif [[ -f $1 ]]; then
		realpath "$1"
	else
		die "no case '$1': give a name from tests/vm/cases, or a path"
	fi
}

# cases_of_tier TIER: those that name this guest.
cases_of_tier() {
	local file
	for file in "$top"/tests/vm/cases/*.sh; do
		read_case "$file"
		if [[ ${machine[tier]} == "$1" && " ${machine[guests]} " == *" $guest "* ]]; then echo "$file"; fi
	done
}

# Cases that give the same answer can share a boot.
boot_key() {
	local key
	read_case "$1"
	for key in "${machine_keys[@]}"; do printf '%s|' "${machine[$key]}"; done
	if [[ ${machine[boot]} == own ]]; then echo "$1"; else echo "${machine[boot]}"; fi
}
