# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # tests/bench/run sets the options, and workloads.sh its table
#
# From a plan to the trials of each lane. A trial is a line: MACHINE WORKLOAD RIVAL REPEAT SECONDS.

# The guest, its MiB of RAM, then what each disk does in a second: requests, bytes.
declare -A machine_table=(
	[slow]='main 512 1000 40000000'
	[fast]='main 512 10000 400000000'
	[small]='main 320 1000 40000000'
	[tiny]='main 224 1000 40000000'
	[large]='main 768 10000 400000000'
	[new]='new 512 1000 40000000'
)
boot_seconds=20

check_row() {
	local machine=$1 workload=$2 seconds=$3 repeats=$4 rival
	[[ -v machine_table[$machine] ]] || usage_error "unknown machine '$machine'"
	[[ -v workload_table[$workload] ]] || usage_error "unknown workload '$workload'"
	[[ $seconds =~ ^(-|[1-9][0-9]*)$ && $repeats =~ ^[1-9][0-9]*$ && $# -gt 4 ]] ||
		usage_error "'$*' is not MACHINE WORKLOAD SECONDS REPEATS RIVAL..."
	for rival in "${@:5}"; do
		[[ $rival =~ ^(off|stock|[1-9][0-9]?S?|zram|naive|zswapd|module|protect)$ ]] ||
			usage_error "unknown rival '$rival'"
	done
}

plan_rows() {
	local machine workload
	if [[ -z ${option[machines]}${option[workloads]}${option[rivals]} ]]; then
		sed 's/#.*//; /^\s*$/d' "${option[plan]}"
		return
	fi
	for machine in ${option[machines]:-slow}; do
		for workload in ${option[workloads]:-fits ballast poor cache neighbour}; do
			echo "$machine $workload - 1 ${option[rivals]:-stock zswapd}"
		done
	done
}

# Adds each trial's estimated time. The rivals' order turns by one with every repeat.
plan_trials() {
	local row seconds usual times fixed repeat i rivals rival
	while read -ra row; do
		check_row "${row[@]}"
		read -r usual times fixed _ <<<"${workload_table[${row[1]}]}"
		seconds=${option[seconds]:-${row[2]/-/$usual}} rivals=("${row[@]:4}")
		for ((repeat = 1; repeat <= ${option[repeats]:-${row[3]}}; repeat++)); do
			for i in "${!rivals[@]}"; do
				rival=${rivals[(i + repeat - 1) % ${#rivals[@]}]}
				[[ -d $out/trials/${row[0]}.${row[1]}.$rival.$repeat ]] ||
					echo "${row[0]} ${row[1]} $rival $repeat $seconds $((seconds * times + fixed))"
			done
		done
	done
}

# Puts a lane's number before each trial. A workload on a machine stays in one guest; the longest go
# first, each to the lane that would end soonest. Early repeats run first, for the sake of a cut-off run.
assign_lanes() {
	awk -v lanes="${option[lanes]}" -v boot=$boot_seconds '
		{ trial[NR] = $0; job[NR] = $1 " " $2; cost[$1 " " $2] += $6 }
		END {
			for (;;) {
				longest = ""
				for (name in cost)
					if (!(name in lane) && (longest == "" || cost[name] > cost[longest]))
						longest = name
				if (longest == "")
					break
				split(longest, words)
				best = 1
				for (i = 1; i <= lanes; i++) {
					end[i] = busy[i] + cost[longest] + ((i, words[1]) in booted ? 0 : boot)
					if (end[i] < end[best])
						best = i
				}
				lane[longest] = best; busy[best] = end[best]; booted[best, words[1]]
			}
			for (i = 1; i <= NR; i++)
				print lane[job[i]], trial[i]
		}' | sort -s -k1,1n -k5,5n
}

estimate_seconds() {
	awk -v boot=$boot_seconds '{ busy[$1] += $7 + (booted[$1, $2]++ ? 0 : boot); if (busy[$1] > most) most = busy[$1] }
		END { print most + 0 }'
}
