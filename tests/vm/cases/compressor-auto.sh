# SPDX-License-Identifier: GPL-2.0-or-later
# compressor = auto leaves a quiet machine alone, moves a load that fits from zstd to a faster one, and is undone.
# guests: old main new
# long on: old new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 400

runs() { [[ $(knob compressor) == "$1" ]]; }
has_chosen() { sleep 4 && journal_has zswapd 'compressor zstd -> lz4: a faster'; }

set_knob enabled Y
set_knob compressor zstd
printf 'compressor = auto\nshrinker_enabled = no\n' >/etc/zswapd.conf
# The guests have it masked, to boot faster.
systemctl unmask modprobe@.service
systemctl start zswapd
sleep 60
systemctl mask modprobe@.service
refute journal_has zswapd compressor
assert grep -q '^name *: lz4$' /proc/crypto

start_unit load -p MemoryHigh=40M zswapload --quiet --size 52M --random 10 fill run:nops=20000
# Reading the journal takes kernel time, which a trial would put down to the compressor.
sleep 30
wait_for 120 has_chosen
zswapctl status
# A tenth of each page is random, but zbud puts no more than two pages in one.
true_ratio='. > 6 and . < 10'
[[ $GUEST != old ]] || true_ratio='. > 1.8 and . < 2.2'
assert_json "$(zswapctl status --json)" '.daemon | .write_errors == 0 and (.compressors.candidates | INDEX(.name)
	| .lz4.page_usec < 0.8 * .zstd.page_usec and all(.lz4, .zstd; .ratio | '"$true_ratio))"
assert systemctl is-active --quiet load
systemctl stop load zswapd
assert runs zstd

log 'A compressor that is slow to load holds up nothing else'
ask() { timeout 5 busctl call org.zswapd.Daemon1 /org/zswapd/Daemon1 org.zswapd.Daemon1 "$@" >/dev/null; }
printf '#!/bin/sh\nsleep 20\nexec %s "$@"\n' "$(</proc/sys/kernel/modprobe)" >slow-modprobe
chmod +x slow-modprobe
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
