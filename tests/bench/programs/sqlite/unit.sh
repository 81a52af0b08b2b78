# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# A request reads rows= rows in a row, through the page cache.

plan_sqlite() {
	local query="SELECT iif(sum(length(text)) = $((3900 * rows)), 'ok', 'bad')"
	query+=" FROM (SELECT text FROM t WHERE id >= {} LIMIT $rows);"
	load+=(--size "$(bytes "$size")" --server "exec sqlite3 /var/lib/$name.db" --request "$query")
	on_waking "$(run_phase 30)"
}
