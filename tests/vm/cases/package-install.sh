# SPDX-License-Identifier: GPL-2.0-or-later
# tools/install goes from the source to a running service in one command, and makes no swap.
# tier: long
# long because: it builds the packages in an emulated guest
# install: debs
# packages: build-essential debhelper dh-dkms git meson pkgconf scdoc libjson-c-dev libncurses-dev libnl-genl-3-dev libsystemd-dev
# boot: own
# mem: 1024
# timeout: 2400

tar -xf "$DEBS"/zswapd_*.tar.xz
swapoff -a
zswapd/tools/install | tee output

assert systemctl is-enabled zswapd
assert systemctl is-active zswapd
assert grep -q '^zswap is inactive: there is no swap' output
assert grep -q '^error: no-swap' output
assert_eq "$(meminfo_kib SwapTotal)" 0 'the size of swap'
