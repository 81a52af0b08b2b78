# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# A reader displaces an idle service. zswapd holds the pool back and reclaims ahead of it, and both keep their data.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# data: 1024
# timeout: 400

# decided KNOB REASON
decided() { grep -q "^zswapd_decisions_total{knob=\"$1\",reason=\"$2\"}" <<<"$(zswapctl metrics)"; }

before=$(all_knobs)
zswapload --quiet --file /data/file --size 70% fill >/dev/null
sync
echo 1 >/proc/sys/vm/drop_caches

systemctl start zswapd
start_unit idle -p Type=notify zswapload --quiet --size 95% --random 45 fill ready "wait:file=$PWD/wake" verify \
	"mark:file=$PWD/verified"
systemd-run --quiet --collect --wait --unit=reader zswapload --quiet --file /data/file --mmap verify
assert decided max_pool_percent cache-growing
assert decided reclaim cache-growing

touch wake
wait_for 240 test -e verified
systemctl stop zswapd
assert_eq "$(all_knobs)" "$before"
