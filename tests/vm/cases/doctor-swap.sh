# SPDX-License-Identifier: GPL-2.0-or-later
# Findings about swap and the pool, each mended by the fix that doctor prints.

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

set_knob enabled 1
swapoff -a
cure no-swap error 'dev-vdb.swap, for /dev/vdb, is not active'
assert_match "$(</proc/swaps)" /dev/vdb
swapoff -a
sed -i 's,^/dev/vdb,#&,' /etc/fstab
cure no-swap error 'no swap'
assert_healthy
undo_fixes

mkswap -q "$SWAP_DEVICE" 24576 2>/dev/null
swapon "$SWAP_DEVICE"
hold db --size 48M
swap_out db 26M
cure swap-small warning 'more swap'

# A refused store would make the kernel drain the pool, so the limit is lowered last.
swap_out db 24M
set_knob enabled 0
hold batch --size 32M
swap_out batch 32M
set_knob enabled 1
set_knob max_pool_percent 1
# Until its next sample, the daemon that setup started takes the limit for its own.
wait_for 60 journal_has zswapd 'max_pool_percent was changed from outside, from [0-9]+ to 1\.'
cure pool-full warning 'opens again only at'
systemctl stop db batch
undo_fixes
