zswap-restore(8)

; SPDX-License-Identifier: GPL-2.0-or-later

# NAME

zswap-restore - bring swapped pages back into RAM for zswapd

# DESCRIPTION

*zswapd*(8) uses this helper once a shortage of memory is over. systemd starts it
from _zswap-restore.socket_, which only root can reach, and it exits when the work
is done. It takes no options, and is not run by hand: use *zswapctl restore*.

It reads which addresses the processes of a cgroup have mapped, and asks the kernel
for the pages that are in swap. Its sandbox keeps it from reading their memory.
*restore = no* in *zswapd.conf*(5) keeps zswapd from using it.

# SEE ALSO

*zswapd*(8), *zswapctl*(1), *process_madvise*(2)
