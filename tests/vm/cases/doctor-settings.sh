# SPDX-License-Identifier: GPL-2.0-or-later
# Findings about settings, each mended by the fix that doctor prints.

# shellcheck source=tests/vm/cases/lib/doctor.sh
. "$SRC/tests/vm/cases/lib/doctor.sh"

name=$'it\'s $(a) \\x2d "b" \xff\e[31m'
mkdir -p "$CGROUP/$name/child"
echo +memory >"$CGROUP/$name/cgroup.subtree_control"
echo 0 >"$CGROUP/$name/memory.zswap.writeback"
systemctl start zswapd

wait_for 90 journal_has zswapd 'writeback-off'
cure writeback-off warning '%FF%1B.*nor can the 1 below'

set_knob max_pool_percent 33
zswapctl metrics >/dev/null
cure outside-change info 'max_pool_percent to 33'

printf '[zswap]\ncompresor = lzo\n' >/etc/zswapd.conf
# shellcheck disable=SC2016 # the editor gets +LINE and the file
echo 'sed -i "${1#+}s/compresor/compressor/" "$2"' >editor
EDITOR="sh $PWD/editor" cure config error 'zswapd.conf:2:'

assert_eq "$(journal_of zswapd | grep -c writeback-off)" 1 'the number of times that it was logged'
