# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Takes a unit's name and its size in MiB. Each row fills a page.
sqlite3 "/var/lib/$1.db" "PRAGMA journal_mode = OFF;
	CREATE TABLE t (id INTEGER PRIMARY KEY, text);
	INSERT INTO t SELECT value, zeroblob(3900) FROM generate_series(0, $(($2 * 256 + 100)))"
