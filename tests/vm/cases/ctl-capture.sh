# SPDX-License-Identifier: GPL-2.0-or-later
# Saves every JSON output under load to $OUT/outputs, and the kernel's files to $OUT/tree. They are the
# source of tests/cli/outputs and tests/cli/tree; tests/cli/check-schema takes the new outputs as they are.
# The text screens go to $OUT too.
# tier: long
# long because: it makes the fixtures of tests/cli, which CI checks
# timeout: 300

save() { zswapctl "${@:2}" --json | jq -c . >"$OUT/outputs/$1.json"; }
rm -rf "$OUT/outputs" "$OUT/tree"
mkdir -p "$OUT/outputs" "$OUT/tree"

save status.inactive status
modprobe zswapmon
printf '[cgroup postgresql.service]\nwriteback = protect\n' >/etc/zswapd.conf
zswapd --record "$PWD/trace" &
daemon=$!
wait_for 30 knob_is enabled = Y
start_unit postgresql --service-type=notify zswapload --quiet --size 120M fill ready run:rate=200
start_unit backup --service-type=notify zswapload --quiet --size 650M fill ready run
wait_for 120 knob_is max_pool_percent -gt 20
sleep 15

as_user zswapctl | tee "$OUT/status.txt"
as_user zswapctl cgroups | tee "$OUT/cgroups.txt"
zswapctl set shrinker_enabled no --for 10min
save status.active status
save cgroups cgroups
for command in history doctor kernel; do save "$command" "$command"; done
save config-check config check
save config-show config show
DBUS_SYSTEM_BUS_ADDRESS=unix:path=$PWD/no-bus save status.no-bus status
assert_json "$(<"$OUT/outputs/status.active.json")" '.state == "active" and .pool.saved_bytes > 1e8'

for file in /proc/{meminfo,vmstat,swaps,cmdline,pressure/memory} "$ZSWAP"/* "$CGROUP"/cgroup.{controllers,stat} \
	"$CGROUP"/system.slice/{,postgresql.service/,backup.service/}memory.{current,stat,pressure,swap.current,zswap.writeback}; do
	mkdir -p "$OUT/tree${file%/*}"
	cat "$file" >"$OUT/tree$file"
done

systemctl stop backup postgresql
kill "$daemon"
wait "$daemon"
save replay replay trace
