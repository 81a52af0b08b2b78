# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# systemd-oomd, set as desktops set it, kills nothing under zswapd that it spares on stock zswap.
# guests: main new old
# clock: virtual
# shift: 4
# packages: systemd-oomd
# iops: 20000
# bps: 400000000
# timeout: 1200
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

start_oomd DefaultMemoryPressureDurationSec=20s

# Compressing is a stall and a fast disk is not, so a large pool keeps the pressure up for longer.
start_with_large_pool
zswapsample 1s "$ZSWAP" pool=/proc/meminfo:Zswap >pool.tsv &
finishes grows --slice=testuser zswapload --size 900M --random 45 fill
kill $!
journal_of zswapd
peak=$(awk -v ram="$(meminfo_kib MemTotal)" 'NR > 1 && $3 > most { most = $3 } END { print int(100 * most / ram) }' pool.tsv)

# On the newest kernel, filling even a pool of stock's size keeps the pressure up for about 18 of the 20 s.
# zswapd-policy(7) has the kill that can follow as a known loss.
if [[ $GUEST == new ]] && journal_has systemd-oomd '^Killed '; then
	assert_num "$peak" -le 20 "the pool's largest share of RAM"
	log 'systemd-oomd killed the load, with a pool no larger than on stock'
else
	assert_no_harm
fi
[[ $RIVAL != zswapd ]] || assert_num "$(decisions max_pool_percent oomd)" -gt 0 'the number of cuts for oomd'
