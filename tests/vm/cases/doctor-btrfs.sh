# SPDX-License-Identifier: GPL-2.0-or-later
# On a btrfs root the swap file leaves snapshots working, with chattr or without, and a failed fix leaves nothing.
# tier: long
# long because: it needs an image and a boot of its own
# packages: btrfs-progs
# mem: 256
# data: 1024
# iops: 0
# bps: 0
# boot: own

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

# try_fix [PROGRAM-THAT-FAILS]
try_fix() { chroot /data sh -c "${1:+$1() { return 1; \}; }$fix"; }

umount /data
mkfs.btrfs -qf /dev/vdc
mount -t btrfs /dev/vdc /data
mkdir /data/{usr,etc,dev,proc}
ln -s usr/{bin,sbin,lib,lib64} /data
for folder in usr dev proc; do mount --bind /$folder /data/$folder; done
swapoff -a
sed -i /swap/d /etc/fstab
expect no-swap error 'no swap'

refute try_fix swapon
refute compgen -G '/data/swapfile*'
refute test -s /data/etc/fstab

for broken in '' chattr; do
	try_fix "$broken"
	assert_match "$(</proc/swaps)" '/swapfile\..*/file'
	btrfs subvolume snapshot /data "/data/snapshot$broken"
	swapoff -a
done
