# SPDX-License-Identifier: GPL-2.0-or-later
# A real kubelet on Debian's containerd: setup heeds its ban on swap, and pods get their names, also after a wait.
# guests: new
# tier: long
# long because: the kubelet is a large download, and is slow to start under emulation
# packages: containerd kubelet
# clock: virtual
# shift: 2
# mem: 1024
# boot: own
# timeout: 900

# shellcheck source=tests/vm/cases/lib/setup.sh
. "$SRC/tests/vm/cases/lib/setup.sh"

command -v kubelet || skip 'the kubelet comes from conda-forge, which takes micromamba'

# Makes an image with only the links to /usr, and a program that sleeps.
import_image() {
	local layer config
	mkdir -p root/usr/{bin,lib64,lib/x86_64-linux-gnu} image
	ln -s usr/lib usr/lib64 root
	cp -L --parents /usr/bin/sleep /usr/lib64/ld-linux-x86-64.so.2 /usr/lib/x86_64-linux-gnu/libc.so.6 root
	tar -C root -cf image/layer.tar .
	layer=$(sha256sum <image/layer.tar)
	config='{"architecture": "amd64", "os": "linux", "config": {"Entrypoint": ["/usr/bin/sleep", "infinity"]},'
	echo "$config"' "rootfs": {"type": "layers", "diff_ids": ["sha256:'"${layer%% *}"'"]}}' >image/config.json
	echo '[{"Config": "config.json", "RepoTags": ["localhost/sleep:1"], "Layers": ["layer.tar"]}]' >image/manifest.json
	tar -C image -c . | ctr -n k8s.io images import -
}

# add_pod NAME CONTAINER FOLDER: a static pod, which waits until the folder exists.
add_pod() {
	jq -n --arg name "$1" --arg container "$2" --arg folder "$3" '{apiVersion: "v1", kind: "Pod",
		metadata: {name: $name, namespace: "shop"},
		spec: {hostNetwork: true, volumes: [{name: "data", hostPath: {path: $folder, type: "Directory"}}],
			containers: [{name: $container, image: "localhost/sleep:1", imagePullPolicy: "Never",
				volumeMounts: [{name: "data", mountPath: "/data"}]}]}}' >"/etc/kubernetes/manifests/${1:0:20}.json"
}

is_named() { zswapctl cgroups --json | jq -e --arg name "$1" 'any(.cgroups[].name | values; test($name))' >/dev/null; }

mkdir -p /etc/kubernetes/manifests /etc/containerd /var/lib/kubelet
cat >/etc/containerd/config.toml <<'END'
version = 2
[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "localhost/sleep:1"
[plugins."io.containerd.grpc.v1.cri".containerd.runtimes.runc]
runtime_type = "io.containerd.runc.v2"
options = {SystemdCgroup = true}
END
cat >/var/lib/kubelet/config.yaml <<'END'
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
cgroupDriver: systemd
staticPodPath: /etc/kubernetes/manifests
enableServer: false
makeIPTablesUtilChains: false
resolvConf: ""
authentication: {webhook: {enabled: false}}
authorization: {mode: AlwaysAllow}
END
printf '%s\n' '[Service]' Type=notify 'ExecStart=kubelet --config=/var/lib/kubelet/config.yaml --node-ip=127.0.0.1' \
	>/etc/systemd/system/kubelet.service
systemctl daemon-reload
systemctl start containerd
import_image

log 'the kubelet does not start with swap, so setup makes none'
refute systemctl start kubelet
assert journal_has kubelet 'running with swap on is not supported'
take_swap_away
systemctl start kubelet
refuses kubelet 'failSwapOn: false in /var/lib/kubelet/config.yaml'
expect no-swap info 'kubelet forbids swap'

log 'the advice works'
echo 'failSwapOn: false' >>/var/lib/kubelet/config.yaml
set_up 'done' --yes
systemctl restart kubelet

long=$(printf 'a%.0s' {1..200})
add_pod cart app /srv
add_pod "$long" worker /srv
add_pod late app /srv/late
wait_for 200 is_named '^k8s:shop:cart-guest:app$'
wait_for 200 is_named "^k8s:shop:$long-guest:worker\$"
assert_eq "$(find /var/log/containers -name 'aaa*' -printf %f | wc -c)" 255 "the length of the link's name"

log 'a pod that has waited for its volume'
sleep 30
mkdir /srv/late
wait_for 200 is_named '^k8s:shop:late-guest:app$'
printf '[cgroup k8s:shop:late-guest]\nwriteback = keep\n' >/etc/zswapd.conf
systemctl reload zswapd
sleep 200
assert_match "$(zswapctl cgroups --all)" 'k8s:shop:late-guest .*keep'
refute journal_has zswapd unused-rule
