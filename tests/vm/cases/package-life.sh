# SPDX-License-Identifier: GPL-2.0-or-later
# From the package alone: install, reboot, the main job, an upgrade under load, and a purge.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# install: debs
# boot: own
# mem: 256
# timeout: 600

if ((BOOT == 1)); then
	refute command -v zswapd
	all_knobs | sed "s/^max_pool_percent:.*/max_pool_percent:17/" >original
	dpkg -i "$DEBS"/zswapd_*.deb
	assert systemctl is-enabled zswapd
	assert systemctl is-active zswapd
	assert_match "$(as_user zswapctl --version)" "$(dpkg-query -Wf '${Version}' zswapd)"
	for file in man/man8/zswapd.8.gz man/man5/zswapd.conf.5.gz bash-completion/completions/zswapctl; do
		assert test -s "/usr/share/$file"
	done

	printf '[zswap]\npool_floor_percent = 40\npool_ceiling_percent = 69\n' | tee -a /etc/zswapd.conf
	cp /etc/zswapd.conf edited.conf
	# An original that is not the kernel's default cannot come back by chance.
	echo "w $ZSWAP/max_pool_percent - - - - 17" >/etc/tmpfiles.d/cap.conf
	reboot_guest
fi

wait_for 120 systemctl is-active --quiet zswapd
assert_eq "$(knob enabled)" Y
start_unit load zswapload --quiet --size 100% fill "mark:file=$PWD/filled" "wait:file=$PWD/upgraded" verify \
	"mark:file=$PWD/verified"
wait_for 120 test -e filled
assert knob_is max_pool_percent -eq 40

log "upgrading"
dpkg-deb -R "$DEBS"/zswapd_*.deb next
sed -i 's/^Version: .*/&+next/' next/DEBIAN/control
dpkg-deb -Znone -b next next.deb
pid=$(systemctl show --value -p MainPID zswapd)
dpkg -i next.deb
assert systemctl is-active zswapd
assert_num "$(systemctl show --value -p MainPID zswapd)" -ne "$pid" 'the main process'
assert cmp edited.conf /etc/zswapd.conf
assert_json "$(zswapctl config show --json)" '.config.zswap.pool_ceiling_percent == 69'
assert_json "$(as_user zswapctl status --json)" '.daemon.running and .zswap.enabled and .pool.stored_bytes > 0'
touch upgraded
wait_for 240 test -e verified

log "upgrading with a faulty drop-in"
echo 'compresor = lz4' >/etc/zswapd.conf.d/typo.conf
assert_match "$(dpkg -i next.deb 2>&1)" 'typo.conf:1: unknown key.*systemctl restart zswapd'
assert systemctl is-active zswapd
refute systemctl restart zswapd
status=$(zswapctl status)
assert_match "$status" 'cannot start.*typo.conf:1'
refute grep -F 'enable --now' <<<"$status"
rm /etc/zswapd.conf.d/typo.conf
systemctl start zswapd
refute grep -F zswapmon <<<"$(journal_of zswapd && zswapctl doctor)"

log "purging"
dpkg --purge zswapd
assert_eq "$(all_knobs)" "$(<original)"
refute pgrep zswapd
assert_eq "$(find /etc /run /usr/{bin,sbin,lib/systemd} /var/lib -iname '*zswap[dc]*' -not -path '/run/systemd/*')" '' 'what is left'
