# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154 # each_unit sets a unit's keys; trial.sh has the rest
# Turns a scenario's units into loads. plan_KIND adds to the array `load`, which is zswapload's command line.
# Everything that takes time is in the load's own timetable, so the shell has nothing to do in a trial.

pages_file=/data/pages

# bytes PERCENT: of the room, in whole pages.
# shellcheck disable=SC2017 # it is meant to round
bytes() { echo $((room_kib * $1 / 400 * 4096)); }

# each_unit FUNCTION: calls it with a unit's name, kind and keys as variables.
each_unit() {
	local line words
	for line in "${units[@]}"; do
		read -ra words <<<"$line"
		local kind=${words[0]} name=${words[1]} size='' hot='' pages=python start=0 wake='' for='' every='' rate=0 \
			write=100 min='' low='' high='' max='' swap='' then='' in='' reclaim='' writeback='' "${words[@]:2}"
		"$1"
	done
}

# A time in the scenario, as a phase's key. The epoch is a second early, since until=0 would be no limit.
until_key() { echo "until=$((1 + ($1 < seconds ? $1 : seconds) * stretch))"; }

# on_waking PHASE...: adds these for each time that the unit is awake.
on_waking() {
	local at phase
	for ((at = ${wake:-$start}; at < seconds; at += ${every:-$seconds})); do
		load+=("sleep:$(until_key "$at")")
		for phase; do load+=("$phase,$(until_key $((at + ${for:-$seconds})))"); done
	done
}

# run_phase MICROSECONDS: an operation includes that much of the program's own work, on the real machine.
run_phase() {
	local work=work=$1us
	[[ $CLOCK == real ]] || work=nops=$(($1 * 3000))
	echo "run:$work,rate=$rate,write=$write,hot=$(bytes "${hot:-$size}")"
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

# Each reader and backup has its own stretch of one file, which later trials of the boot use again.
# shellcheck disable=SC2004 # the array is associative
prepare_reader() {
	local filled=0
	offset[$name]=$file_bytes
	file_bytes=$((file_bytes + $(bytes "$size")))
	[[ ! -e $pages_file ]] || filled=$(stat -c %s $pages_file)
	((filled >= file_bytes)) || zswapload --quiet --file $pages_file --size $file_bytes --random 0 "fill:from=$filled" >/dev/null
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

# The unit is the client; the server has a cgroup of its own. The values are the text of a dictionary.
prepare_redis() {
	[[ -e /data/text ]] || head -c 2M <(zcat /usr/share/dictd/gcide.dict.dz) >/data/text
	start_unit "$name-server" -p Type=notify redis-server --supervised systemd --port 0 --unixsocket "/tmp/$name" --save ''
}

plan_redis() {
	load+=(--redis "/tmp/$name" --text /data/text --size "$(bytes "$size")"
		"sleep:$(until_key "$start")" "fill:$(until_key "$seconds")")
	on_waking "$(run_phase 30)"
}

# A row to a page.
prepare_sqlite() {
	[[ -e /data/$name-$size.db ]] || sqlite3 "/data/$name-$size.db" "PRAGMA journal_mode = OFF;
		CREATE TABLE t (id INTEGER PRIMARY KEY, text);
		INSERT INTO t SELECT value, zeroblob(3900) FROM generate_series(0, $(($(bytes "$size") / 4096)))" >/dev/null
}

plan_sqlite() {
	load+=(--size "$(bytes "$size")" --server "exec sqlite3 /data/$name-$size.db"
		--request "SELECT iif(sum(length(text)) = 3900, 'ok', 'bad') FROM t WHERE id = {};")
	on_waking "$(run_phase 30)"
}

# As many compilers at once as need the unit's size, at about 45 MiB each.
prepare_compile() {
	local i
	for ((i = 0; i < $(bytes "$size") / (45 << 20); i++)); do
		printf '#define STB_IMAGE_IMPLEMENTATION\n#include <stb/stb_image.h>\n' >"$name-$i.c"
	done
}

# One operation: the whole build. The heap size is the one that gcc picks on any machine with 1 GiB or more.
plan_compile() {
	local sources=("$PWD/$name"-*.c) flags='-g -pipe -w --param ggc-min-heapsize=131072'
	load+=(--size 4K --server 'exec sh' --request "make -s -j CC=gcc CFLAGS='$flags' ${sources[*]/%.c/.o} && echo ok || echo no"
		"sleep:$(until_key "$start")" run:ops=1)
}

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
	local load=(zswapload --quiet --epoch $((begin - 1)) --json "$results/$name.json") properties
	mapfile -t properties < <(print_limits)
	"plan_$kind"
	[[ $kind == compile ]] || load+=("sleep:$(until_key "$seconds")")
	start_unit "$name" --slice="$(slice_of_unit)" -p "StandardError=append:$results/errors" \
		"${properties[@]/#/--property=}" "${load[@]}"
	cgroups[$name]=$(cgroup_of "$name")
	[[ $writeback != off ]] || ! has_knob shrinker_enabled || echo 0 >"${cgroups[$name]}/memory.zswap.writeback"
	[[ -z $then ]] || change_limit &
}
