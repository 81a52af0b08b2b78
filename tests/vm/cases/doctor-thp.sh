# SPDX-License-Identifier: GPL-2.0-or-later
# Huge pages bypass zswap up to Linux 6.12; after the fix, or on a later kernel, they do not.
# guests: main new
# tier: long
# long because: it needs a boot of its own, and CI keeps its time for the safety cases
# clock: virtual
# shift: 3
# boot: own
# mem: 768

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

swapoff -a
echo 0 >/sys/block/vdb/queue/rotational
swapon "$SWAP_DEVICE"
set_knob enabled 1
echo always >/sys/kernel/mm/transparent_hugepage/enabled

hold before --size 80M
swap_out before 70M
if [[ $GUEST == main ]]; then
	cure thp-bypass warning '[0-9]+% of what was swapped out'
else
	assert test -e /sys/kernel/mm/transparent_hugepage/hugepages-2048kB/stats/zswpout
	assert lacks thp-bypass
fi

huge=$(vmstat_field thp_swpout) stored=$(vmstat_field zswpout)
hold after --size 80M
swap_out after 70M
assert_eq "$(vmstat_field thp_swpout)" "$huge" 'huge pages written'
assert_num $(($(vmstat_field zswpout) - stored)) -gt 10000 'pages stored'
