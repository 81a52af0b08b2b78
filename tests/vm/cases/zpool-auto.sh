# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# On a hard disk, Linux 6.1 gets zsmalloc in a pool of the stock size, and a job that overflows it is not much slower than on stock.
# guests: old
# clock: virtual
# shift: 2
# data: 512
# iops: 150
# latency: 6000
# timeout: 1200
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

runs() { [[ $(knob zpool) == "$1" ]]; }

job_finishes_within() {
	finishes job -p "RuntimeMaxSec=$1" zswapload --size 150% --random 40 fill run:time=20s verify
}

assert runs zbud
make_file /data/file 64M
switch_to stock
started=$SECONDS
job_finishes_within 500
on_stock=$((SECONDS - started))

switch_to zswapd
finishes reader zswapload --file /data/file run:time=10s
wait_for 60 runs zsmalloc
assert journal_has zswapd 'zpool zbud -> zsmalloc: swap is on a hard disk'

# The job took 282 s on stock, about 300 s under zswapd, and 359 s with zswap off.
job_finishes_within $((on_stock * 115 / 100))
assert_eq "$(knob max_pool_percent)" 20
systemctl stop zswapd
assert runs zbud
assert_no_harm
