# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# Pages that the kernel reads ahead from the pool, and then cannot swap again, do not make a job hang.
# guests: new
# clock: virtual
# shift: 3
# mem: 256
# iops: 0
# bps: 0
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

page_cluster_is() { file_is /proc/sys/vm/page-cluster "$1"; }

# skims NAME MIB [SYSTEMD-RUN-OPTION...]: the job reads the start of each record, so the rest is read ahead in vain.
skims() {
	local kib phases=()
	for ((kib = 0; kib < $2 << 10; kib += 64)); do phases+=("verify:from=${kib}K,hot=20K"); done
	finishes "$1" "${@:3}" zswapload --size "$2M" --random 2 fill "${phases[@]}"
}

start_rival

log 'A job that uses all that is read ahead keeps its readahead'
finishes reader -p MemoryMax=64M zswapload --size 160M --random 2 fill verify
assert page_cluster_is 3

skims confined 256 -p MemoryMax=64M
wait_for 120 page_cluster_is 3
skims large 512
assert_no_harm

if [[ $RIVAL == zswapd ]]; then
	assert_num "$(decisions page_cluster)" -eq 3 'the changes of page_cluster'
	systemctl stop zswapd
	assert page_cluster_is 3
fi
