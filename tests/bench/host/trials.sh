# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # scenario.sh sets what it reads
#
# Runs trials, each as a guest case. A trial is kept under a digest of all that it depends on, so a rival's runs
# once, and zswapd's again only when the product has changed. Real-clock trials depend on the host, and stay with their run.

shopt -s extglob
here=$top/tests/bench
. "$top/tools/packages.sh"
. "$top/tests/vm/host/images.sh"
. "$top/tests/bench/host/scenario.sh"

real_programs=(dict-gcide gcc libc6-dev libstb-dev make python3 redis-server sqlite3)
clock=virtual config=''

# take_option --NAME VALUE: sets the variable NAME.
take_option() {
	(($# == 2)) || usage_error "$1 needs a value"
	case $1 in
	--out) out=$(realpath -m "$2") ;;
	--config)
		[[ -f $2 && -r $2 ]] || usage_error "cannot read $2"
		config=$(<"$2")
		;;
	*) printf -v "${1#--}" %s "$2" ;;
	esac
}

# combine MACHINES RIVALS REPEATS SCENARIO-FILE: the lines for run_trials.
combine() {
	local machine rival repeat
	for machine in ${1//,/ }; do
		for rival in ${2//,/ }; do
			for ((repeat = 1; repeat <= $3; repeat++)); do echo "$machine $rival $repeat $4"; done
		done
	done
}

make_heaps() { "$top/tests/vm/run" --out "$1" --packages "${real_programs[*]}" "$here/guest/heaps.sh"; }

# Comments change no result.
code_digest() { cat "$@" | grep -vE '^\s*(#( |$)|/\*| \*|$)' | digest; }

heaps_folder() { cached heaps make_heaps "$(code_digest "$here/guest/heaps.sh")" </dev/null; }

power_of_two() {
	local power=1
	while ((power < $1)); do power=$((power * 2)); done
	echo $power
}

check_rival() {
	[[ $1 =~ ^(off|stock|zram|zswapd|module|[1-9][0-9]?S?(-(lzo|lz4|zstd)(-auto)?)?)$ ]] ||
		die "no rival '$1': use off, stock, zram, zswapd, module, or a limit such as 50, 50S, 50S-zstd or 75-lzo-auto"
}

# The trial's case, but for its last line. The disk is slowed as much as the CPU, which keeps their proportion.
describe_trial() {
	local latency iops megabytes rotational slowdown=$((spec[mips] << spec[shift])) room packages=()
	read -r latency iops megabytes rotational <<<"${disks[${spec[disk]}]}"
	room=$(power_of_two $((3 * spec[mem])))
	printf '# %s\n' "clock: $clock" "shift: ${spec[shift]}" "mem: ${spec[mem]}" "cpus: ${spec[cpus]}" "swap: $room" \
		"data: $room" "timeout: $((seconds * spec[stretch] + 600))"
	if [[ $clock == real ]]; then
		printf '# %s\n' "iops: $iops" "bps: ${megabytes}000000"
	else
		printf '# %s\n' 'iops: 0' 'bps: 0'
	fi
	[[ ! " ${units[*]}" =~ \ (redis|sqlite|compile)\  ]] || packages+=("${real_programs[@]}")
	[[ ${slices[*]} != *oomd=* ]] || packages+=(systemd-oomd)
	((${#packages[@]} == 0)) || echo "# packages: ${packages[*]}"
	# How many huge pages a load gets depends on what ran before it.
	[[ ${spec[thp]} == never ]] || echo '# boot: own'
	echo "iops=$((iops * 1000 / slowdown)) bps=$((megabytes * 10 ** 9 / slowdown)) latency_usec=$((latency * slowdown / 1000))"
	echo "rotational=$rotational mglru=${spec[mglru]} thp=${spec[thp]} seconds=$seconds stretch=${spec[stretch]}"
	echo "swappiness=${spec[swappiness]} slices=(${slices[*]@Q}) units=(${units[*]@Q})"
}

# plan_trial MACHINE SCENARIO-FILE RIVAL REPEAT: links $out/trials/NAME to its place in the cache, and writes
# its case if nothing is there yet.
plan_trial() {
	local name=$1.${2##*/}.$3.$4 description key product=''
	read_scenario "$2"
	read_machine "$1"
	check_rival "$3"
	[[ -v kernels[${spec[guest]}] ]] || kernels[${spec[guest]}]=$(kernel_of "${spec[guest]}")
	description=$(describe_trial)
	[[ $3 != @(zswapd|module|*-auto) ]] || product=$product_digest$config
	key=$(echo "$description $3 $4 ${kernels[${spec[guest]}]##*/} $rig_digest $product" | digest)
	if [[ $clock == virtual ]]; then key=$cache/trials/$key; else key=$out/trials/.$key; fi
	ln -sfn "$key" "$out/trials/$name"
	jq -nc --arg machine "$1" --arg scenario "${2##*/}" --arg rival "$3" --argjson repeat "$4" --arg name "$name" \
		--argjson seconds "$seconds" --argjson stretch "${spec[stretch]}" '$ARGS.named + {units: $ARGS.positional}' \
		--args "${units[@]}" >>"$scratch/plan"
	[[ ! -d $key ]] || return 0
	mkdir -p "$scratch/cases/${spec[guest]}"
	printf '%s\n' "$description" "config=${config@Q}" ". \$SRC/tests/bench/guest/"{rivals,units,trial}.sh "trial ${name@Q} $3" \
		>"$scratch/cases/${spec[guest]}/$name.sh"
}

# Reads the runner's output, and keeps each trial as soon as it has ended.
keep_trials() {
	local line name
	while IFS= read -r line; do
		echo "$line" >>"$out/guests.log"
		[[ $line =~ ^(PASS|FAIL|SKIP)\ [a-z]+/([^ ]+)\ (.*) ]] || continue
		name=${BASH_REMATCH[2]}
		say "$name ${BASH_REMATCH[3]}"
		# Another run may have got there first.
		[[ $line != PASS* || -d $out/trials/$name ]] || mv -T "$scratch/out/$name" "$(readlink "$out/trials/$name")"
	done
}

# run_lanes GUEST CASE...: on the virtual clock, a guest for each core.
run_lanes() {
	local lanes=1 lane i part
	[[ $clock == real ]] || lanes=$(nproc)
	for ((lane = 0; lane < lanes && lane < $# - 1; lane++)); do
		part=()
		for ((i = lane + 2; i <= $#; i += lanes)); do part+=("${!i}"); done
		{ "$top/tests/vm/run" --quiet --guest "$1" --share "$heaps" --out "$scratch/out" "${part[@]}" || true; } | keep_trials &
	done
	wait
}

# Prints a line of results for each trial of the plan. One that did not reach its end has only its name.
read_trials() {
	local plan dir
	while read -r plan; do
		[[ $plan =~ \"name\":\"([^\"]*) ]]
		dir=$out/trials/${BASH_REMATCH[1]}
		if [[ -d $dir ]]; then
			jq -nc -L "$here" -f "$here/trial.jq" --argjson plan "$plan" --slurpfile facts "$dir/facts" \
				--rawfile series "$dir/series.tsv" "$dir"/*.json </dev/null
		else
			jq -c '{machine, scenario, rival, repeat, failed: true}' <<<"$plan"
		fi
	done <"$scratch/plan"
}

# run_trials: for each line "MACHINE RIVAL REPEAT SCENARIO-FILE" on standard input. Writes $out/results.jsonl.
run_trials() (
	local machine scenario rival repeat heaps rig_digest product_digest dir cases
	local -A kernels=()
	shopt -s nullglob
	need_packages "${vm_packages[@]}" </dev/null
	mkdir -p "$cache/trials" "$out/trials"
	# Not local: the trap runs after the function has returned.
	scratch=$(mktemp -d "$cache/bench.XXXXXX")
	trap 'rm -rf "$scratch"' EXIT
	heaps=$(heaps_folder)
	rig_digest=$(cat "$heaps"/{python,perl} | digest)$(code_digest "$here"/guest/{rivals,units,trial}.sh \
		"$top"/tests/vm/simdisk/simdisk.c "$top"/tests/load/!(test-*).[ch])
	product_digest=$(find "$top"/{src,kmod,units} -type f -print0 | LC_ALL=C sort -z | xargs -0 cat | digest)
	while read -r machine rival repeat scenario; do plan_trial "$machine" "$scenario" "$rival" "$repeat"; done < <(awk '!seen[$0]++')

	cases=("$scratch"/cases/*/*.sh)
	say "$(wc -l <"$scratch/plan") trials, of which ${#cases[@]} are not known yet; the results go to $out"
	for dir in "$scratch"/cases/*; do run_lanes "${dir##*/}" "$dir"/*.sh; done
	read_trials >"$out/results.jsonl"
)
