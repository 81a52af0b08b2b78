# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# What the restore-* cases share.
# shellcheck source=harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

# away UNIT: the MiB that it has in swap, and not in RAM too.
away() {
	local dir
	dir=$(cgroup_of "$1")
	echo $((($(<"$dir/memory.swap.current") - $(awk '$1 == "swapcached" { print $2 }' "$dir/memory.stat")) >> 20))
}

# On a kernel that pins pages from the pool, zswapd restores only from disk, so these options for systemd-run keep a unit out of the pool.
restorable=()
if pins_pool_pages; then restorable=(-p MemoryZSwapMax=0); fi

restorable_sleeper() { sleeper "${@:1:3}" "${restorable[@]}" "${@:4}"; }

is_back() { (($(away "$1") < 3)); }
has_helper() { pgrep -x zswap-restore >/dev/null; }
has_no_helper() { ! has_helper; }
scanned() { awk '/^pgscan_(kswapd|direct) / { n += $2 } END { print n }' /proc/vmstat; }

# A job that needs more than all RAM, and then exits.
night() { systemd-run --quiet --collect --wait --unit=job zswapload --quiet --json /dev/null --size 130% --random 20 fill verify; }

push_out() { echo 1G 2>/dev/null >"$(cgroup_of "$1")/memory.reclaim" || true; }

# night_for UNIT...: chance decides how much of a unit the job leaves in the swap cache, so the rest is pushed out at its end.
night_for() {
	local unit folder folders=()
	for unit; do folders+=("$(cgroup_of "$unit")"); done
	night
	for folder in "${folders[@]}" "${folders[@]}"; do echo 1G 2>/dev/null >"$folder/memory.reclaim" || true; done
}
