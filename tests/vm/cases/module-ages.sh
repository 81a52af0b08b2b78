# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# The ages of pages in the pool and of those that return are true, and what cannot be counted is said.
# guests: old main new
# long on: old new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 1200
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

# ages CGROUP: null is the machine.
ages() { zswapctl kernel --json | jq -c --argjson name "$1" '.ages[] | select(.cgroup == $name)'; }
untouched='(.untouched | map(.share * 100 | round))'

assert_pool_matches() {
	assert_json "$(ages null)" '.pool_msec.count * .sample_pages * 4 - $kib | fabs < 600' --argjson kib "$(meminfo_kib Zswapped)"
}

set_knob enabled 1
modprobe zswapmon
new_cgroup old && new_cgroup young
hold old 12M 25
push_out old 12M
sleep 610
rm filled
in_cgroup young zswapload --quiet --size 4M fill mark:file=filled sleep verify mark:file=back sleep &
young=$!
wait_for 60 test -e filled
push_out young 4M

assert_json "$(ages null)" "$untouched"' | .[0] == .[1] and .[1] > 70 and .[1] < 80 and .[2] == 0'
assert_json "$(ages '"old"')" "$untouched == [100, 100, 0]"
assert_json "$(ages '"young"')" "$untouched == [0, 0, 0]"
assert_match "$(zswapctl kernel)" '1 min +10 min +60 min.*100% +100% +0%  old'

sleep 65
kill -USR1 $young
wait_for 60 test -e back
assert_json "$(ages '"young"')" '.return_msec | .count > 25 and (.buckets[] | select(.at_most == 120000).count) > 0.9 * .count'
assert_pool_matches

log "pages that are written back or freed leave the count"
before=$(</sys/kernel/debug/zswap/written_back_pages)
written_back() { (($(</sys/kernel/debug/zswap/written_back_pages) > before + 100)); }
set_knob max_pool_percent 1
hold young 16M 40
push_out young 16M
wait_for 60 written_back
sleep 20
assert_pool_matches
remove_cgroup old
assert_pool_matches

log "calls that pass by the probes are reported"
set_knob max_pool_percent 20
calls() { echo $(($(vmstat_field zswpout) + $(vmstat_field zswpin))); }
new_cgroup unseen
hold unseen 16M 25
before=$(calls)
echo 0 >/sys/kernel/debug/kprobes/enabled
push_out unseen 16M
echo 1 >/sys/kernel/debug/kprobes/enabled
unseen=$(($(calls) - before))
# The module allows for 1,028 calls that may be under way.
assert_close $(($(zswapctl kernel --json | jq .module.missed_probes) + 1028)) "$unseen" 'missed calls'
assert_num "$unseen" -gt 2000 'calls with the probes off'

rmmod zswapmon
modprobe zswapmon without=4
assert_json "$(zswapctl kernel --json)" '.module.lacking_probes == ["frees"] and (.ages[0] | .pool_msec == null and all(.untouched[]; .share == null))'
assert_match "$(dmesg | tail)" 'zswapmon: no probe on .*invalidate'
assert_kernel_clean
