# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# An idle service holds the RAM that a reader needs. zswapd sends it to disk until the file fits, and both keep their data.
# guests: main new
# tier: long
# long because: it needs a boot of its own, and harm-guarantees has a reader beside an idle service too
# clock: virtual
# shift: 3
# mem: 256
# data: 1024
# timeout: 900
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

# Seldom, since a program that starts takes RAM from the reader.
mode_is() {
	sleep 4
	grep -qxE "zswapd_mode\{mode=\"($1)\"\} 1" <<<"$(zswapctl metrics)"
}

before=$(all_knobs)
make_file /data/file 55%
systemctl start zswapd
idler idle 90% 45
start_unit reader zswapload --quiet --file /data/file verify run:rate=1000

wait_for 120 mode_is evict
assert_match "$(as_user zswapctl status)" 'in mode evict: '
wait_for 300 mode_is 'quiet|steady'
assert systemctl is-active --quiet reader
assert_num "$(decisions reclaim idle-memory)" -gt 0 'the number of reclaims'
assert_num "$(mib "$(cgroup_of reader)/memory.current")" -gt $(($(stat -c %s /data/file) * 95 / 100 >> 20)) "the reader's page cache"
assert file_is "$(cgroup_of idle)/memory.zswap.max" max

systemctl stop reader
wake idle
systemctl stop zswapd
assert_eq "$(all_knobs)" "$before"
