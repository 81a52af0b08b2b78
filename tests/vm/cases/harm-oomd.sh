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
finishes grows --slice=testuser zswapload --size 900M --random 45 fill
journal_of zswapd
assert_no_harm
[[ $RIVAL != zswapd ]] || assert_num "$(decisions max_pool_percent oomd)" -gt 0 'the number of cuts for oomd'
