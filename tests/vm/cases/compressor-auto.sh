# SPDX-License-Identifier: GPL-2.0-or-later
# By default the pool gets lz4, and zstd while only that keeps a load off a slow disk. Both are undone.
# guests: old main new
# long on: old new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# iops: 150
# timeout: 400

# zstd pays only where a read takes over seven times as long as lz4 does, and on this CPU lz4 takes 0.4 ms.
# So the disk is as slow as a hard disk.

runs() { [[ $(knob compressor) == "$1" ]]; }

set_knob enabled Y
set_knob compressor zstd
printf 'max_pool_percent = 15\n' >/etc/zswapd.conf
systemctl start zswapd
wait_for 90 journal_has zswapd 'compressor zstd -> lz4: a faster'
assert runs lz4

log 'A load that overflows the pool'
start_unit load zswapload --quiet --size 150% --random 25 fill run:nops=20000
wait_for 200 journal_has zswapd 'compressor lz4 -> zstd: a compressor that packs tighter'
# zbud puts no more than two pages in one, so zstd may come only after the allocator has changed.
[[ $GUEST != old ]] || assert_match "$(journal_of zswapd | grep -m1 -E 'zbud -> zsmalloc|lz4 -> zstd')" '^zpool'
assert_json "$(zswapctl status --json)" '.daemon | .write_errors == 0 and
	(.compressors.candidates | INDEX(.name) | .lz4.page_usec < .zstd.page_usec and .lz4.ratio > 1.5)'
assert systemctl is-active --quiet load
systemctl stop load
wait_for 120 runs lz4
systemctl stop zswapd
assert runs zstd

log 'A compressor that a file in /etc names stays'
echo 'w /sys/module/zswap/parameters/compressor - - - - zstd' >/etc/tmpfiles.d/test.conf
systemctl start zswapd
assert_json "$(zswapctl status --json)" '.daemon.compressors.reason == "command-line"'
assert runs zstd
systemctl stop zswapd
rm /etc/tmpfiles.d/test.conf

log 'A compressor that is slow to load holds up nothing else'
ask() { timeout 5 busctl call org.zswapd.Daemon1 /org/zswapd/Daemon1 org.zswapd.Daemon1 "$@" >/dev/null; }
printf '#!/bin/sh\nsleep 20\nexec %s "$@"\n' "$(</proc/sys/kernel/modprobe)" >slow-modprobe
chmod +x slow-modprobe
echo 'compressor = keep' >/etc/zswapd.conf
systemctl start zswapd
modprobe=$(</proc/sys/kernel/modprobe)
echo "$PWD/slow-modprobe" >/proc/sys/kernel/modprobe
assert ask Set sst compressor lz4hc 0
sleep 5
assert ask GetStatus
refute journal_has zswapd 'compressor zstd -> lz4hc'
echo "$modprobe" >/proc/sys/kernel/modprobe
wait_for 90 journal_has zswapd 'compressor zstd -> lz4hc'
assert runs lz4hc
zswapctl auto
systemctl stop zswapd
assert runs zstd
