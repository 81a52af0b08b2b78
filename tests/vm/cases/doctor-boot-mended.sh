# SPDX-License-Identifier: GPL-2.0-or-later
# The arguments that doctor adds outrank those before them.
# tier: long
# long because: it needs a boot of its own, and CI keeps its time for the safety cases
# clock: virtual
# shift: 3
# boot: own
# cmdline: psi=0 systemd.unified_cgroup_hierarchy=0 zswap.enabled=0 psi=1 systemd.unified_cgroup_hierarchy=1

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

assert lacks no-psi
assert lacks cgroup-v1
cure disabled error 'kernel command line'
assert_healthy
