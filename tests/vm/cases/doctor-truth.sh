# SPDX-License-Identifier: GPL-2.0-or-later
# Pages of zeros are not on disk, a kill is foretold and then told, and settings from elsewhere are named.
# clock: virtual
# shift: 3
# timeout: 400

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

set_knob enabled 1
start_unit zeros -p MemoryMax=16M sh -c 'dd if=/dev/zero bs=48M count=1 iflag=fullblock | sleep infinity'
has_zeros() { sleep 2 && [[ $(zswapctl status --json | jq '.swap.zero_bytes > 30e6') == true ]]; }
wait_for 60 has_zeros
assert_json "$(zswapctl status --json)" '.swap.on_disk_bytes < 2e6'
assert_json "$(zswapctl cgroups --json)" 'all(.cgroups[]; .on_disk_bytes < 2e6)'
systemctl stop zeros

sysctl -q vm.swappiness=0
start_unit load -p Type=notify -p MemoryMax=40M zswapload --quiet --size 48M fill:hot=28M ready sleep fill sleep
expect swap-blocked warning 'vm.swappiness is 0.*At risk now: system.slice/load.service'
systemctl kill -s USR1 load
expect oom-kill info 'killed .* in or below system.slice'
sh -ec "$(jq -r '.findings[] | select(.id == "swap-blocked").fix' <<<"$report")"
assert lacks swap-blocked
refute grep 'No problems found' <<<"$(zswapctl doctor)"

echo 'options zswap accept_threshold_percent=80' >/etc/modprobe.d/test.conf
echo "w $ZSWAP/max_pool_percent - - - - 25" >/etc/tmpfiles.d/test.conf
systemd-tmpfiles --create /etc/tmpfiles.d/test.conf
cure not-in-force warning 'modprobe.d/test.conf asks for zswap.accept_threshold_percent=80, but it is 90'
wait_for 30 journal_has zswapd '^overruled: '
assert_eq "$(journal_of zswapd | grep -c '^overruled: .*tmpfiles.d/test.conf asks for zswap.max_pool_percent=25')" 1 'the times it was said'
cure overruled info 'set max_pool_percent = 25'
rm /etc/{modprobe,tmpfiles}.d/test.conf /etc/sysctl.d/zz-swappiness.conf
