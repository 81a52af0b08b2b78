# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# With the classic LRU, a starved page cache gets a higher swappiness, unless the administrator has set one.
# guests: old
# clock: virtual
# shift: 2
# data: 512
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

swappiness_is() { file_is /proc/sys/vm/swappiness "$1"; }

# The sleeper is not to be evicted, so that only the kernel's own reclaim makes room.
starve() {
	systemctl start zswapd
	sleeper idle 60% 25
	start_unit reader zswapload --quiet --file /data/file verify run:work=25us
}

printf '[cgroup idle.service]\nwriteback = keep\n' >/etc/zswapd.conf
make_file /data/file 300M

starve
wait_for 60 swappiness_is 180
assert journal_has zswapd 'swappiness 60 -> 180: files are read from disk again'
systemctl stop reader idle
wait_for 150 swappiness_is 60

log 'A stop restores it'
starve
wait_for 60 swappiness_is 180
systemctl stop zswapd
assert swappiness_is 60
systemctl stop reader idle

log 'A file in /etc that sets it is obeyed, even if it gives the default'
echo 'vm.swappiness = 60' >/etc/sysctl.d/test.conf
starve
sleep 60
rm /etc/sysctl.d/test.conf
assert_num "$(decisions swappiness)" -eq 0 'the changes of swappiness'
systemctl stop reader idle
