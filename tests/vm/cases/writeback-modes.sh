# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# The five modes, from the config and from zswapctl; an administrator's 0; and the stop.
# guests: main new
# clock: virtual
# shift: 3
# timeout: 240
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

mkdir "$CGROUP"/{auto,protect,never,always,keep,mine,mine/child}
echo +memory >"$CGROUP/mine/cgroup.subtree_control"
echo 0 >"$CGROUP/mine/memory.zswap.writeback"
configure /protect protect /never never /always always /keep keep /mine always
systemctl start zswapd

wait_for 60 own_is protect 0
wait_for 60 own_is never 0
assert_rows \
	auto '.writeback.own and .verdict.mode == "auto"' \
	protect '.writeback.own == false and .verdict.mode == "protect"' \
	never '.writeback.own == false and .verdict.mode == "never"' \
	always '.writeback.own and .verdict.mode == "always"' \
	keep '.writeback.own and .verdict.mode == "keep"' \
	mine '.writeback.own == false and .verdict.reason == "held"' \
	mine/child '.writeback == {own: true, effective: false, blocked_by: "mine"}'

log 'an override wins until it is handed back'
zswapctl writeback /protect always
zswapctl writeback /keep protect
wait_for 60 own_is protect 1
wait_for 60 own_is keep 0
zswapctl auto /protect
zswapctl auto /keep
wait_for 60 own_is protect 0
wait_for 60 own_is keep 1

log 'a stop undoes only what zswapd did'
systemctl stop zswapd
assert own_is protect 1
assert own_is never 1
assert own_is mine 0
