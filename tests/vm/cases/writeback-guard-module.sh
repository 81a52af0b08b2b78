# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# The guard with zswapmon loaded, where it counts a cgroup's refusals instead of estimating them.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 300
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

modprobe zswapmon
run_guarded fill:random=100
assert_json "$(zswapctl status --json)" '.module != null'
