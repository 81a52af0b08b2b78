# SPDX-License-Identifier: GPL-2.0-or-later
# Doctor and setup go by the kind of machine, and all the fixes together end in a clean report that lasts.
# clock: virtual
# shift: 2
# boot: own
# timeout: 400

# shellcheck source=tests/vm/cases/lib/setup.sh
. "$SRC/tests/vm/cases/lib/setup.sh"

# inside COMMANDS ARGUMENT...: zswapctl, after the commands have made a mount namespace look like another machine.
inside() { unshare --mount sh -ec "mount -t tmpfs none /run; mkdir -p /run/systemd/system; $1; zswapctl ${*:2}" || true; }

if ((BOOT == 1)); then
	log 'a system container, and WSL'
	lxc='echo lxc >/run/systemd/container'
	assert_json "$(inside "$lxc" doctor --json)" '[.findings[].id] == ["container"]'
	assert_json "$(inside "$lxc" setup --yes --json)" '.obstacle == "container"'
	refute grep 'systemctl' <<<"$(inside "$lxc" status)"
	wsl='echo wsl >/run/systemd/container; mount -t tmpfs none /sys/module'
	assert_json "$(inside "$wsl" doctor --json)" '.findings[0].fix | test("wslconfig") and (test("apt") | not)'
	assert_json "$(inside "$wsl" setup --yes --json)" '.obstacle == "wsl"'

	log "swap that goes by a ZFS volume's name"
	swapoff "$SWAP_DEVICE"
	cp -a "$SWAP_DEVICE" /dev/zd0
	swapon /dev/zd0
	expect swap-on-zfs warning 'can hang'
	refuses zfs 'ZFS volume'
	swapoff /dev/zd0

	log 'many faults at once'
	sed -i 's,^/dev/vdb,/swapfile,' /etc/fstab
	mkdir -p /etc/default/grub.d
	echo 'GRUB_CMDLINE_LINUX_DEFAULT="quiet zswap.compressor=lz4"' >/etc/default/grub
	echo 'GRUB_CMDLINE_LINUX_DEFAULT="consoleblank=0"' >/etc/default/grub.d/provider.cfg
	printf '%s\n' '[Service]' Type=oneshot RemainAfterExit=yes "ExecStart=sh -c 'echo Y >$ZSWAP/enabled'" \
		"ExecStop=sh -c 'echo N >$ZSWAP/enabled'" '[Install]' WantedBy=multi-user.target >/etc/systemd/system/compress.service
	printf '%s\n' '[Service]' Type=notify 'ExecStart=zswapload --quiet --size 30M fill ready sleep' MemoryMax=40M \
		MemorySwapMax=0 '[Install]' WantedBy=multi-user.target >/etc/systemd/system/postgresql@.service
	systemctl enable --now compress postgresql@15-main
	printf '[cgroup postgresq.service]\nwriteback = protect\n' >/etc/zswapd.conf
	printf '[zswap]\ncompressor = brotli\n' >/etc/zswapd.conf.d/local.conf
	echo 'options zswap max_pool_percent=30' >/etc/modprobe.d/zswap.conf
	echo "w $ZSWAP/max_pool_percent - - - - 25" >/etc/tmpfiles.d/zswap.conf
	assert_match "$(zswapctl config check 2>&1)" 'local.conf:2: "brotli" is not.*did you mean "postgresql@15-main.service"'
	expect not-in-force warning 'line 1 of /etc/default/grub.d/provider.cfg replaces'

	# The findings about limits on swap show only once there is swap, so it takes a second round.
	for round in 1 2; do
		examine
		log "round $round: $(jq -c '[.findings[] | select(.severity != "info").id]' <<<"$report")"
		sh -ec "$(jq -r '.findings[].fix' <<<"$report")"
		sleep 5
	done
	assert_set_up
	reboot_guest
fi

sleep 30
assert_set_up
assert_eq "$(systemctl --failed --no-legend)" '' 'the failed units'

log 'a rule for postgresql.service covers its instances'
printf '[cgroup postgresql.service]\nwriteback = protect\n' >/etc/zswapd.conf
systemctl reload zswapd
assert lacks unused-rule
echo 20M 2>/dev/null >"$(cgroup_of postgresql@15-main)/memory.reclaim" || true
wait_for 90 grep -qx 0 "$(cgroup_of postgresql@15-main)/memory.zswap.writeback"
