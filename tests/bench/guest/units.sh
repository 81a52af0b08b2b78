# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154 # each_unit sets a unit's keys; trial.sh has the rest
# Turns a scenario's units into loads. plan_KIND adds to the array `load`, which is zswapload's command line.
# The kinds that are real programs have theirs in ../programs.
# Everything that takes time is in the load's own timetable, so the shell has nothing to do in a trial.

pages_file=/data/pages
text_file=/var/lib/text
programs=$SRC/tests/bench/programs

# bytes PERCENT: of the room, in whole pages.
# shellcheck disable=SC2017 # it is meant to round
bytes() { echo $((room_kib * $1 / 400 * 4096)); }

# each_unit FUNCTION: calls it with a unit's name, kind and keys as variables.
each_unit() {
	local line words
	for line in "${units[@]}"; do
		read -ra words <<<"$line"
		local kind=${words[0]} name=${words[1]} size='' hot='' pages=python start=0 wake='' for='' every='' rate=0 \
			write=100 min='' low='' high='' max='' swap='' then='' in='' reclaim='' writeback='' \
			ops=0 rows=1 skew=0 work='' memory='' "${words[@]:2}"
		"$1"
	done
}

# A time in the scenario, as a phase's key. The epoch is a second early, since until=0 would be no limit.
until_key() { echo "until=$((1 + ($1 < seconds ? $1 : seconds) * stretch))"; }

# on_waking PHASE...: adds these for each time that the unit is awake.
on_waking() {
	local at phase
	[[ $wake != never ]] || return 0
	for ((at = ${wake:-$start}; at < seconds; at += ${every:-$seconds})); do
		load+=("sleep:$(until_key "$at")")
		for phase; do load+=("$phase,$(until_key $((at + ${for:-$seconds})))"); done
	done
}

# run_phase MICROSECONDS: an operation includes that much of the program's own work, on the real machine.
run_phase() {
	local usec=${work:-$1} key
	if [[ $CLOCK == real ]]; then key=work=${usec}us; else key=nops=$((usec * 3000)); fi
	echo "run:$key,rate=$rate,ops=$ops,skew=$skew,write=$write,hot=$(bytes "${hot:-$size}")"
}

choose_pages() {
	load+=(--size "$(bytes "$size")")
	if [[ $pages == [0-9]* ]]; then load+=(--random "$pages"); else load+=(--text "$SHARE/$pages"); fi
}

plan_idle() {
	choose_pages
	load+=("sleep:$(until_key "$start")" "fill:$(until_key "$seconds")")
}

plan_service() {
	plan_idle
	on_waking "$(run_phase 6)"
}

plan_batch() {
	choose_pages
	on_waking fill:name=fill "$(run_phase 6)" free:name=free
}

# Each reader and backup has its own stretch of one file.
# shellcheck disable=SC2004 # the array is associative
prepare_reader() {
	offset[$name]=$file_bytes
	file_bytes=$((file_bytes + $(bytes "$size")))
	zswapload --quiet --file $pages_file --size $file_bytes --random 0 "fill:from=${offset[$name]}" >/dev/null
}

prepare_backup() { prepare_reader; }

# Its first pass is in order, as a program that loads its data would go.
plan_reader() {
	load+=(--file "$pages_file" "sleep:$(until_key "$start")"
		"verify:from=${offset[$name]},hot=$(bytes "${hot:-$size}"),$(until_key "$seconds")")
	on_waking "$(run_phase 6),from=${offset[$name]}"
}

plan_backup() {
	load+=(--file "$pages_file")
	on_waking "verify:from=${offset[$name]},hot=$(bytes "$size")"
}

# run_command COMMAND: it runs once at each waking, and that is one operation.
# shellcheck disable=SC2004 # the array is associative
run_command() {
	commands[$name]=yes
	load+=(--size 4K --server 'exec sh' --request "$1 </dev/null >&2 && echo ok || echo no")
	on_waking run:ops=1
}

# serve_records COMMAND: the program builds a record of 4 KiB for each page of size=, with the text of a dictionary.
# It then answers each line that has a record's number. Its first answer shows that it has started.
serve_records() {
	read_clock
	load+=(--size "$(bytes "$size")" --request '{}'
		--server "sleep $((begin + start * stretch - now)); exec $1 $text_file $(($(bytes "$size") / 4096))"
		"sleep:$(until_key "$start")" 'verify:ops=1,name=start')
	on_waking "$(run_phase 0)"
}

prepare_text() { [[ -e $text_file ]] || head -c 2M <(zcat /usr/share/dictd/gcide.dict.dz 2>/dev/null) >$text_file; }

prepare_unit() { if declare -F "prepare_$kind" >/dev/null; then "prepare_$kind"; fi; }

# A unit that is in no slice is directly below the root, so that its guarantee needs no parent to back it.
slice_of_unit() { if [[ $in ]]; then echo "test$in.slice"; else echo -.slice; fi; }

# Prints systemd's properties for the keys that units and slices share.
print_limits() {
	local key
	for key in min low high max; do
		[[ -z ${!key} ]] || echo "Memory${key^}=$(bytes "${!key}")"
	done
	[[ -z $swap ]] || echo "MemorySwapMax=$(bytes "$swap")"
}

# start_slice NAME KEY=VALUE...: systemd-oomd gets the 20 s that desktops give it.
start_slice() {
	local min='' low='' high='' max='' swap='' oomd='' "${@:2}"
	{
		echo '[Slice]'
		print_limits
		[[ -z $oomd ]] || printf '%s\n' ManagedOOMMemoryPressure=kill "ManagedOOMMemoryPressureLimit=$oomd%"
	} >"/run/systemd/system/test$1.slice"
	systemctl daemon-reload
	systemctl start "test$1.slice"
	[[ $oomd ]] || return 0
	install -D /dev/stdin /run/systemd/oomd.conf.d/desktop.conf <<<$'[OOM]\nDefaultMemoryPressureDurationSec=20s'
	systemctl restart systemd-oomd
}

# It waits in the background, since a fork in the middle of the trial would take memory from the loads.
change_limit() {
	local limit
	limit=$(bytes "${then%@*}")
	read_clock
	pause $((begin + ${then#*@} * stretch - now))
	echo "$limit" >"${cgroups[$name]}/memory.max" || true
}

# shellcheck disable=SC2004 # the array is associative
start_load() {
	local load=(zswapload --quiet --seed "$seed" --epoch $((begin - 1)) --json "$results/$name.json") properties
	mapfile -t properties < <(print_limits)
	"plan_$kind"
	[[ " ${finite[*]} " == *" $name "* ]] || load+=("sleep:$(until_key "$seconds")")
	start_unit "$name" --slice="$(slice_of_unit)" -p "StandardError=append:$results/errors" \
		"${properties[@]/#/--property=}" "${load[@]}"
	cgroups[$name]=$(cgroup_of "$name")
	[[ $writeback != off ]] || ! has_knob shrinker_enabled || echo 0 >"${cgroups[$name]}/memory.zswap.writeback"
	[[ -z $then ]] || change_limit &
}
