# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Shared by the cases about transparent huge pages.

THP=/sys/kernel/mm/transparent_hugepage/enabled

mode_is() { [[ $(<"$THP") == *"[$1]"* ]]; }
huge_mib() { echo $(($(meminfo_kib AnonHugePages) >> 10)); }

# Debian's installer puts swap on a partition, and most disks are SSDs. The kernel looks at that at swapon.
swap_to_ssd() {
	swapoff -a
	echo 0 >"/sys/block/${SWAP_DEVICE##*/}/queue/rotational"
	swapon "$SWAP_DEVICE"
}

# overflow: a load that is too large for RAM fills its memory. Sets `bypassed` to the MiB that left as huge pages.
overflow() {
	local before
	before=$(vmstat_field thp_swpout)
	zswapload --quiet --json /dev/null --size "${1:-110%}" fill
	bypassed=$((2 * ($(vmstat_field thp_swpout) - before)))
	log "$bypassed MiB left as huge pages"
}
