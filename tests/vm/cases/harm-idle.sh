# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# Only a cgroup that does no work is reclaimed as idle: not one that is all in RAM, nor one between two requests.
# guests: main new old
# clock: virtual
# shift: 2
# data: 512
# timeout: 1200
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

evicted() { zswapctl history --json | jq -r '[.decisions[] | select(.reason == "idle-memory").cgroup | values] | unique[]'; }

requests=()
for _ in {1..20}; do requests+=("run:ops=4000,nops=3000" sleep:time=25s); done

make_file /data/file 400M
# Linux 6.1 would put all three in the pool by itself, and zswapd cannot reach them there.
has_shrinker || sysctl -q vm.swappiness=1
start_rival
start_unit busy -p Type=notify zswapload --quiet --size 60M fill ready run:hot=1M,rate=600,nops=18000
start_unit pausing -p Type=notify zswapload --quiet --size 60M fill ready sleep:time=10s "${requests[@]}"
sleeper idle 60M 45
# The services have been up for a while when the shortage comes.
sleep 240
finishes reader zswapload --file /data/file verify run:time=200s,rate=2000
sleep 15

# The idle unit is the control: the others were spared in a shortage that does cause evictions.
assert_eq "$(evicted)" system.slice/idle.service 'the list of cgroups that were evicted'
assert_no_harm
