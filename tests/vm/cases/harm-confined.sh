# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A reader that thrashes under its own limit costs other services nothing.
# guests: main new old
# clock: virtual
# shift: 2
# data: 512
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

make_file /data/file 100M
start_with_large_pool
sleeper hog 200M 45
sleeper idle 330M 45
systemctl stop hog
# RAM is to spare, though little of it is free.
head -c $((($(meminfo_kib MemFree) - 70000) * 1024)) /dev/zero >/data/spare
sync
sleep 20
assert_num "$(mib "$(cgroup_of idle)/memory.zswap.current")" -gt 25 "the idle service's pool"

written=$(vmstat_field pswpout)
reader /data/file 40 -p MemoryMax=32M
assert_num "$(vmstat_field workingset_refault_file)" -gt 10000 'the number of refaults'
assert_eq "$(decisions reclaim) $(decisions shrinker_enabled) $(decisions max_pool_percent pool-cold)" '0 0 0'
assert_num $(($(vmstat_field pswpout) - written)) -lt 256 'the number of pages sent to disk'
