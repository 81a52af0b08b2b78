# SPDX-License-Identifier: GPL-2.0-or-later
# Storms of reloads and of bus calls, a client that never reads, and a user with a delegated tree.
# tier: long
# long because: it needs an image of its own, and CI keeps its time for the safety cases
# clock: virtual
# shift: 3
# timeout: 600
# packages: socat

# shellcheck source=tests/vm/cases/lib/faults.sh
. "$SRC/tests/vm/cases/lib/faults.sh"

BUS=(org.zswapd.Daemon1 /org/zswapd/Daemon1 org.zswapd.Daemon1)
TREE=$CGROUP/testtree

le32() { printf '\\x%02x\\x00\\x00\\x00' "$1"; } # below 256

# method_call DESTINATION PATH INTERFACE MEMBER: for printf %b, the D-Bus header fields of a call.
method_call() {
	local field text fields='' size=0
	for field in "6s$1" "1o$2" "2s$3" "3s$4"; do
		while ((size % 8)); do fields+='\x00' size=$((size + 1)); done
		text=${field:2}
		fields+="\\x0${field:0:1}\\x01${field:1:1}\\x00$(le32 ${#text})$text\\x00"
		size=$((size + 9 + ${#text}))
	done
	le32 "$size"
	while ((size % 8)); do fields+='\x00' size=$((size + 1)); done
	printf %s "$fields"
}

# No bus tool sends without reading, so this writes the protocol itself.
write_calls() {
	local serial call
	printf '\0AUTH EXTERNAL %s\r\nBEGIN\r\n' "$(id -u tester | tr -d '\n' | od -An -tx1 | tr -d ' ')"
	call=$(method_call org.freedesktop.DBus /org/freedesktop/DBus org.freedesktop.DBus Hello)
	for serial in {1..1000}; do
		printf -v serial '\\x%02x\\x%02x' $((serial & 255)) $((serial >> 8))
		printf %b 'l\x01\x00\x01\x00\x00\x00\x00' "$serial" '\x00\x00' "$call"
		[[ $call != *Hello* ]] || call=$(method_call "${BUS[@]}" GetMetrics)
	done
}

bus_resident_kib() { field "/proc/$(pgrep -x dbus-daemon)/status" VmRSS; }
bus_holds_answers() { (($(bus_resident_kib) > bus_kib + 512)); }

# assert_bounded GROWTH-KIB
assert_bounded() {
	assert_steers "$pid"
	log "$(anon_kib "$pid") KiB, $(count_fds "$pid") descriptors, $(count_watches "$pid") watches, $(late_msec) ms late"
	assert_num "$(anon_kib "$pid")" -lt $((first_kib + $1)) 'its anonymous memory in KiB'
	assert_num "$(count_fds "$pid")" -lt $((first_fds + 90)) 'its descriptor count'
}

log 'it tells the bus to pass on no descriptor, whose close() could block'
strace -f -o greeting -s 200 -e trace=sendmsg zswapd --dry-run 2>/dev/null &
wait_for 30 grep -q BEGIN greeting
kill "$(</run/zswapd/pid)"
wait $!
refute grep NEGOTIATE_UNIX_FD greeting

begin
pid=$(daemon_pid)
first_kib=$(anon_kib "$pid") first_fds=$(count_fds "$pid")

log 'a user can read, and can change nothing'
assert_json "$(as_user zswapctl status --json)" '.daemon.responding and .pool.stored_bytes > 0'
refute as_user zswapctl set max_pool_percent 3
refute as_user busctl call "${BUS[@]}" Set sst max_pool_percent 3 0
refute as_user busctl call "${BUS[@]}" SetWriteback sst testspare always 0
refute as_user busctl call "${BUS[@]}" Auto s ''
refute as_user busctl call "${BUS[@]}" Reload
refute as_user flock --nonblock /run/zswapd/lock true
assert_json "$(zswapctl status --json)" '.zswap.max_pool_percent != 3'
assert is_steering

log 'reloads and callers in a storm'
storm=()
for member in GetStatus GetCgroups GetMetrics GetHistory; do
	for _ in {1..15}; do as_user busctl --quiet call "${BUS[@]}" "$member"; done &
	storm+=($!)
done
for _ in {1..15}; do zswapctl reload >/dev/null; done &
storm+=($!)
for _ in {1..5000}; do kill -HUP "$pid"; done
for job in "${storm[@]}"; do wait "$job"; done
assert_bounded 1024

log 'a client that never reads'
write_calls >calls
bus_kib=$(bus_resident_kib)
start_unit testdeaf --uid=tester socat -u "FILE:$PWD/calls,ignoreeof" UNIX-CONNECT:/run/dbus/system_bus_socket
wait_for 60 bus_holds_answers
assert_bounded 1024
systemctl stop testdeaf

log 'a user makes cgroups without end: many, deep, and with long names'
mkdir "$TREE"
chown tester "$TREE" "$TREE/cgroup.subtree_control"
# shellcheck disable=SC2016 # for the inner shell
start_unit teststorm --uid=tester --working-directory="$TREE" bash -ec '
	echo +memory >cgroup.subtree_control
	long=$(printf %0200d 0)
	(for _ in {1..25}; do mkdir "$long" && cd "$long" && echo +memory >cgroup.subtree_control; done)
	mkdir "$long"{1..1100}
	touch /tmp/made
	while :; do mkdir x{1..20}; rmdir x{1..20}; sleep 0.2; done'
wait_for 120 test -e /tmp/made
wait_for 240 journal_has zswapd 'not steered in the rest'

log 'and a system service is still found'
start_unit testlate sleep infinity
assert_steers "$pid" '[cgroup testlate.service]' 'writeback = never'
wait_for 20 writeback_is "$CGROUP/system.slice/testlate.service" 0
assert_bounded 2048
assert_num "$(count_watches "$pid")" -lt 600 'its count of inotify watches'
systemctl stop teststorm
assert_eq "$(journal_of zswapd | grep -c 'not steered in the rest')" 1 'the number of warnings'

finish
