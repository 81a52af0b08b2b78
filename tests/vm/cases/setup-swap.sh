# SPDX-License-Identifier: GPL-2.0-or-later
# From no swap to a good setup with one command, through a reboot, and back again.
# guests: main new old
# long on: new old
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 2
# boot: own
# timeout: 400

# shellcheck source=tests/vm/cases/lib/setup.sh
. "$SRC/tests/vm/cases/lib/setup.sh"

if ((BOOT == 1)); then
	take_swap_away
	machine_state >original

	log 'these change nothing'
	assert_match "$(as_user zswapctl setup --dry-run | tee /dev/stderr)" "Make .* of swap in the file $SWAP_FILE"
	refute as_user zswapctl setup --yes
	refute zswapctl setup <<<y
	set_up declined
	set_up unchanged --undo --yes
	refute script -qec 'zswapctl setup' /dev/null <<<n
	assert_eq "$(machine_state)" "$(<original)" 'the machine'

	log 'it leaves a small disk alone, and so does the fix of doctor'
	fallocate -l "$(($(df -m --output=avail / | tail -n 1) - 480))M" /var/lib/payload
	refuses no-room 'too little disk'
	expect no-swap error 'too little disk'
	sh -ec "$fix"
	rm /var/lib/payload

	log "it leaves another's files alone"
	echo '# mine' >/etc/systemd/system/swap.zswapd-file1.swap
	refuses foreign-file swap.zswapd-file1.swap
	rm /etc/systemd/system/swap.zswapd-file1.swap
	install -D /dev/stdin $SWAP_FILE <<<precious
	set_up 'done' --yes
	assert grep -q /swap.zswapd/file2 /proc/swaps
	set_up 'done' --undo --yes
	assert_eq "$(<$SWAP_FILE)" precious
	rm -r /swap.zswapd

	log 'it asks on a terminal'
	script -qec 'zswapctl setup' /dev/null <<<y
	assert_eq "$(stat -c %a $SWAP_FILE)" 600 'the mode of the file'
	assert_num "$(meminfo_kib SwapTotal)" -ge $((2 * $(meminfo_kib MemTotal))) 'the size of swap'
	assert_set_up
	reboot_guest
elif ((BOOT == 2)); then
	assert grep -q $SWAP_FILE /proc/swaps
	assert_set_up

	log 'the swap works, and stays while what it holds would not fit'
	hold load --size 130% --random 20
	assert_json "$(zswapctl status --json)" '.pool.stored_bytes > 1e8'
	set_up refused --undo --yes
	assert_json "$answer" '.obstacle == "no-memory"'
	systemctl stop load

	set_up 'done' --undo --yes
	echo "$answer" >"$OUT/setup.json"
	assert_eq "$(machine_state)" "$(<original)" 'the machine'
	refute test -e /swap.zswapd
	reboot_guest
fi
assert_eq "$(machine_state)" "$(<original)" 'the machine'
assert_eq "$(systemctl --failed --no-legend)" '' 'the failed units'
