# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # tests/bench/cold sets scene and rival
# One trial of tests/bench/cold: services with cold memory in test.slice, on a machine with no pressure.

slice=$CGROUP/test.slice

# serve NAME ZSWAPLOAD-ARGUMENT...
serve() { start_unit "$1" --slice=test.slice zswapload --quiet --json "$PWD/$1.json" "${@:2}"; }

# A fifth is hot, and one request in 41 goes to another fifth.
serve_heap() { serve "$1" --text "$SHARE/python" --size "$2K" fill "run:hot=$(($2 / 5))K,warm=$(($2 / 5))K,every=41,rate=$3"; }

scene_service() { seconds=1200 && serve_heap app $((300 * 1024)) 1025; }

scene_many() {
	seconds=3600
	for i in {1..100}; do serve_heap "app$i" 4096 1; done
}

scene_waking() {
	local turn=('run:hot=100M,rate=400,time=1780s' 'verify:from=100M,rate=2000')
	seconds=5600
	serve app --text "$SHARE/python" --size 200M fill "${turn[@]}" "${turn[@]}" "${turn[@]}" "${turn[0]}"
}

scene_redis() {
	seconds=1200
	head -c 2M <(zcat /usr/share/dictd/gcide.dict.dz) >text
	start_unit app --slice=test.slice -p Type=notify redis-server --supervised systemd --port 0 --unixsocket /tmp/redis --save ''
	start_unit client zswapload --quiet --json "$PWD/client.json" --redis /tmp/redis --text "$PWD/text" --size 200M \
		fill run:skew=1,rate=50,time=600s run:skew=1,rate=50
}

rival_none() { :; }

rival_zswapd() {
	mkdir -p /run/zswapd.conf.d
	printf '%s\n' '[cgroup test.slice]' 'reclaim = cold' >/run/zswapd.conf.d/bench.conf
	systemctl start zswapd
	agent=$(cgroup_of zswapd)
}

rival_module() { modprobe zswapmon && rival_zswapd; }

rival_senpai() {
	jq -n '{rulesets: [{name: "senpai", detectors: [["always", {name: "continue", args: {}}]],
		actions: [{name: "senpai", args: {cgroup: "test.slice/*", limit_min_bytes: "10485760"}}]}]}' >oomd.conf
	mkdir -p /run/oomd
	start_unit agent oomd --config "$PWD/oomd.conf" --interval 1
	agent=$(cgroup_of agent)
}

# Every 6 s it reclaims 0.05% of the memory, and less as the stall nears 0.1%.
tmo_law() {
	local before=0 total
	while sleep 6; do
		[[ $(<"$1/memory.pressure") =~ total=([0-9]+) ]] && total=${BASH_REMATCH[1]}
		((total - before >= 6000)) || echo $(($(<"$1/memory.current") * (6000 - total + before) / 12000000)) >"$1/memory.reclaim"
		before=$total
	done
}

rival_tmo() {
	start_unit agent bash -c "$(declare -f tmo_law | sed 's/\$/$$/g'); tmo_law $slice"
	agent=$(cgroup_of agent)
}

# By default it rests while over half of RAM is free, or under a fifth.
rival_damon() {
	local name
	for name in wmarks_high=1000 wmarks_mid=1000 wmarks_low=0 enabled=Y; do
		echo "${name#*=}" >"/sys/module/damon_reclaim/parameters/${name%=*}"
	done
}

agent=/nonexistent
swapoff "$SWAP_DEVICE"
echo 0 >/sys/block/vdb/queue/rotational
swapon "$SWAP_DEVICE"
set_knob enabled Y
# As on the smaller machines, where it is the kernel's default.
echo never >/sys/kernel/mm/transparent_hugepage/enabled
"rival_$rival"
"scene_$scene"
zswapsample 10s "$ZSWAP" memory="$slice/memory.current" pool="$slice/memory.stat:zswap" zswpin="$slice/memory.stat:zswpin" \
	restored="$slice/memory.stat:workingset_restore_anon" psi_usec="$slice/memory.pressure:total" \
	cpu_usec="$slice/cpu.stat:usage_usec" agent_usec="$agent/cpu.stat:usage_usec" pswpout=/proc/vmstat:pswpout >series.tsv &
sleep $((seconds + 15))
kill $!
if [[ $rival == zswapd || $rival == module ]]; then
	{ zswapctl status && zswapctl cgroups && journal_of zswapd; } >zswapd.log
fi

# A large job, which has to make room for itself.
[[ $scene != service ]] || zswapload --quiet --text "$SHARE/python" --size 280M --json "$PWD/job.json" fill
[[ $scene != redis ]] || systemctl stop client
mkdir "$OUT/$scene.$rival"
for file in series.tsv zswapd.log job.json client.json; do [[ ! -e $file ]] || cp $file "$OUT/$scene.$rival"; done
