# SPDX-License-Identifier: GPL-2.0-or-later
# From the RPM alone: install, setup, a reboot, the main job, and removal. Debian's rpm does it, on Debian.
# tier: long
# long because: it needs an image and a boot of its own
# packages: rpm
# install: rpms
# clock: virtual
# shift: 2
# boot: own
# mem: 256
# timeout: 600

if ((BOOT == 1)); then
	refute command -v zswapd
	all_knobs >original
	# rpm does not know the libraries that dpkg has installed.
	rpm -i --nodeps "$DEBS"/zswapd-[0-9]*.rpm
	assert test -d /etc/zswapd.conf.d
	assert_match "$(rpm -q --changelog zswapd)" "$(rpm -q --qf '%{VERSION}' zswapd)-1"
	zswapctl setup --yes
	reboot_guest
fi

wait_for 120 systemctl is-active --quiet zswapd
start_unit load zswapload --quiet --size 130% --random 20 fill run
wait_for 300 knob_is max_pool_percent -gt 20
assert_json "$(as_user zswapctl status --json)" '.state == "active" and .daemon.responding and .pool.saved_bytes > 3e7'
systemctl stop load

zswapctl setup --undo --yes
rpm -e zswapd
assert_eq "$(all_knobs)" "$(<original)"
refute pgrep zswapd
refute command -v /usr/sbin/zswapd
