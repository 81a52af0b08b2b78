# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# guests: old
# timeout: 300
# cmdline: psi=0 systemd.unified_cgroup_hierarchy=0
# boot: own
# Without PSI and on cgroup v1 the daemon says so once, and still steers the pool.
# The newer kernels have no memory controller for v1.

before=$(all_knobs)
systemctl start zswapd
start_unit load zswapload --quiet --size 160% --random 25 fill run:rate=2000
wait_for 120 knob_is max_pool_percent -gt 20
systemctl stop load zswapd

assert_eq "$(journal_of zswapd | grep -c '^no-psi: ')" 1
assert_eq "$(journal_of zswapd | grep -c '^cgroup-v1: ')" 1
refute journal_has zswapd '^Cannot'
assert_eq "$(all_knobs)" "$before"
