# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# The report tells of a night job and of the slow morning after it, and status, doctor and the journal agree.
# guests: old main new
# long on: old new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# mem: 256
# latency: 1000
# timeout: 3000
# shellcheck source=lib/report.sh
. "$SRC/tests/vm/cases/lib/report.sh"

printf 'restore = no\n' >/etc/zswapd.conf
systemctl start zswapd

log 'an idle machine has RAM to spare, and writes no record'
sleep 700
refute test -e "$record"
assert_report '.episodes == [] and .lost_seconds == 0 and .ram.short_bytes == 0 and .ram.spare_bytes > 64e6 and .advice == []'
assert_match "$(zswapctl status)" '^Memory is fine'

log 'a night job pushes a service to disk'
start_unit service -p Type=notify zswapload --quiet --size 48M --random 100 \
	fill ready "wait:file=$PWD/wake" verify "mark:file=$PWD/awake" sleep
sleep 60
begin=$(date +%s)
night
end=$(date +%s)
sleep 120
episodes=$(zswapctl report --json | jq -c '.episodes | map({start_seconds, end_seconds, written_bytes, causes})')
assert_json "$episodes" 'length == 1'
assert_json "$episodes" ".[0] | .start_seconds >= $begin - 3 and .end_seconds <= $end + 10"
assert_json "$episodes" '.[0] | [.causes[].cgroup] == ["system.slice/job.service"] and .written_bytes > 30e6'
assert_report '.ram.short_bytes > 64e6 and .ram.spare_bytes == 0'
assert_eq "$(shortages | jq -r .ZSWAPD_CAUSE)" system.slice/job.service 'the causes in the journal'

log 'the service wakes, and waits'
touch wake
wait_for 200 test -e awake
sleep 120
assert_report '.episodes | length == 2 and .[1].waited[0].cgroup == "system.slice/service.service" and .[1].waited[0].seconds > 2'
report=$(zswapctl report --json)
assert_json "$(zswapctl status --json)" ".verdict | .id == \"was-short\" and (.lost_seconds - $(jq .lost_seconds <<<"$report") | fabs) < 0.1"
assert_match "$(zswapctl metrics)" $'\nzswapd_ram_short_bytes '"$(jq .ram.short_bytes <<<"$report")"$'\n'
refute grep -q 'No problems found' <<<"$(zswapctl doctor)"
zswapctl report | tee "$OUT/report.txt"
echo "$report" >"$OUT/report.json"
assert_num "$(wc -l <"$OUT/report.txt")" -le 24 'the lines of the report'
assert_json "$(zswapctl report --json --since "@$((end + 60))")" '.episodes | length == 1'
assert_json "$(zswapctl report --json --since yesterday --until "$(date -d "@$((begin - 20))" '+%F %T')")" '.episodes == []'
assert_match "$(zswapctl report --since 'last winter' 2>&1 || true)" '--since takes a time'

if [[ $GUEST != old ]]; then
	log 'its advice is to protect the service, and that ends the finding'
	sh -ec "$(jq -er '.advice[] | select(.id == "slow-waking") | .command' <<<"$report")"
	assert_json "$(zswapctl doctor --json)" 'all(.findings[]; .id != "slow-waking")'
fi

log 'any user gets the same with the daemon stopped, and a new daemon knows the last day'
systemctl stop zswapd
assert_eq "$(as_user zswapctl report --json | jq -c '[.episodes[].message, .ram]')" "$(jq -c '[.episodes[].message, .ram]' <<<"$report")"
systemctl start zswapd
assert_match "$(zswapctl metrics)" $'\nzswapd_ram_short_bytes '"$(jq .ram.short_bytes <<<"$report")"$'\n'
