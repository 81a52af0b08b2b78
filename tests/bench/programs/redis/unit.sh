# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# The unit is the client, and the server has a cgroup of its own. The values are the text of a dictionary.

prepare_redis() {
	prepare_text
	start_unit "$name-server" -p Type=notify redis-server --supervised systemd --port 0 --unixsocket "/tmp/$name" --save ''
	servers[$name]=$(cgroup_of "$name-server")
}

plan_redis() {
	load+=(--redis "/tmp/$name" --text "$text_file" --size "$(bytes "$size")"
		"sleep:$(until_key "$start")" "fill:$(until_key "$seconds")")
	on_waking "$(run_phase 30)"
}
