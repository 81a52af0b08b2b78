# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# On a hard disk, Linux 6.1 gets zsmalloc in a pool of the stock size, and a job that overflows it finishes.
# guests: old
# clock: virtual
# shift: 2
# data: 512
# iops: 150
# latency: 6000
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

runs() { [[ $(knob zpool) == "$1" ]]; }

assert runs zbud
make_file /data/file 64M
systemctl start zswapd
finishes reader zswapload --file /data/file run:time=10s
wait_for 60 runs zsmalloc
assert journal_has zswapd 'zpool zbud -> zsmalloc: swap is on a hard disk'

finishes job zswapload --size 150% --random 40 fill run:time=20s verify
assert_eq "$(knob max_pool_percent)" 20
systemctl stop zswapd
assert runs zbud
assert_no_harm
