# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# "zswapctl restore" brings pages back on request, or says by how much they would not fit and does nothing.
# guests: old main new
# long on: old new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 2
# timeout: 900
# shellcheck source=lib/restore.sh
. "$SRC/tests/vm/cases/lib/restore.sh"

# refuses PATTERN ARGUMENT...
refuses() {
	local status=0 output
	output=$("${@:2}" 2>&1) || status=$?
	assert_eq "$status" 1 'the exit status'
	assert_match "$output" "$1"
}

set_knob enabled Y
sleeper app 100M 50
sleeper cold 24M 20
sleeper limited 48M 20 -p MemoryHigh=32M
for unit in app cold limited; do push_out "$unit"; done
refuses 'no cgroup matches' zswapctl restore nothing
refuses 'use sudo' setpriv --reuid=nobody zswapctl restore app
refuses 'which is 2[0-9.]+ MiB more than fits in the limit of system.slice/limited.service' zswapctl restore limited
systemctl stop limited

log 'RAM is taken'
sleeper hog "$(($(meminfo_kib MemFree) - $(meminfo_kib MemTotal) / 5))K" 20
refuses 'nothing was restored: that needs [0-9.]+ MiB, which is [0-9.]+ MiB more than fits in free RAM' zswapctl restore app
assert_num "$(away app)" -ge 95 'what stays out'
systemctl stop hog

force=()
if pins_pool_pages; then
	log 'pages from the pool would be pinned'
	refuses 'nothing was restored: [0-9.]+ MiB would come from the pool' zswapctl restore app
	assert_num "$(away app)" -ge 95 'what stays out'
	force=(--force)
fi

log 'one unit, with zswapd stopped'
assert_match "$(zswapctl restore "${force[@]}" app)" '%: [0-9.]+ MiB in swap.*Restored (9[5-9]|10[0-9])[0-9.]* MiB'
assert is_back app
assert_num "$(away cold)" -ge 20 'what stays out of another unit'

if pins_pool_pages; then
	push_out app
	log "only $(away app) MiB of those pages can be swapped again, until swapoff releases them"
	swapoff -a
	swapon "$SWAP_DEVICE"
	for unit in app cold; do push_out "$unit"; done
	assert_num "$(away app)" -ge 95 'what could be pushed out again'
fi

log 'all units, but for a cold one'
printf '[cgroup cold]\nreclaim = cold\n' >/etc/zswapd.conf
systemctl start zswapd
push_out app
if pins_pool_pages; then
	zswapctl drain app.service
	push_out app
fi
assert_match "$(zswapctl restore)" 'Restored (9[5-9]|10[0-9])[0-9.]* MiB'
assert_num "$(away cold)" -ge 20 'what stays out of the cold unit'
wake app
