# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154 # it shares variables with trials.sh
# Reads and checks scenarios and machines. tests/bench/scenarios/README has the format.

# Microseconds of latency, IOPS, MB a second, and 1 if it spins: round figures for each kind, at real speed.
declare -A disks=([nvme]='80 200000 1500 0' [sata]='150 40000 450 0' [cloud]='600 3000 125 0' [sd]='500 1500 25 0'
	[hdd]='0 150 150 1')

declare -A machine_patterns=([guest]='old|main|new' [mem]='[1-9][0-9]{2,4}' [cpus]='[1-8]' [mips]='[1-9][0-9]{2,3}'
	[shift]='[0-4]' [stretch]='[1-9]' [disk]='nvme|sata|cloud|sd|hdd' [mglru]='y|n' [thp]='always|madvise|never'
	[swappiness]='200|1?[0-9]?[0-9]')
machine_defaults='guest=main mem=192 cpus=1 mips=3000 shift=4 stretch=1 disk=nvme mglru=y thp=never swappiness=60'

positive='[1-9][0-9]*' percent='100|[1-9]?[0-9]' slice_name='[a-z]+(-[a-z]+)*'
declare -A unit_patterns=([size]=$positive [hot]=$positive [pages]="python|perl|$percent" [start]="0|$positive"
	[wake]=$positive [for]=$positive [every]=$positive [rate]=$positive [write]=$percent
	[min]=$positive [low]=$positive [high]=$positive [max]=$positive [swap]="0|$positive" [then]="$positive@$positive"
	[in]=$slice_name [reclaim]='cold|none' [writeback]='off|protect')
declare -A slice_patterns=([min]=$positive [low]=$positive [high]=$positive [max]=$positive [swap]="0|$positive" [oomd]=$positive)

# read_keys WHERE PATTERNS-ARRAY VALUES-ARRAY KEY=VALUE...
read_keys() {
	local -n patterns=$2 values=$3
	local word key
	for word in "${@:4}"; do
		key=${word%%=*}
		[[ $word == ?*=* && ${patterns[$key]-} ]] || die "$1: unknown key '$word'; there are: ${!patterns[*]}"
		[[ ${word#*=} =~ ^(${patterns[$key]})$ ]] || die "$1: bad value in '$word': it must match ${patterns[$key]}"
		values["$key"]=${word#*=}
	done
}

# check_unit WHERE KIND NAME KEY=VALUE...
check_unit() {
	local -A keys=()
	[[ ${3-} =~ ^[a-z][a-z0-9]*$ ]] || die "$1: give the $2 a name of small letters and digits"
	[[ " $unit_names " != *" $3 "* ]] || die "$1: two units are named $3: rename one"
	read_keys "$1" unit_patterns keys "${@:4}"
	[[ -v keys[size] ]] || die "$1: $3 needs size=, in percent of the free RAM"
	((${keys[hot]-0} <= keys[size])) || die "$1: hot= is more than size=: lower it"
	[[ ! -v keys[every] ]] || ((${keys[for]-${keys[every]}} < keys[every])) || die "$1: every= needs a shorter for="
	[[ ! -v keys[in] || " $slice_names " == *" ${keys[in]} "* ]] || die "$1: add a line 'slice ${keys[in]}' before this one"
	unit_names+=" $3"
}

# check_slice WHERE NAME KEY=VALUE...
check_slice() {
	local -A keys=()
	[[ ${2-} =~ ^$slice_name$ ]] || die "$1: give the slice a name of small letters, such as outer or outer-inner"
	read_keys "$1" slice_patterns keys "${@:3}"
	slice_names+=" $2"
}

# read_scenario FILE: sets seconds, units, slices, and own_machine if it has one.
read_scenario() {
	local words line=0 unit_names='' slice_names=''
	seconds='' units=() slices=() own_machine=''
	while read -ra words; do
		line=$((line + 1))
		case ${words[0]-#} in
		'#'*) ;;
		seconds) seconds=${words[*]:1} ;;
		machine) own_machine=${words[*]:1} ;;
		slice)
			check_slice "$1:$line" "${words[@]:1}"
			slices+=("${words[*]:1}")
			;;
		service | idle | batch | reader | backup | redis | sqlite | compile)
			check_unit "$1:$line" "${words[@]}"
			units+=("${words[*]}")
			;;
		*) die "$1:$line: unknown word '${words[0]}'; tests/bench/scenarios/README has the format" ;;
		esac
	done < <(cat "$1" && echo)
	if [[ ! $seconds =~ ^$positive$ ]] || ((seconds > 14400)); then die "$1 needs a line such as 'seconds 180', up to 14400"; fi
	grep -qvE '^(idle |backup |$)' < <(printf '%s\n' "${units[@]}") || die "$1 has no unit whose work is measured: add a service"
}

# read_machine NAME: fills the array `spec`. The name "own" is the machine of the scenario that was read last.
read_machine() {
	local line=$own_machine words
	if [[ $1 != own ]]; then
		line=$(awk -v name="$1" '$1 == name { $1 = ""; print; found = 1 } END { exit !found }' "$here/machines") ||
			die "no machine '$1': tests/bench/machines lists them"
	fi
	declare -gA spec=()
	read -ra words <<<"$machine_defaults $line"
	read_keys "machine $1" machine_patterns spec "${words[@]}"
}

find_scenario() {
	if [[ -f $here/scenarios/$1 ]]; then
		echo "$here/scenarios/$1"
	elif [[ -f $1 ]]; then
		realpath "$1"
	else
		die "no scenario '$1': give a name from tests/bench/scenarios, or a path"
	fi
}

usual_machine() { if grep -q '^machine ' "$1"; then echo own; else echo nvme; fi; }
