# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A shield follows its unit through what systemd does to it, and its name through a new cgroup.
# guests: main new
# clock: virtual
# shift: 3
# timeout: 240
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

db=system.slice/db.service
configure db.service protect /again protect own.service always
mkdir "$CGROUP/again"
start_unit db sleep infinity
has_property=$(($(systemctl --version | awk 'NR == 1 { print $2 }') >= 256))
if ((has_property)); then start_unit own -p MemoryZSwapWriteback=no sleep infinity; fi
systemctl start zswapd
wait_for 60 own_is $db 0

# From systemd 256 on these may write 1, which is nobody's choice.
for command in 'set-property --runtime db MemoryMax=300M' daemon-reload; do
	log "$command"
	# shellcheck disable=SC2086 # its words
	systemctl $command
	wait_for 60 own_is $db 0
done
assert_rows $db '.writeback.own == false and .verdict.reason == "configured"'

log 'a new cgroup under an old name'
assert own_is again 0
rmdir "$CGROUP/again"
mkdir "$CGROUP/again"
systemctl restart db
# An idle daemon's own timer would take 30 s.
wait_for 15 own_is again 0
wait_for 15 own_is $db 0

log "an administrator's 0 in a new cgroup is not taken for zswapd's own"
daemon=$(systemctl show --value -p MainPID zswapd)
kill -STOP "$daemon"
rmdir "$CGROUP/again"
mkdir "$CGROUP/again"
echo 0 >"$CGROUP/again/memory.zswap.writeback"
kill -CONT "$daemon"
systemctl stop zswapd
assert own_is again 0
assert own_is $db 1
if ((has_property)); then assert own_is system.slice/own.service 0; fi
