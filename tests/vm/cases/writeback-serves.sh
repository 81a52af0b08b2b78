# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# With no config, a service that answers requests beside a program that is too large is kept off the disk.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 4
# mem: 256
# latency: 2000
# timeout: 900
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

service=system.slice/service.service

systemctl start zswapd
start_load service --size 25% fill ready run:rate=50
start_load app --size 130% --random 60 ready fill run:rate=200
wait_for 400 row_is "$service" '.verdict.reason == "serves"'
assert own_is "$service" 0
assert own_is system.slice/app.service 1

log 'the shield goes when the shortage is over'
systemctl stop app
wait_for 200 own_is "$service" 1
systemctl stop service
finish_load service
