# SPDX-License-Identifier: GPL-2.0-or-later
# tools/install --module ends with a running service and a module that DKMS built, which loads at boot.
# guests: main new
# tier: long
# long because: it compiles the module in an emulated guest
# install: debs
# packages: dkms kernel-headers
# boot: own
# mem: 1024
# timeout: 900

if ((BOOT == 1)); then
	tar -xf "$DEBS"/zswapd_*.tar.xz
	zswapd/tools/install --module --packages "$DEBS"
	assert systemctl is-active zswapd
	assert_match "$(dkms status)" "zswapd/$(<zswapd/VERSION), .*: installed"
	assert test -d /sys/module/zswapmon
	reboot_guest
fi

wait_for 60 systemctl is-active --quiet zswapd
assert_json "$(zswapctl status --json)" '.module != null'

# debian/zswapd-dkms.dkms says why Debian 12 differs.
if [[ $GUEST == new ]]; then
	log "a kernel without zswap is skipped, and its install goes on"
	mkdir -p /lib/modules/9.9.9/build/include
	grep -v ZSWAP "/lib/modules/$(uname -r)/build/.config" >/lib/modules/9.9.9/build/.config
	/etc/kernel/header_postinst.d/dkms 9.9.9 2>&1 | tee output
	assert grep -q BUILD_EXCLUSIVE output
	refute grep 9.9.9 <<<"$(dkms status)"
fi

dpkg --purge zswapd-dkms
refute test -d /sys/module/zswapmon
refute modprobe zswapmon
assert systemctl is-active zswapd
