# SPDX-License-Identifier: GPL-2.0-or-later
# On each kernel: zswap off is found and mended, and then nothing is worse than info.
# guests: old main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# timeout: 240

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

# The stalls of an earlier case of this boot take some seconds to fade.
wait_for 60 lacks short-of-ram
if [[ $(knob enabled) == Y ]]; then set_knob enabled 0; fi
cure disabled error 'not running'
assert_healthy
# An earlier case of this boot may have had a kill.
if (($(vmstat_field oom_kill))); then verdict='Something was killed'; else verdict='No problems found'; fi
assert_match "$(as_user zswapctl doctor)" "$verdict"

cure no-module info 'histograms'
if [[ $GUEST == old ]]; then
	expect old-kernel info 'shrinker_enabled.*memory.zswap.writeback'
	cure zpool info 'zbud'
	assert_eq "$(knob zpool)" zsmalloc
else
	assert lacks old-kernel
fi
undo_fixes
