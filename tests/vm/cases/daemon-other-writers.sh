# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main
# clock: virtual
# shift: 3
# timeout: 300
# Who else wrote to a shielded cgroup decides what happens to it: a person wins, and systemd's reset does not.

file() { echo "$CGROUP/system.slice/$1.service/memory.zswap.writeback"; }
writeback_is() { [[ $(<"$(file "$1")") == "$2" ]]; }
repaired() { journal_has zswapd 'test-reset.service was reset by' && writeback_is test-reset 0; }

printf '%s\n' '[cgroup test-*.service]' 'writeback = protect' >/etc/zswapd.conf
systemctl start zswapd
for name in test-reset test-zero test-one; do start_unit "$name" sleep infinity; done
for name in test-reset test-zero test-one; do wait_for 60 writeback_is "$name" 0; done

# A write within a second of the unit's start could pass for systemd's.
sleep 1
echo 0 >"$(file test-zero)"
echo 1 >"$(file test-one)"
wait_for 60 journal_has zswapd 'test-zero.service was turned off from outside'
wait_for 60 journal_has zswapd 'test-one.service was changed from outside'

systemctl set-property --runtime test-reset MemoryMax=300M
if [[ $GUEST == new ]]; then wait_for 60 repaired; fi

zswapctl set log_level info
assert writeback_is test-reset 0
assert writeback_is test-one 1
zswapctl auto test-one.service
wait_for 60 writeback_is test-one 0

log 'A daemon that is stopped loses its shields, and takes that for no choice of a person'
kill -STOP "$(</run/zswapd/pid)"
start_unit squeezed -p MemoryHigh=16M zswapload --quiet --size 32M fill run
wait_for 60 writeback_is test-one 1
kill -CONT "$(</run/zswapd/pid)"
wait_for 60 journal_has zswapd 'its keeper turned writeback on for 2 guarded cgroups'
systemctl stop squeezed
assert_eq "$(journal_of zswapd | grep -c 'from outside')" 2
zswapctl auto
wait_for 60 writeback_is test-one 0

systemctl stop zswapd
assert writeback_is test-reset 1
assert writeback_is test-one 1
assert writeback_is test-zero 0
