# SPDX-License-Identifier: GPL-2.0-or-later
# The textfile's life: renamed into place, one log line for a missing or full folder, gone after a stop.
# It leaves two snapshots in $OUT, of the kind that monitoring/test feeds to Prometheus.
# clock: virtual
# shift: 3
# timeout: 300

folder=/var/lib/prometheus/node-exporter
file=$folder/zswapd.prom
complaints() { journal_of zswapd | grep -c 'Cannot write the metrics' || true; }
complained() { (($(complaints) >= $1)); }
has() { grep -qsE -- "$1" "$file"; }
# A reload rewrites the file.
rewrite() { zswapctl reload >/dev/null && "$@"; }
replaced() { [[ ! $file -ef /proc/self/fd/3 ]]; }

rm -rf "$folder"
printf '[prometheus]\ntextfile = %s\n' "$file" >/etc/zswapd.conf
modprobe zswapmon
systemctl start zswapd
wait_for 60 complained 1
rewrite rewrite true
mkdir -p "$folder"
wait_for 60 rewrite has '^zswapd_up 1$'
assert_eq "$(complaints)" 1 'complaints about a missing folder'
assert_eq "$(stat -c %a "$file")" 644

# A reader's file never changes under it.
exec 3<"$file"
cp /proc/self/fd/3 "$OUT/before.prom"
odd=$CGROUP/$'a\\x2db "c" \xff\e[31m'
mkdir "$odd"
echo 0 >"$odd/memory.zswap.writeback"
(
	echo "$BASHPID" >"$odd/cgroup.procs"
	exec zswapload --quiet --size 24M fill mark:file=filled wait:file=out verify:ops=2000 mark:file=back sleep >/dev/null
) &
wait_for 60 test -e filled
echo 16M >"$odd/memory.reclaim" || true
# The estimates need a price for the disk, and a minute.
dd if="$SWAP_DEVICE" of=/dev/null bs=4k count=200 iflag=direct status=none
sleep 60
touch out
wait_for 60 test -e back
wait_for 60 rewrite has '^zswap_cgroup_in_bytes_total\{cgroup="a\\\\x2db \\"c\\" %FF%1B\[31m"\} [1-9]'
assert replaced
assert cmp /proc/self/fd/3 "$OUT/before.prom"
exec 3<&-
cp "$file" "$OUT/after.prom"
assert has '^zswapd_cgroup_lost_seconds_total\{cgroup="a.*\} [0-9]\.[0-9]+$'
assert has '^zswap_load_duration_seconds_count [1-9]'
assert has '^zswapd_finding\{id="writeback-off",severity="warning"\} 1$'
assert has '^zswapd_decisions_total\{knob="enabled",reason="enable"\} 1$'
assert has "^zswap_swap_size_bytes $(($(meminfo_kib SwapTotal) * 1024))$"
assert_match "$(as_user zswapctl metrics)" $'\nzswapd_up 1\n'

systemctl stop zswapd
assert_eq "$(ls -A "$folder")" '' 'what a stop leaves'
assert_match "$(as_user zswapctl metrics)" $'\nzswapd_up 0\n'
kill %1

mount -t tmpfs -o size=64k none "$folder"
head -c 64k /dev/zero >"$folder/ballast"
rm /etc/zswapd.conf
systemctl start zswapd
wait_for 60 complained 2
rewrite rewrite true
rm "$folder/ballast"
wait_for 60 rewrite has '^zswapd_up 1$'
assert_eq "$(complaints)" 2 'complaints, with that about a full folder'

systemctl stop zswapd
umount "$folder"
