# SPDX-License-Identifier: GPL-2.0-or-later
# Podman's containers go by their names in rules, tables and metrics, and short-lived ones get no series.
# guests: new
# tier: long
# long because: podman is slow to start under emulation
# packages: podman catatonit crun prometheus-node-exporter
# boot: own
# clock: virtual
# shift: 2
# timeout: 900

# contain NAME PODMAN-OPTION...: it fills its memory, and half of that is swapped out.
contain() {
	podman run -d --name "$@" --network none -v /usr:/usr:ro -v "$PWD:/here" --rootfs "$PWD/root" \
		/usr/local/bin/zswapload --quiet --size 16M fill "mark:file=/here/$1" sleep >/dev/null
	wait_for 60 test -e "$1"
	folder=$CGROUP$(podman inspect -f '{{.State.CgroupPath}}' "$1")
	echo 8M 2>/dev/null >"$folder/memory.reclaim" || true
}

mkdir root
ln -s usr/lib usr/lib64 root
printf '[cgroup podman:db*]\nwriteback = protect\n' >/etc/zswapd.conf
systemctl start zswapd

contain db1
is_protected() { [[ $(<"$folder/memory.zswap.writeback") == 0 ]]; }
wait_for 30 is_protected
contain job --rm
sleep 10
refute is_protected

assert_match "$(zswapctl cgroups)" $'\npodman:db1 .*protect: '
assert_json "$(as_user zswapctl cgroups --json)" '[.cgroups[].name | values] | sort == ["podman:db1", "podman:job"]'
assert_match "$(zswapctl reclaim podman:job cold 2>&1)" '^reclaim = cold for podman:job, until reboot.$'
tmux new-session -d -x 100 -y 40 zswapctl top
sleep 5
assert_match "$(tmux capture-pane -p)" 'podman:job'

refute grep -q "${folder##*/}" <<<"$(zswapctl metrics)"
sleep 125
assert_match "$(zswapctl metrics)" "zswap_cgroup_info\{cgroup=\"[^\"]*${folder##*/}\",name=\"podman:job\"\} 1"

log 'a Quadlet, whose container is below its own service'
mkdir -p /etc/containers/systemd
printf '%s\n' '[Container]' ContainerName=db2 "Rootfs=$PWD/root" Network=none Volume=/usr:/usr:ro "Volume=$PWD:/here" \
	'Exec=/usr/local/bin/zswapload --quiet --size 16M fill mark:file=/here/db2 sleep' >/etc/containers/systemd/db2.container
systemctl daemon-reload
systemctl start db2
wait_for 60 test -e db2
folder=$(echo "$(cgroup_of db2)"/libpod-payload-*)
echo 8M 2>/dev/null >"$folder/memory.reclaim" || true
wait_for 60 is_protected
assert_match "$(zswapctl cgroups)" $'\npodman:db2 .*protect: '
