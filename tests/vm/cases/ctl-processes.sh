# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# "zswapctl processes" finds swap in processes and in a tmpfs, and doctor names a leftover file that fills the swap.
# guests: old main
# clock: virtual
# shift: 2
# swap: 64
# boot: own
# timeout: 900
# shellcheck source=lib/restore.sh
. "$SRC/tests/vm/cases/lib/restore.sh"

set_knob enabled Y
sleeper app 16M 50 --uid=nobody
push_out app
start_unit writer -p Type=notify -p NotifyAccess=all zswapload --quiet --file /dev/shm/leftover --size 44M fill ready sleep
chmod 600 /dev/shm/leftover
push_out writer
systemctl stop writer

zswapctl processes
zswapctl processes --json | tee "$OUT/processes.json" >all
assert_json "$(<all)" '.processes[0] | .name == "zswapload" and .cgroup == "system.slice/app.service" and .uid == 65534 and
	.swap_bytes > 15e6 and .swap_bytes < 18e6'
assert_json "$(<all)" '.tmpfs[0] | .path == "/dev/shm" and .complete and .largest_file == "/dev/shm/leftover" and
	.swap_bytes > 40e6 and .swap_bytes <= 44 * 1048576'
assert_json "$(as_user zswapctl processes --json)" '.processes[0].swap_bytes > 15e6 and
	(.tmpfs[] | select(.path == "/dev/shm") | .complete == false)'
assert_json "$(zswapctl processes app --json)" '(.processes | length) == 1 and .tmpfs == []'
refute zswapctl processes nothing.service
assert_json "$(zswapctl doctor --json)" '.findings[] | select(.id == "swap-small") | .message | contains("/dev/shm/leftover")'

log 'a file that is back in RAM no longer counts'
systemctl stop app
cat /dev/shm/leftover >/dev/null
assert_json "$(zswapctl processes --json)" 'all(.tmpfs[]; .swap_bytes < 1e6)'
