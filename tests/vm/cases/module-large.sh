# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# A huge page counts as all its pages, whether the kernel stores it or sends it straight to disk.
# guests: old main new
# tier: long
# long because: it needs a boot of its own, and CI keeps its time for the safety cases
# clock: virtual
# shift: 3
# mem: 768
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

echo always >/sys/kernel/mm/transparent_hugepage/enabled
# Only such a device takes huge pages whole.
swapoff "$SWAP_DEVICE"
echo 0 >/sys/block/vdb/queue/rotational
swapon "$SWAP_DEVICE"
set_knob enabled 1
modprobe zswapmon

new_cgroup huge
hold huge 32M 25
push_out huge 32M
huge_pages=$(($(vmstat_field thp_swpout) * 512))
json=$(zswapctl kernel --json | jq -c .module)
log "$json"
assert_close "$(jq .stored_pages <<<"$json")" "$(vmstat_field zswpout)" "stored pages"
assert_eq "$(jq .rejected_large_pages <<<"$json")" "$huge_pages" "pages rejected in large folios"
assert_json "$(row "$(id_of huge)")" ".rejected_large == $huge_pages and .stored + .rejected > 7000"
if [[ $GUEST == new ]]; then
	assert_num "$(field "$CGROUP/huge/memory.stat" thp_fault_alloc)" -gt 0 "huge pages in the load"
else
	assert_num "$huge_pages" -gt 0 "pages swapped out as huge pages"
fi
assert_kernel_clean
