# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# The limit comes down when RAM is taken away after a raise.
# guests: main new old
# clock: virtual
# shift: 2
# boot: own
# timeout: 900
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

start_with_large_pool
sleeper early 600M 25
systemctl stop early
[[ $RIVAL != zswapd ]] || assert knob_is max_pool_percent -ge 50

echo 1 >/proc/sys/vm/drop_caches
# Each try compacts more of RAM.
take_huge_pages() { sysctl -q vm.compact_memory=1 vm.nr_hugepages=125 && (($(field /proc/meminfo HugePages_Total) == 125)); }
wait_for 30 take_huge_pages
finishes late zswapload --size 500M --random 45 fill run:ops=2000
assert_no_harm
assert_num "$(knob max_pool_percent)" -lt 35 'the limit, with over half of RAM gone,'
