# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Rejects go to the cgroup that owns the page, and a full table overflows and then makes room again.
# guests: old main new
# timeout: 240
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

set_knob enabled 1
modprobe zswapmon max_cgroups=3
for name in pair pair/text pair/noise late; do new_cgroup "$name"; done
text=$(id_of pair/text) noise=$(id_of pair/noise) late=$(id_of late)
# With writeback on, newer kernels store even a page that does not compress.
[[ $GUEST != new ]] || echo 0 >"$CGROUP/pair/noise/memory.zswap.writeback"

# This shell does the reclaiming, from a cgroup of its own.
hold pair/text 4M 10
hold pair/noise 1M 100
push_out pair/text 4M
push_out pair/noise 1M
zswapmon-ask rows
assert_json "$(row "$text")" '.stored > 900 and .rejected < 20'
assert_json "$(row "$noise")" '.rejected > 150 and .rejected > .stored'
assert_json "$(zswapmon-ask cgroup "$noise")" ".rejected == $(row "$noise" | jq .rejected)"
assert_eq "$(zswapmon-ask cgroup "$late")" '{"rejected":0,"disk_in":0}' "a cgroup that has not swapped"
sum=$({ row "$text" && row "$noise"; } | jq -cs '[(map(.stored) | add), (map(.rejected) | add)]')
assert_json "$(row "$(id_of pair)")" "[.stored, .rejected] == $sum"

log "a fourth cgroup finds no room"
hold late 4M 10
push_out late 2M
assert has_no_row "$late"
assert_json "$(row 0)" '.stored > 400'
assert_eq "$(zswapmon-ask cgroup "$late")" null "a cgroup that overflowed"

log "a dead cgroup gives up its row, and its parent keeps its pages"
remove_cgroup pair/noise
late_has_row() { push_out late 32K && ! has_no_row "$late"; }
wait_for 60 late_has_row
assert has_no_row "$noise"
assert_json "$(row "$late")" '.rejected < 20'
assert_json "$(row "$(id_of pair)")" "[.stored, .rejected] == $sum"
assert_kernel_clean
