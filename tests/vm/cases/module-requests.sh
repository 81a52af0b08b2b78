# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Bad and unprivileged requests get errors, and nothing loads the module by itself.
# guests: old main new
# timeout: 240
# shellcheck source=tests/vm/cases/lib/module.sh
. "$SRC/tests/vm/cases/lib/module.sh"

# The kernel runs this whenever it wants a module.
printf '#!/bin/sh\necho "$*" >>%s/wanted\n' "$PWD" >spy
chmod +x spy
modprobe=$(</proc/sys/kernel/modprobe)
echo "$PWD/spy" >/proc/sys/kernel/modprobe
zswapmon-ask rows 2>/dev/null && echo rows >>wanted
absent=$(zswapctl kernel 2>&1) && echo kernel >>wanted
echo "$modprobe" >/proc/sys/kernel/modprobe
refute grep -s . wanted
assert_match "$absent" 'not loaded.*modprobe zswapmon'

refute modprobe zswapmon max_cgroups=0
assert_match "$(dmesg | tail)" 'zswapmon: max_cgroups is 0; give 1 to 65536'
modprobe zswapmon

zswapmon-ask requests | tee answers
while read -r answer; do assert grep -q "^$answer" answers; done <<-END
	stats OK
	cgroups OK
	join OK
	stats-dumped EOPNOTSUPP
	cgroups-undumped EOPNOTSUPP
	event EOPNOTSUPP
	unknown-command EOPNOTSUPP
	stats-version EPROTONOSUPPORT zswapmon: the protocol version must be 1
	cgroups-version EPROTONOSUPPORT zswapmon: the protocol version must be 1
	short-header EINVAL
	stats-attribute EINVAL zswapmon: requests take no attributes
	cgroups-attribute EINVAL zswapmon: requests take no attributes
	unknown-attribute EINVAL Unknown attribute
	overlong-attribute EINVAL bytes leftover
END

as_user zswapmon-ask requests >answers
for name in stats cgroups join; do assert grep -q "^$name EPERM" answers; done
refute grep ' OK' answers
assert_match "$(as_user zswapctl kernel 2>&1 || true)" CAP_NET_ADMIN

log "root of a user namespace is not root enough"
as_user unshare --map-root-user --net zswapmon-ask requests >answers
for name in stats cgroups; do assert grep -q "^$name EPERM" answers; done

assert_json "$(zswapctl kernel --json)" '.hit_rate | .measured == null and all(.curve[]; .estimate == null)'
assert_match "$(zswapctl kernel)" 'no samples yet'
rmmod zswapmon
assert_kernel_clean
