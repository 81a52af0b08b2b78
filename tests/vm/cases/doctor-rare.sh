# SPDX-License-Identifier: GPL-2.0-or-later
# The remaining findings that need no reboot, each mended by the fix that doctor prints.
# guests: main new
# tier: long
# long because: it needs a boot of its own, and CI keeps its time for the safety cases
# clock: virtual
# shift: 3
# boot: own
# timeout: 300

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

echo 'SWAP_SIZE=4G' >/etc/zswapd.conf
cure config error 'zram script'
assert systemctl is-active --quiet zswapd

zswapctl set enabled no
cure disabled warning 'enabled = no'
set_knob enabled 0
wait_for 60 journal_has zswapd 'enabled was changed from outside'
cure disabled error 'something else'

rm -f "$(modinfo -n 842 2>/dev/null)"
zswapctl set compressor 842 || true
cure compressor-fallback warning '842'
zswapctl set zpool z3fold || true
cure zpool warning 'z3fold'

# A cgroup under zswapd's own guard is no finding.
hold db --size 40M
zswapctl writeback db.service never
wait_for 60 grep -qx 0 "$(cgroup_of db)/memory.zswap.writeback"
assert_healthy
systemctl stop db zswapd

set_knob enabled 1
hold noise --size 60M --random 100
swap_out noise 50M
cure incompressible warning 'system.slice/noise.service'
systemctl stop noise

modprobe zram
echo 128M >/sys/block/zram0/disksize
mkswap -q /dev/zram0
swapon -p 100 /dev/zram0
cure zram warning 'coldest'

swapoff -a
swapon /dev/zram0
cure zram warning 'compressed twice'
assert_healthy
