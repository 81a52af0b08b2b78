# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# A service in Java. Its records take size=, and memory= is its heap.

prepare_java() { prepare_text; }

plan_java() {
	local heap=$(($(bytes "${memory:-$((2 * size))}") >> 20))m
	serve_records "java -Xms$heap -Xmx$heap -cp /usr/local/lib/records Records"
}
