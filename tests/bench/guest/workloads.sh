# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# shellcheck disable=SC2154 # trial.sh sets seconds, work and scratch
#
# The workloads. A trial's figures come from the phases whose name begins with "measure".
# Sizes are in MiB on the 512 MiB machine; mib scales them to the others.

# For each: its default time in seconds, how many times it spends that, its other seconds, its packages.
# shellcheck disable=SC2034 # the host reads this
declare -A workload_table=(
	[fits]='20 1 10'
	[ballast]='20 1 16'
	[poor]='20 1 7'
	[cache]='20 1 16'
	[starved]='20 1 18'
	[neighbour]='12 2 16'
	[alternating]='15 3 26'
	[incompressible]='15 1 9'
	[quiet]='10 1 4'
	[burst]='15 2 12'
	[redis]='20 1 30 redis-server dict-gcide'
	[build]='0 0 75 gcc make libc6-dev libstb-dev'
	[build-tmpfs]='0 0 80 gcc make libc6-dev libstb-dev'
	[wakings]='6 6 42'
	[guard-random]='0 0 20'
	[guard-turning]='0 0 31'
)

# Without work of its own, an operation would cost a twentieth of a decompression, and every ratio would swell.
run_phase() { echo "run:name=$1,time=$seconds,work=25us"; }

hot_set() { load app --size "$(mib "$1")" --random "$2" fill "$(run_phase measure),hot=$(mib "$3")"; }

workload_fits() { hot_set 700 25 700; }
workload_ballast() { hot_set 800 45 330; }
workload_poor() { hot_set 480 70 480; }
workload_incompressible() { hot_set 500 100 500; }
workload_quiet() { hot_set 150 25 150; }

workload_burst() {
	sleep "$seconds"
	workload_fits
}

# prepare_file MIB
prepare_file() {
	[[ -e $scratch/$1 ]] || zswapload --quiet --file "$scratch/$1" --size "$(mib "$1")" fill >/dev/null
}

# read_file MIB: its first pass is in order, as at the disk's random rate filling the cache would take minutes.
read_file() { load reader --file "$scratch/$1" --mmap verify "$(run_phase measure)"; }

idle_and_reader() {
	start_load idle --size "$(mib 450)" --random 45 fill ready sleep
	read_file "$1"
}

prepare_cache() { prepare_file 300; }
workload_cache() { idle_and_reader 300; }

# The file of "cache" only just fits beside a stock pool. This one does not.
prepare_starved() { prepare_file 335; }
workload_starved() { idle_and_reader 335; }

prepare_alternating() { prepare_cache; }

workload_alternating() {
	start_load app --size "$(mib 700)" fill "$(run_phase measure-1)" ready \
		"wait:file=$work/wake" "$(run_phase measure-3)" "mark:file=$work/asleep"
	read_file 300
	wake ''
}

wake() {
	: >"$work/wake$1"
	zswapload --size 4K "wait:file=$work/asleep$1,time=$limit_seconds" >/dev/null
}

# service_and_batch RANDOM BATCH-MIB ROUND...: a service sleeps through a batch job, and wakes when it has ended.
service_and_batch() {
	local random=$1 batch_mib=$2 round phases=()
	shift 2
	for round; do
		phases+=("wait:file=$work/wake$round" "$(run_phase "measure-$round")" "mark:file=$work/asleep$round")
	done
	start_load app --size "$(mib 200)" --random "$random" fill ready "${phases[@]}"
	for round; do
		load batch --size "$(mib "$batch_mib")" --random "$random" fill "$(run_phase run)"
		mv "$work/batch.json" "$work/batch$round.json"
		wake "$round"
	done
}

workload_neighbour() { service_and_batch 25 700 1; }

# Here the service does not fit a stock pool beside the batch job, so part of it is pushed to disk.
workload_wakings() { service_and_batch 45 550 1 2 3; }

prepare_redis() { [[ -e $scratch/text ]] || zcat /usr/share/dictd/gcide.dict.dz >"$scratch/text"; }

workload_redis() {
	unit redis -p Type=notify redis-server --supervised systemd --port 0 --unixsocket "$work/socket" --save ''
	load app --redis "$work/socket" --text "$scratch/text" --size "$(mib 480)" fill "$(run_phase measure)"
}

# Like files reach their peak of about 45 MiB together.
prepare_build() {
	local i
	mkdir -p "$scratch/build"
	for ((i = 0; i < $(scale 17); i++)); do
		printf '#define STB_IMAGE_IMPLEMENTATION\n#include <stb/stb_image.h>\n' >"$scratch/build/$i.c"
	done
}

workload_build() {
	local sources=("$scratch"/build/*.c) start
	start=$(uptime_seconds)
	# The heap size is the one that gcc picks on any machine with 1 GiB or more.
	unit build --wait make -s -B -j CC=gcc CFLAGS='-g -pipe -w --param ggc-min-heapsize=131072' "${sources[@]/%.c/.o}"
	jq -n --argjson start "$start" --argjson stop "$(uptime_seconds)" --argjson ops ${#sources[@]} \
		'{seconds: ($stop - $start), ops: $ops, ops_per_second: ($ops / ($stop - $start))} as $figures |
		{phases: [$figures + {name: "measure", start_seconds: $start, settled: $figures}]}' >"$work/app.json"
}

prepare_build-tmpfs() { prepare_build; }

workload_build-tmpfs() {
	start_load idle --file /dev/shm/cold --size "$(mib 200)" --random 45 fill ready sleep
	workload_build
}

# Fixed amounts of work, whose time shows what a shield costs before the guard lifts it. The pause lets it rise.
workload_guard-random() { load app --size "$(mib 650)" --random 100 sleep:time=3s fill:name=measure; }

workload_guard-turning() {
	load app --size "$(mib 500)" sleep:time=3s \
		fill:name=measure-1 run:name=measure-2,ops=20000 fill:name=measure-3,random=100
}
