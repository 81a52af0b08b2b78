# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR disable=SC2154 # overflow sets bypassed
# A mode of huge pages from the kernel command line stays, and the fix that doctor gives for it works.
# clock: virtual
# shift: 2
# mem: 768
# cmdline: transparent_hugepage=always
# timeout: 600
# shellcheck source=lib/huge.sh
. "$SRC/tests/vm/cases/lib/huge.sh"
# shellcheck source=lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

swap_to_ssd
systemctl start zswapd
hold large --size 130%
assert mode_is always
cure thp-bypass warning 'several times slower.* zswapd leaves it alone'
undo_fixes
overflow 30%
assert_eq "$bypassed" 0 'the MiB that went past zswap after the fix'
