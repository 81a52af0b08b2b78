# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR disable=SC2034 # the variable is for the cases
# What the cases on the report share.
# shellcheck source=restore.sh
. "$SRC/tests/vm/cases/lib/restore.sh"

record=/var/lib/zswapd/record

# assert_report FILTER [JQ-OPTION...]
assert_report() { assert_json "$(zswapctl report --json)" "$@"; }

# The journal's entries on shortages, as JSON.
shortages() { journalctl --sync && journalctl -q -o json MESSAGE_ID=7c1f0b6a9d3e4f52a8b4c6d20e915f37; }
