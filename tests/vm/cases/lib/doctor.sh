# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Shared by the doctor-* cases.

# Sets $report. Status 1 must mean that an error was found.
examine() {
	local status=0
	report=$(zswapctl doctor --json) || status=$?
	[[ $report == *'"error"'* ]] || assert_eq "$status" 0 "doctor's status"
	[[ $report != *'"error"'* ]] || assert_eq "$status" 1 "doctor's status"
}

finds() { examine && [[ $report == *"\"$1\""* ]]; }
lacks() { ! finds "$1"; }

# expect ID SEVERITY REGEX: sets $fix.
expect() {
	local finding
	wait_for 60 finds "$1"
	finding=$(jq -r --arg id "$1" '.findings[] | select(.id == $id) | "\(.severity): \(.message)", .fix' <<<"$report")
	log "$1, $finding"
	assert_match "${finding%%$'\n'*}" "^$2: .*$3"
	fix=${finding#*$'\n'}
}

# cure ID SEVERITY REGEX: the finding is there, and its own fix makes it go.
cure() {
	expect "$@"
	sh -ec "$fix"
	wait_for 60 lacks "$1"
}

# No fix ends short-of-ram, which tells of the load of this case or of the one before it.
assert_healthy() {
	examine
	assert_json "$report" 'all(.findings[]; .severity == "info" or .id == "short-of-ram")'
}

# hold NAME ZSWAPLOAD-OPTION...: a unit that has filled its memory.
hold() { start_unit "$1" --service-type=notify zswapload --quiet "${@:2}" fill ready sleep; }

# swap_out NAME SIZE. The kernel reports an error if it falls a little short.
swap_out() { echo "$2" 2>/dev/null >"$CGROUP/system.slice/$1.service/memory.reclaim" || true; }

# Undoes what the fixes leave outside zswapd's own files.
undo_fixes() {
	zswapctl setup --undo --yes >/dev/null
	sed -i 's,^#/dev/vdb,/dev/vdb,' /etc/fstab
	rm -f /etc/modules-load.d/zswapmon.conf /etc/tmpfiles.d/no-thp.conf
}
