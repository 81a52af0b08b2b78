# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# With no config, what a job pushed out comes back once it has gone. What is to stay out, stays out.
# guests: old main new
# clock: virtual
# shift: 2
# iops: 3000
# timeout: 1500
# shellcheck source=lib/restore.sh
. "$SRC/tests/vm/cases/lib/restore.sh"

printf '[cgroup spared]\nrestore = no\n[cgroup cold]\nreclaim = cold\n' >/etc/zswapd.conf
systemctl start zswapd
chmod 777 .
restorable_sleeper app 40M 20 --uid=nobody
restorable_sleeper unused 32M 20
restorable_sleeper spared 16M 20
restorable_sleeper cold 16M 20
restorable_sleeper limited 32M 20 -p MemoryHigh=20M
restorable_sleeper offloaded 16M 20
push_out offloaded
restorable_sleeper contained 16M 100 -p NotifyAccess=all unshare --user --map-root-user --pid --mount-proc --fork
sleeper pooled 24M 20
start_unit shared -p Type=notify -p NotifyAccess=all "${restorable[@]}" bash -c \
	'zswapload --quiet --file /dev/shm/buffers --size 24M fill && zswapload --quiet --file /dev/shm/buffers --mmap verify ready sleep'
sleep 40

night_for app unused spared cold limited offloaded contained shared pooled
# The job's readahead can pin some of a unit's pages in the swap cache, so each is held to its own figure.
declare -A pushed
for unit in app unused spared cold offloaded contained shared pooled; do
	pushed[$unit]=$(away "$unit")
	assert_num "${pushed[$unit]}" -ge 8 "what the job pushed out of $unit"
done
sleep 5
before=$(scanned)
sleep 115
journal_of zswapd | grep -F restore
for unit in app unused contained shared; do assert is_back "$unit"; done
assert_num "$(away limited)" -ge 12 'what its limit keeps out of limited'
for unit in spared cold offloaded; do assert_num "$(away "$unit")" -ge $((pushed[$unit] - 1)) "what stays out of $unit"; done
assert_eq "$(scanned)" "$before" 'the pages scanned by reclaim'
assert has_no_helper
assert_eq "$(journalctl -q -p warning -t zswap-restore -t zswapd)" '' 'the warnings'
assert_json "$(zswapctl history --json)" 'any(.decisions[]; .knob == "restore" and .reason == "ram-free")'

log 'what was in the pool can be swapped again'
pins_pool_pages || assert is_back pooled
push_out pooled
push_out pooled
assert_num "$(away pooled)" -ge $((pushed[pooled] - 1)) 'what could be pushed out of pooled'

log 'the service wakes, and waits for neither the pool nor the disk'
before=$(vmstat_field pgmajfault)
wake app
assert_num $(($(vmstat_field pgmajfault) - before)) -lt 500 'the major faults in 10,000 pages'

# The first half of its 32 MiB is asked for, wherever the pages that went out lie.
assert_gets_half() {
	local out
	night_for unused
	out=$(away unused)
	sleep 120
	assert_json "$(zswapctl history --json)" '[.decisions[] | select(.knob == "restore" and .cgroup == "system.slice/unused.service")] |
		last | .to / .evidence.swapped_bytes | . > 0.3 and . < 0.51'
	assert_num "$(away unused)" -ge $((out - 20)) "what stays out of $out MiB"
	assert_num "$(away unused)" -le 20 'the same'
}

log 'a unit that left its pages unused gets half'
assert_gets_half

log 'that is remembered over a restart'
systemctl restart zswapd unused
assert grep -q unit /var/lib/zswapd/learned
assert_gets_half
