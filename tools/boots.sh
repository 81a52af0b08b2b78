# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # top is common.sh's, and machine is read_case's
# Decides which guest cases tools/test runs, which of them share a boot, and in what order.

# More cases to a boot would leave a core idle at the end; fewer would spend it on booting.
cases_per_boot=12

# CI is cut off at 90 minutes, and one machine can be over twice as slow as the next.
limit_minutes=80

# shellcheck disable=SC2034 # read_case lets flags override a header, and there are none here
declare -A flags=()

# remark FILE WORDS: the text of the line "# WORDS: TEXT".
remark() { sed -n "s/^# $2: *//p" "$1"; }

# why_long GUEST FILE: the reason why the case needs --long on that guest, if it does.
why_long() {
	local reason
	read_case "$2"
	[[ ${machine[tier]} == long || " $(remark "$2" 'long on') " == *" $1 "* ]] || return 0
	reason=$(remark "$2" 'long because')
	echo "${reason:?"$2 is left out of CI with no reason: add a line \"# long because: REASON\""}"
}

# print_boot GUEST CASE...: the sum of the time-outs is a fair guess at how long it takes.
print_boot() {
	local name seconds=0
	for name in "${@:2}"; do
		read_case "$(find_case "$name")"
		seconds=$((seconds + machine[timeout]))
	done
	echo "$seconds $*"
}

# plan_guest LONG GUEST: prints "SECONDS GUEST CASE..." for each boot, and "skip GUEST CASE REASON".
plan_guest() {
	local long=$1 guest=$2 groups group name reason names boots share
	groups=$("$top/tests/vm/run" --guest "$guest" --list --tier ci --tier long)
	while read -r group; do
		names=()
		for name in $group; do
			reason=$(why_long "$guest" "$(find_case "$name")")
			if [[ -n $reason && $long == no ]]; then echo "skip $guest $name $reason"; else names+=("$name"); fi
		done
		for ((boots = (${#names[@]} + cases_per_boot - 1) / cases_per_boot; boots > 0; boots--)); do
			share=$((${#names[@]} / boots))
			print_boot "$guest" "${names[@]:0:share}"
			names=("${names[@]:share}")
		done
	done <<<"$groups"
}

# plan_boots LONG GUEST...: a guest at a time, and its longest boots first, so that the cores finish together.
plan_boots() {
	local guest
	for guest in "${@:2}"; do plan_guest "$1" "$guest" | sort -s -k 1,1nr; done
}

# is_too_late SECONDS: on a slow machine, a boot takes about an eighth of its time-outs.
is_too_late() { ((SECONDS + $1 / 8 > limit_minutes * 60)); }
