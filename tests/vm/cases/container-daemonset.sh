# SPDX-License-Identifier: GPL-2.0-or-later
# The DaemonSet, under podman kube play: it steers the host, raises no shield, and restores after SIGTERM and a kill.
# guests: new
# tier: long
# long because: it makes an image, and podman is slow to start under emulation
# install: image
# packages: podman catatonit crun prometheus-node-exporter
# boot: own
# timeout: 900

podman load -q -i "$DEBS/image.tar"
all_knobs >original
sed 's/^    hibernation_room = no/&\n    max_pool_percent = 37/
	s/^    # \[cgroup k8s.*/    [cgroup db]\n    writeback = protect/' "$SRC/packaging/kubernetes/zswapd.yaml" >manifest.yaml
start_unit db -p Type=notify -p MemoryMax=64M zswapload --quiet --size 70M fill ready sleep
podman kube play --quiet manifest.yaml
container=zswapd-pod-zswapd
db=$(cgroup_of db)

wait_for 120 knob_is max_pool_percent -eq 37
assert_eq "$(knob enabled)" Y
is_capped() { [[ $(<"$db/memory.zswap.max") != max ]]; }
wait_for 60 is_capped
assert grep -q max_pool_percent /run/zswapd/undo
assert_match "$(podman exec $container zswapctl status)" 'the limit is 37% of RAM'

log "the metrics reach the node exporter"
echo 16M 2>/dev/null >"$db/memory.reclaim" || true
start_unit exporter prometheus-node-exporter --web.listen-address 127.0.0.1:9100 --collector.disable-defaults \
	--collector.textfile --collector.textfile.directory /var/lib/prometheus/node-exporter
is_scraped() { grep -q '^zswap_cgroup_pool_stored_bytes{cgroup="system.slice/db.service"}' <<<"$(curl -s 127.0.0.1:9100/metrics)"; }
wait_for 120 is_scraped
assert_eq "$(<"$db/memory.zswap.writeback")" 1 "the protected service's writeback"
assert_match "$(podman logs $container 2>&1)" 'In a container'

log "the whole container is killed, and the next one still knows the originals"
podman kill $container
# podman then stops the pod by itself.
is_down() { [[ -z $(podman ps -q) ]]; }
wait_for 120 is_down
assert knob_is max_pool_percent -eq 37
podman kube play --quiet --replace manifest.yaml
has_restarted() { [[ $(podman logs $container 2>&1) == *started* ]]; }
wait_for 120 has_restarted
wait_for 60 knob_is max_pool_percent -eq 37

podman stop $container
assert_eq "$(podman inspect -f '{{.State.ExitCode}}' $container)" 0 'the exit status after SIGTERM'
assert_eq "$(all_knobs)" "$(<original)"
refute is_capped
refute test -e /var/lib/prometheus/node-exporter/zswapd.prom
