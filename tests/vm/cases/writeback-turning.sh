# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# Data under "protect" that compresses well, then is rewritten so that it does not.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 300
# shellcheck source=lib/writeback.sh
. "$SRC/tests/vm/cases/lib/writeback.sh"

run_guarded fill:random=10 fill:random=100
