# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# Refaults of files that no local disk serves cannot be timed, so they start no writeback.
# guests: main new old
# boot: own
# timeout: 300
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

[[ $GUEST != old ]] || skip 'Linux 6.1 keeps none of this 9p mount in the page cache, so nothing could refault'
umount "$OUT"
mount -t 9p -o trans=virtio,version=9p2000.L,cache=loose,msize=131072 out "$OUT"
file=$OUT/network-file
trap 'rm -f "$file"' EXIT
head -c 330M /dev/zero >"$file"
sync
echo 1 >/proc/sys/vm/drop_caches

start_rival
idler idle 450M 45
for _ in {1..4}; do cat "$file" >/dev/null; done
assert_num "$(vmstat_field workingset_refault_file)" -gt 50000 'the number of refaults'
journal_of zswapd
assert_eq "$(decisions reclaim) $(decisions shrinker_enabled) $(decisions max_pool_percent pool-cold)" '0 0 0'
