# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The guest's part of tests/bench/module-cost. Leaves each pair's rates in $OUT/module-cost.txt.
# clock: virtual
# shift: 2
# timeout: 3600
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

# Without a new process, which would take CPU time from the load.
read_clock_and_loads() {
	[[ $(</proc/vmstat) =~ zswpin\ ([0-9]+) ]]
	loads=${BASH_REMATCH[1]} usec=${EPOCHREALTIME/./}
}

pause() { read -rt "$1" <>never || true; }

# slice with|without: sets rate[$1], in pages a second.
slice() {
	local first_loads first_usec
	if [[ $1 == with ]]; then
		modprobe zswapmon "without=${WITHOUT:-0}"
	elif [[ -d /sys/module/zswapmon ]]; then
		rmmod zswapmon
	fi
	pause 0.5
	read_clock_and_loads
	first_loads=$loads first_usec=$usec
	pause 2
	read_clock_and_loads
	rate[$1]=$(((loads - first_loads) * 1000000 / (usec - first_usec)))
}

declare -A rate
mkfifo never
set_knob enabled 1
set_knob max_pool_percent 50
# As deep as a service's cgroup, since each level has counters.
new_cgroup outer
new_cgroup outer/load 96M
pages=(--random 25)
[[ ! -d $SHARE ]] || pages=(--text "$SHARE/python")
in_cgroup outer/load zswapload --quiet --size 160M "${pages[@]}" fill run:time=3s mark:file=warm run &
wait_for 120 test -e warm
disk_in=$(vmstat_field pswpin)

for ((pair = 0; pair < ${PAIRS:-10}; pair++)); do
	if ((pair % 2)); then order=(with without); else order=(without with); fi
	slice "${order[0]}"
	slice "${order[1]}"
	echo "${rate[without]} ${rate[with]}"
done >rates
cp rates "$OUT/module-cost.txt"

assert_num $(($(vmstat_field pswpin) - disk_in)) -lt 1000 "pages read from disk, whose waits would hide the cost"
awk -v kernel="$(uname -r)" '
	{ without += $1; with += $2; gap = $1 - $2; squares += gap * gap }
	END {
		mean = (without - with) / NR
		error = 1.96 * sqrt((squares / NR - mean * mean) / (NR - 1))
		printf "%s, %d pairs: %d swap-ins a second without the module, %d with it\n", kernel, NR, without / NR, with / NR
		printf "cost: %.1f%% +/- %.1f (95%% confidence)\n", 100 * mean * NR / without, 100 * error * NR / without
	}' rates
