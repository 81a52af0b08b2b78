# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# reclaim = cold leaves the free swap without which systemd refuses to hibernate.
# guests: main new old
# clock: virtual
# shift: 2
# boot: own
# cmdline: resume=/dev/vdb
# mem: 768
# swap: 256
# timeout: 3000
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

rm /etc/systemd/system/systemd-logind.service
systemctl daemon-reload
echo n >/sys/kernel/mm/lru_gen/enabled
cp "/sys/block/${SWAP_DEVICE##*/}/dev" /sys/power/resume
can_hibernate() {
	[[ $(busctl call org.freedesktop.login1 /org/freedesktop/login1 org.freedesktop.login1.Manager CanHibernate) == 's "yes"' ]]
}

# Pages that are read twice through a file are active at once.
head -c 170M /dev/zero >/dev/shm/active
cat /dev/shm/active /dev/shm/active >/dev/null
sleeper cold 200M 30
assert can_hibernate

printf '%s\n' '[cgroup cold.service]' 'reclaim = cold' >/etc/zswapd.conf
systemctl start zswapd
sleep 600
grep -E 'Active.anon|Swap' /proc/meminfo
assert_num "$(mib "$(cgroup_of cold)/memory.swap.current")" -gt 30 'what was reclaimed'
assert can_hibernate

log 'The control: with no room kept, systemd refuses'
zswapctl set hibernation_room no
sleep 1200
refute can_hibernate
