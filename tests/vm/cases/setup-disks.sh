# SPDX-License-Identifier: GPL-2.0-or-later
# Where / has no room, the swap file goes on another disk from fstab: ext4, XFS or btrfs. Snapshots still work.
# guests: main new old
# tier: long
# long because: it needs an image and a boot of its own
# packages: btrfs-progs xfsprogs
# clock: virtual
# shift: 2
# mem: 256
# data: 2048
# iops: 0
# bps: 0
# boot: own
# timeout: 400

# shellcheck source=tests/vm/cases/lib/setup.sh
. "$SRC/tests/vm/cases/lib/setup.sh"

# format TYPE [MOUNT-OPTIONS]
format() {
	umount /data
	wipefs -qa /dev/vdc
	"mkfs.$1" -q /dev/vdc
	sed -i '/ \/data /d' /etc/fstab
	echo "/dev/vdc /data $1 ${2:-defaults} 0 0" >>/etc/fstab
	systemctl daemon-reload
	mount /data
}

if ((BOOT == 1)); then
	take_swap_away
	fallocate -l "$(($(df -m --output=avail / | tail -n 1) - 480))M" /var/lib/payload
	format ext4 nofail
	refuses no-room 'too little disk'
	for type in ext4 xfs; do
		format $type
		cure no-swap error 'no swap'
		assert grep -q "^/data$SWAP_FILE" /proc/swaps
		set_up 'done' --undo --yes
	done
	# The guest does not make /dev/btrfs-control at boot, so this rule would call the disk not ready.
	: >/etc/udev/rules.d/64-btrfs.rules
	format btrfs compress=zstd
	set_up 'done' --yes
	reboot_guest
fi
wait_for 60 grep -q "^/data$SWAP_FILE" /proc/swaps
assert_set_up
btrfs subvolume snapshot /data /data/snapshot
set_up 'done' --undo --yes
assert_eq "$(ls /data)" snapshot 'what is left'
