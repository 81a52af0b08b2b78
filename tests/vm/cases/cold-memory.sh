# SPDX-License-Identifier: GPL-2.0-or-later
# reclaim = cold frees a service's cold memory with no pressure, keeps a guarantee, and stops for random data.
# guests: old main new
# long on: old new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 900

serve() { start_unit "$1" --slice=test.slice -p Type=notify "${@:2}" fill ready run:hot=2M,rate=100; }
verdict_on() { zswapctl cgroups --json | jq -c --arg path "test.slice/$1.service" '.cgroups[] | select(.path == $path)'; }

printf '[cgroup test.slice]\nreclaim = cold\nreclaim_stall = 0.5%%\n[cgroup spared]\nreclaim = none\n' >/etc/zswapd.conf
systemctl start zswapd
serve app zswapload --quiet --size 32M
serve noise zswapload --quiet --size 32M --random 100
serve assured -p MemoryLow=32M zswapload --quiet --size 8M
serve spared zswapload --quiet --size 8M
sleep 15
assert_json "$(verdict_on app)" '.swap_bytes == 0 and .verdict.cold.reason == "starting"'
sleep 240

status=$(zswapctl status --json)
zswapctl cgroups
assert_json "$(verdict_on app)" '.stored_bytes > 26e6 and .on_disk_bytes < 1e6 and .verdict.cold.freed_bytes > 12e6'
assert_json "$(verdict_on app)" '.verdict.cold | .stall_seconds > 0 and .stall_seconds < 1.5'
assert_json "$(verdict_on noise)" '.swap_bytes < 3e6 and .verdict.cold.reason == "not-stored"'
assert_json "$(verdict_on assured)" '.swap_bytes == 0 and .verdict.cold.reason == "guaranteed"'
assert_json "$(verdict_on spared)" '.swap_bytes == 0 and .verdict.cold == null'
assert_json "$status" '.state == "idle" and .zswap.max_pool_percent == 20 and .daemon.cold.largest[0].cgroup == "test.slice/app.service"'
assert_match "$(zswapctl status)" 'Cold +[0-9.]+ MiB freed in 3 cgroups'
assert_match "$(zswapctl metrics)" 'zswapd_cgroup_cold_freed_bytes\{cgroup="test.slice/app.service"\} [0-9]{8}'

log "an override turns it on, beside one for writeback, and outlasts a restart"
zswapctl writeback spared always
zswapctl reclaim spared cold
systemctl restart zswapd
sleep 150
assert_json "$(verdict_on spared)" '.stored_bytes > 4e6 and .verdict.mode == "always"'
zswapctl auto spared
assert_json "$(zswapctl status --json)" '.daemon.overrides == []'
assert systemctl is-active --quiet app noise assured spared
