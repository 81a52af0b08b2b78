# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A hog overflows the pool while the shrinker is on. A protected bystander keeps its pages off the disk.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 360
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

bystander=system.slice/bystander.service
printf '[zswap]\nmax_pool_percent = 10\nshrinker_enabled = yes\n' >>/etc/zswapd.conf
configure bystander.service protect hog.service always
systemctl start zswapd
start_load bystander --size 40M fill ready "wait:file=$PWD/wake" verify
wait_for 90 own_is $bystander 0
echo 40M >"$CGROUP/$bystander/memory.reclaim" || true # it may fall a few pages short

start_load hog --size 115% --random 45 fill ready run
written_back() { (($(stat_of system.slice/hog.service zswpwb) > 1000)); }
wait_for 120 written_back
assert own_is $bystander 0
assert_eq "$(stat_of $bystander zswpwb)" 0 "the bystander's pages that were written back"
assert_num "$(stat_of $bystander zswapped)" -gt $((30 << 20)) "the bystander's bytes in the pool"

systemctl stop hog
touch wake
finish_load bystander
