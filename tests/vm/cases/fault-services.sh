# SPDX-License-Identifier: GPL-2.0-or-later
# What the daemon talks to fails: the bus, the journal, the textfile's disk, a read-only /sys.
# clock: virtual
# shift: 3
# timeout: 600
# boot: own
# data: 16
# packages: socat

# shellcheck source=tests/vm/cases/lib/faults.sh
. "$SRC/tests/vm/cases/lib/faults.sh"

TEXTFILE=('[prometheus]' 'textfile = /data/zswapd.prom')

answers() { busctl call org.zswapd.Daemon1 /org/zswapd/Daemon1 org.zswapd.Daemon1 GetStatus &>/dev/null; }
has_stuck_thread() { grep -qs '^State:.D' "/proc/$1"/task/*/status; }

begin
pid=$(daemon_pid)

log 'the bus is restarted, frozen, and stopped'
systemctl --job-mode=ignore-dependencies restart dbus # the guest's agent requires it
wait_for 60 answers
pkill -STOP -x dbus-daemon
assert_steers "$pid"
pkill -CONT -x dbus-daemon
systemctl --job-mode=ignore-dependencies stop dbus.socket dbus.service
assert_steers "$pid"
systemctl start dbus
wait_for 60 answers

log 'the journal is restarted, frozen, and stopped'
systemctl restart systemd-journald
assert_steers "$pid"
wait_for 20 journal_has zswapd "accept_threshold_percent.* $threshold"
pkill -STOP -x systemd-journal
timeout 5 socat -u -b 64 /dev/zero UNIX-SENDTO:/run/systemd/journal/socket || true # fills its queue
for _ in {1..5}; do assert_steers "$pid"; done
pkill -CONT -x systemd-journal
wait_for 60 journal_has zswapd "accept_threshold_percent.* $threshold"
systemctl stop systemd-journald{,-dev-log,-audit}.socket systemd-journald
assert_steers "$pid"
systemctl start systemd-journald
assert_steers "$pid"
wait_for 20 journal_has zswapd "accept_threshold_percent.* $threshold"

log "the textfile's disk is full: stale figures go, and fresh ones come back"
assert_steers "$pid" "${TEXTFILE[@]}"
wait_for 70 test -s /data/zswapd.prom
refute dd if=/dev/zero of=/data/filler bs=1M status=none
sync /data/filler
refute dd if=/dev/zero of=/data/rest bs=1k oflag=sync status=none
wait_for 70 journal_has zswapd 'Cannot write the metrics'
assert_steers "$pid" "${TEXTFILE[@]}"
rm /data/filler /data/rest
wait_for 70 test -s /data/zswapd.prom

log 'and frozen, through a stop'
fsfreeze --freeze /data
wait_for 70 has_stuck_thread "$pid"
assert_steers "$pid" "${TEXTFILE[@]}"
log "the loop was $(late_msec) ms late at worst"
systemctl stop --no-block zswapd
wait_for 20 is_restored
fsfreeze --unfreeze /data
systemctl stop zswapd

log 'a read-only /sys, as in a container: it says so, changes nothing and stays up'
configure
unshare --mount sh -c 'mount -o remount,bind,ro /sys && mount -o remount,bind,ro /sys/fs/cgroup && exec zswapd' 2>errors &
wait_for 30 grep -q 'Read-only file system' errors
wait_for 30 answers
assert_restored
kill $!
wait $!
refute test -e "$UNDO"

systemctl start zswapd
wait_for 40 is_steering
finish
