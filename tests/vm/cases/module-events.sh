# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# One descriptor tells of the module coming and going, and of the pool closing and opening.
# guests: old main new
# timeout: 240
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

heard() { (($(grep -c "^$1" events) >= ${2:-1})); }

# As under PrivateNetwork=yes.
unshare --net zswapmon-ask watch >events &
watcher=$!
wait_for 30 heard ready
modprobe zswapmon
wait_for 30 heard 'loaded .* present=1 read=0'

set_knob enabled 1
set_knob max_pool_percent 1
new_cgroup load
hold load 24M 40
push_out load 2M
refute heard full
push_out load 14M
wait_for 30 heard full
set_knob max_pool_percent 20
push_out load 4M
last_is_accepting() { [[ $(tail -n 1 events) == accepting* ]]; }
wait_for 30 last_is_accepting
assert_eq "$(awk '/^(full|accepting)/ { print $1 }' events | uniq -d)" "" "an event that came twice in a row"

log "an open watch and client do not hold the module"
rmmod zswapmon
wait_for 30 heard 'unloaded .* present=0 read=-2'

log "the notices overflow the socket"
kill -STOP "$watcher"
for _ in 1 2; do modprobe zswapmon && rmmod zswapmon; done
modprobe zswapmon
kill -CONT "$watcher"
wait_for 30 heard 'lost .* present=1 read=0'
assert heard 'loaded .* present=1 read=0' 2

log "it hears the new module's events"
before=$(grep -c ^full events)
# The kernel may have taken all of the first load by now, and then there would be no store to refuse.
new_cgroup second
hold second 8M 40
set_knob max_pool_percent 0
push_out second 2M
wait_for 30 heard full $((before + 1))
kill "$watcher"
cat events
assert_kernel_clean
