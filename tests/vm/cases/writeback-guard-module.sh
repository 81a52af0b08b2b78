# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# The guard with zswapmon loaded, where it counts a cgroup's refusals instead of estimating them.
# guests: main new
# tier: long
# timeout: 300
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

modprobe zswapmon
run_guarded fill:random=100
assert_json "$(zswapctl status --json)" '.module != null'
