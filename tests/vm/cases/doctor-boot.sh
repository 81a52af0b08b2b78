# SPDX-License-Identifier: GPL-2.0-or-later
# Findings that come from the kernel command line.
# guests: old main
# long on: old
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# boot: own
# cmdline: psi=0 systemd.unified_cgroup_hierarchy=0 zswap.enabled=1 zswap.compressor=lz4

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

cure compressor-fallback warning 'lz4, but lzo runs'
assert_eq "$(knob compressor)" lz4

# The guest has no boot loader. This reads the drop-ins as GRUB does; doctor-boot-mended boots the result.
cat >/usr/sbin/update-grub <<'END'
#!/bin/sh
GRUB_CMDLINE_LINUX_DEFAULT=quiet
. /etc/default/grub.d/zz-zswapd.cfg
echo "$GRUB_CMDLINE_LINUX_DEFAULT" >/tmp/arguments
END
chmod +x /usr/sbin/update-grub

expect no-psi warning 'psi=0'
sh -ec "$fix"
expect cgroup-v1 warning 'cgroup v1'
sh -ec "$fix"
assert_eq "$(</tmp/arguments)" 'quiet psi=1 systemd.unified_cgroup_hierarchy=1'
rm -r /usr/sbin/update-grub /etc/default/grub.d
