# SPDX-License-Identifier: GPL-2.0-or-later
# While the whole machine thrashes, the loop is on time and takes no major fault.
# clock: virtual
# shift: 3
# timeout: 600
# mem: 256
# iops: 500

# shellcheck source=tests/vm/cases/lib/faults.sh
. "$SRC/tests/vm/cases/lib/faults.sh"

stall_usec() { awk -F= '/^full/ { print $NF }' "${1:-/proc/pressure/memory}"; }
run_queue_msec() { awk '{ print int($2 / 1e6) }' "/proc/$1/schedstat"; }

mkdir -p /var/lib/prometheus/node-exporter
begin
pid=$(daemon_pid)
faults=$(major_faults "$pid") samples=$(metric zswapd_samples_total)

# The page cache goes first, so that any code that is not locked has to come from the disk.
sync
echo 3 >/proc/sys/vm/drop_caches
stalled=$(stall_usec) queued=$(run_queue_msec "$pid") start=$SECONDS

log 'three loads, with twice the RAM between them, that compress well, badly, and not at all'
for random in 25 70 100; do
	start_unit "testhog$random" zswapload --quiet --json /dev/null --size 65% --random "$random" \
		fill "mark:file=/tmp/filled$random" run
done
for random in 25 70 100; do wait_for 240 test -e "/tmp/filled$random"; done
sleep 20
zswapctl status >/dev/null
assert_steers "$pid"
sleep 20
for random in 25 70 100; do assert systemctl is-active --quiet "testhog$random"; done
share=$((($(stall_usec) - stalled) / (SECONDS - start) / 10000))
systemctl stop 'testhog*'

log "in $((SECONDS - start)) s every task was stalled for $share% of the time;" \
	"$(($(metric zswapd_samples_total) - samples)) samples, at worst $(late_msec) ms late," \
	"$(($(major_faults "$pid") - faults)) major faults"
log "in all, the daemon waited $(($(stall_usec "$(cgroup_of zswapd)/memory.pressure") / 1000)) ms for memory" \
	"and $(($(run_queue_msec "$pid") - queued)) ms for the CPU"
assert_num "$share" -ge 30 'the share of time stalled'
assert_eq "$(major_faults "$pid")" "$faults" "the loop's major faults"
assert_num "$(late_msec)" -le 1000 'the worst lateness in ms'

finish
