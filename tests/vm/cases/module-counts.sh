# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# With dozens of tasks in reclaim on two CPUs, the module counts what the kernel counts.
# guests: old main new
# long on: old new
# long because: CI has the time for one kernel, and runs it on main
# cpus: 2
# iops: 0
# bps: 0
# timeout: 240
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

modprobe zswapmon
stored=$(vmstat_field zswpout) loaded=$(vmstat_field zswpin) disk_in=$(vmstat_field pswpin)
# The pool is too small for the load, so some pages go to disk.
set_knob enabled 1
set_knob max_pool_percent 2
new_cgroup crowd 48M

loads=()
for i in {1..32}; do
	in_cgroup crowd zswapload --quiet --size 3M --random 25 fill "mark:file=filled.$i" wait:file=go run:ops=600 &
	loads+=($!)
done
for i in {1..32}; do wait_for 120 test -e "filled.$i"; done
touch go
for load in "${loads[@]}"; do wait "$load"; done

zswapctl kernel | tee "$OUT/kernel.txt" >text
stored=$(($(vmstat_field zswpout) - stored)) loaded=$(($(vmstat_field zswpin) - loaded))
disk_in=$(($(vmstat_field pswpin) - disk_in))
json=$(zswapctl kernel --json | tee "$OUT/kernel.json")
assert_json "$json" '.module | .stored_pages > 2000 and .loaded_pages > 1000 and .disk_in_pages > 100'
assert_close "$(jq .module.stored_pages <<<"$json")" "$stored" "stored pages"
assert_close "$(jq .module.loaded_pages <<<"$json")" "$loaded" "loaded pages"
assert_close "$(jq .module.disk_in_pages <<<"$json")" "$disk_in" "pages from disk"
assert_json "$json" '.module.missed_probes == 0'

# A quarter of each page is random, and one call in 13 is timed.
assert_json "$json" '.histograms.compressed_bytes | .sum / .count | . > 900 and . < 1500'
assert_json "$json" '.histograms.compressed_bytes.count / .module.stored_pages | . > 0.99 and . < 1.01'
assert_json "$json" '.module.stored_pages / .histograms.store_nsec.count | . > 10 and . < 40'
assert_json "$json" '.module.loaded_pages / .histograms.load_nsec.count | . > 8 and . < 40'
assert_json "$json" '.histograms | .store_nsec.sum > 0 and .load_nsec.sum > 0 and .refault_age_bytes.count > 0'
assert_match "$(<text)" 'Time to store a page: mean [0-9.]+ [num]s.*up to +1280 B'
assert_json "$(zswapctl status --json)" '.module | .stored_pages > 2000 and .missed_probes == 0'
assert_kernel_clean
