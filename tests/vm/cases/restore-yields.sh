# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A restore gives way to other I/O and to pressure, outlasts a process's exit, and cannot read memory.
# guests: old main new
# long on: old new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 2
# data: 1024
# timeout: 1500
# shellcheck source=lib/restore.sh
. "$SRC/tests/vm/cases/lib/restore.sh"

mode_is() { [[ $(zswapctl status --json | jq -r .daemon.mode) == "$1" ]]; }

# Random data goes to the disk, so the restore takes long enough to be watched.
make_file /data/file 64M
systemctl start zswapd
restorable_sleeper app 200M 100
night
start_unit reader bash -c 'while dd if=/data/file of=/dev/null bs=1M iflag=direct status=none; do :; done'
wait_for 60 has_helper
assert mode_is restore

log 'it crawls while another program keeps a disk busy'
sleep 3
before=$(away app)
sleep 10
assert_num $((before - $(away app))) -le 8 'the MiB restored in 10 s'

log "the helper's user can read a process's list of mappings, and none of its memory"
pid=$(systemctl show --value -p MainPID app)
probe() {
	systemctl cat zswap-restore@.service | sed -e "s|^ExecStart=.*|ExecStart=/bin/sh -c ': </proc/$pid/$1'\nType=oneshot|" \
		-e '/^StandardInput=/d' >/run/systemd/system/test-probe.service
	systemctl daemon-reload
	systemctl start test-probe 2>/dev/null
}
assert probe smaps
for file in mem environ pagemap; do refute probe "$file"; done
calls=$(systemctl show --value -p SystemCallFilter test-probe)
assert grep -qw process_madvise <<<"$calls"
refute grep -qwE 'ptrace|process_vm_readv|pidfd_getfd|perf_event_open|bpf' <<<"$calls"
refute grep -qE 'ptrace|sys_nice' <<<"$(systemctl show --value -p CapabilityBoundingSet zswapd)"

log 'it stops when a program takes memory'
start_unit hog zswapload --quiet --size 100% fill run
wait_for 5 has_no_helper
sleep 20
assert has_no_helper

log 'it goes on afterwards, and the process may exit under it'
systemctl stop hog reader
wait_for 60 has_helper
before=$(away app)
sleep 5
assert_num $((before - $(away app))) -ge 8 'the MiB restored in 5 s with the disks idle'
assert has_helper
systemctl kill --signal=KILL app
wait_for 10 has_no_helper
assert_eq "$(journalctl -q -p warning -t zswap-restore -t zswapd)" '' 'the warnings'
