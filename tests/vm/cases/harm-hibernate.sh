# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# "systemctl hibernate" works with a large pool and a shield up, where resume= is set only at the last moment.
# guests: main new old
# boot: own
# cmdline: guest.resume
# swap: 3072
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

prepare_to_hibernate
# Linux 6.1 cannot unset the device, nor drain a pool: there the pool has to stay small.
[[ $GUEST == old ]] || echo 0:0 >/sys/power/resume
printf '%s\n' '[cgroup idle.service]' 'writeback = protect' >/etc/zswapd.conf
start_rival
sleeper idle 820M 30
if [[ $RIVAL == zswapd && $GUEST != old ]]; then
	assert_num "$(pool_percent)" -gt 38 'with no resume device, the pool'
	wait_for 60 file_is "$(cgroup_of idle)/memory.zswap.writeback" 0
fi

hibernates hibernate
assert systemctl is-active --quiet idle
[[ $RIVAL == zswapd ]] || pass
journal_of zswapd
refute journal_has zswapd 'Cannot|Watchdog|keeper|pool-hot'
# The pool is still larger than on stock, so the shrinker may be on again for that.
has_shrinker_back() {
	knob_is shrinker_enabled = N ||
		[[ $(zswapctl history --json | jq -r '[.decisions[] | select(.knob == "shrinker_enabled")][-1].reason') == standby ]]
}
[[ $GUEST == old ]] || wait_for 30 has_shrinker_back
assert_json "$(zswapctl status --json)" '.daemon.drain == null'
