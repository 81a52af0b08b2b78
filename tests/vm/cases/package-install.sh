# SPDX-License-Identifier: GPL-2.0-or-later
# A user with sudo follows the README on a machine that has no swap, reads a report, and removes zswapd again.
# tier: long
# long because: it builds the packages in an emulated guest
# install: debs
# packages: sudo build-essential debhelper dh-dkms git meson pkgconf scdoc libjson-c-dev libncurses-dev libnl-genl-3-dev libsystemd-dev
# boot: own
# mem: 1024
# timeout: 3600

# types COMMAND: the user types it in the source tree, and answers yes to any question.
types() {
	log "\$ $1"
	script -qec "runuser -l tester -c $(printf %q "cd zswapd && $1")" /dev/null <<<y | tee output
}

echo 'tester ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/tester
as_user tar -C /home/tester -xf "$DEBS"/zswapd_*.tar.xz
swapoff -a
wipefs -aq "$SWAP_DEVICE"

types tools/install
assert systemctl is-enabled zswapd
assert systemctl is-active zswapd
assert grep -q '^zswap is inactive: there is no swap' output
assert grep -q '^error: no-swap' output
assert grep -q 'zswapctl setup' output
assert_eq "$(meminfo_kib SwapTotal)" 0 'the size of swap'

types 'sudo zswapctl setup'
assert_num "$(meminfo_kib SwapTotal)" -gt 0 'the size of swap'
types 'zswapctl doctor'

log 'a program needs more than all RAM'
start_unit large -p Type=notify zswapload --quiet --size 110% --random 20 fill verify ready sleep
types 'zswapctl status'
types 'zswapctl report'
assert grep -q 'large.service' output
systemctl stop large

types 'sudo zswapctl setup --undo'
types 'sudo apt purge zswapd'
assert_eq "$(meminfo_kib SwapTotal)" 0 'the size of swap'
assert_eq "$(knob enabled)" N 'zswap'
refute test -e /var/lib/zswapd
