# SPDX-License-Identifier: GPL-2.0-or-later
# The kernel's side changes under a running daemon.
# guests: old main new
# timeout: 240

# shellcheck source=tests/vm/cases/lib/faults.sh
. "$SRC/tests/vm/cases/lib/faults.sh"

status_has() { [[ $(zswapctl status --json | jq "$1") == true ]]; }

fill_swap() {
	echo 16M 2>/dev/null >"$LOAD/memory.reclaim" || true # it cannot free that much
	(($(meminfo_kib SwapFree) < 512))
}

modprobe zswapmon
begin
pid=$(daemon_pid)

log 'the module is unloaded, and loaded again'
assert status_has '.module.stored_pages > 0'
rmmod zswapmon
assert_steers "$pid"
assert status_has '.module == null'
modprobe zswapmon

log 'debugfs is unmounted'
wait_for 10 umount /sys/kernel/debug
assert_steers "$pid"
mount -t debugfs debugfs /sys/kernel/debug

log 'the clock steps back, and forward'
for step in '-1 year' '+1 year'; do
	date --set="$step" >/dev/null
	assert_steers "$pid"
done

log 'zswap is turned off from outside, and stays off until a reload'
set_knob enabled N
wait_for 40 status_has '.state == "inactive"'
wait_for 40 writeback_is "$LOAD" 1
assert knob_is enabled = N
assert_steers "$pid"
wait_for 40 knob_is enabled = Y

log 'swapoff'
systemctl set-property --runtime testload MemoryMax=infinity
swapoff -a
wait_for 40 status_has '.state == "inactive" and .daemon.running'

log 'swapon, of an area so small that it fills'
mkswap -q "$SWAP_DEVICE" 8192
swapon "$SWAP_DEVICE"
wait_for 40 status_has '.state != "inactive"'
wait_for 30 fill_swap
assert_steers "$pid"

finish
