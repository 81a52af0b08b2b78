# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034 # the variables are for the cases
#
# What a case can use. It runs as root, in an empty folder, under `set -euo pipefail`, and passes
# by reaching its last line. `tests/vm/run --help` lists its header lines.
#
# $GUEST is main, old or new. $BOOT is 1, and one more after each reboot_guest.
# Between cases the guest stops zswapd and all transient units, unloads zswapmon, and puts back
# swap, the zswap parameters, cgroups, zswapd's files, units named test*, /tmp and the journal.
# A case that changes anything else undoes it, or says "# boot: own".

export OUT=/mnt/out     # the host's --out folder
export SRC=/mnt/src     # the source tree, read-only
export SHARE=/mnt/share # the host's --share folder, read-only
DEBS=/usr/local/debs    # with "# install: debs"
ZSWAP=/sys/module/zswap/parameters
CGROUP=/sys/fs/cgroup
SWAP_DEVICE=/dev/vdb

log() { printf '[%3d s] %s\n' "$SECONDS" "$*" >&2; }

# The first verdict stands, so a failure inside $(...) or a pipeline still fails the case.
verdict() { [[ -s /var/lib/guest/verdict ]] || echo "${*//$'\n'/ }" >/var/lib/guest/verdict; }

pass() { verdict PASS && exit 0; }

# skip REASON
skip() { verdict SKIP "${1:?skip needs a reason}" && exit 0; }

# fail MESSAGE
fail() {
	local i=1
	while [[ ${BASH_SOURCE[i]} == */lib.sh ]]; do i=$((i + 1)); done
	log "${BASH_SOURCE[i]##*/}:${BASH_LINENO[i - 1]}: $*"
	verdict FAIL "line ${BASH_LINENO[i - 1]}: $*"
	exit 1
}

# Reboots in good order and runs the case again from its top. The disks keep their contents.
reboot_guest() { verdict REBOOT && exit 0; }

# assert COMMAND...
assert() { "$@" || fail "not true: $*"; }

# refute COMMAND...: `set -e` ignores "! COMMAND", so use this.
refute() { if "$@"; then fail "should have failed: $*"; fi; }

# assert_eq ACTUAL EXPECTED [WHAT]
assert_eq() { [[ $1 == "$2" ]] || fail "${3:-the value} is '$1', not '$2'"; }

# assert_num ACTUAL OPERATOR BOUND [WHAT], as in: assert_num "$(knob max_pool_percent)" -gt 20
assert_num() { test "$1" "$2" "$3" || fail "${4:-the value} is '$1', not $2 $3"; }

# assert_match TEXT REGEX
assert_match() { [[ $1 =~ $2 ]] || fail "no match for '$2' in: $1"; }

# assert_json JSON FILTER [JQ-OPTION...]
assert_json() { [[ $(jq "${@:3}" "$2" <<<"$1") == true ]] || fail "not true: $2 in: $1"; }

# wait_for SECONDS COMMAND...: the command runs again each time, but its arguments are expanded once.
wait_for() {
	local deadline=$((SECONDS + $1))
	until "${@:2}"; do
		((SECONDS < deadline)) || fail "still not true after $1 s: ${*:2}"
		sleep 0.5
	done
}

# A kernel that knows swappiness=max cannot swap a page that has left the pool until it is used.
pins_pool_pages() { echo '0 swappiness=max' 2>/dev/null >"$CGROUP/memory.reclaim"; }

has_knob() { [[ -e $ZSWAP/$1 ]]; }
knob() { echo "$(<"$ZSWAP/$1")"; }
set_knob() { echo "$2" >"$ZSWAP/$1"; }

# knob_is NAME OPERATOR VALUE, as in: wait_for 60 knob_is max_pool_percent -gt 20
knob_is() { test "$(<"$ZSWAP/$1")" "$2" "$3"; }

# Every zswap parameter, as NAME:VALUE lines.
all_knobs() { (cd "$ZSWAP" && grep . -- *); }

# field FILE KEY: fails if there is no such key.
field() { awk -v key="$2" '$1 == key || $1 == key ":" { print $2; found = 1 } END { exit !found }' "$1"; }
vmstat_field() { field /proc/vmstat "$1"; }
meminfo_kib() { field /proc/meminfo "$1"; }

# start_unit NAME [SYSTEMD-RUN-OPTION...] COMMAND...: NAME.service, in system.slice unless told otherwise.
start_unit() { systemd-run --quiet --collect -p Type=exec -p TimeoutStartSec=infinity --unit="$1" "${@:2}"; }

# cgroup_of UNIT: its folder.
cgroup_of() { echo "$CGROUP$(systemctl show --value -p ControlGroup "$1")"; }

# journal_of UNIT: its messages since this case began.
journal_of() { journalctl --sync && journalctl -q -o cat -u "$1"; }

# journal_has UNIT REGEX
journal_has() { grep -qE -- "$2" <<<"$(journal_of "$1")"; }

# as_user COMMAND...: without privileges.
as_user() { HOME=/home/tester setpriv --reuid=tester --regid=tester --clear-groups "$@"; }
