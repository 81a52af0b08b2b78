# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # top is common.sh's
# Runs checks side by side, one for each core, and adds up their verdicts.
# A verdict is a line "PASS|FAIL|SKIP GROUP/NAME (N s)[: REMARK]". The remark "N tests" counts N times.

logs=$top/build-test/logs/${0##*/}
job_count=0
lanes=$(nproc)
((lanes <= 8)) || lanes=8

verdict_line='^(PASS|FAIL|SKIP) [^ ]+/[^ ]+ \([0-9]+ s\)'

begin_jobs() {
	rm -rf "$logs"
	mkdir -p "$logs"
	trap 'for job in $(jobs -p); do kill -- "-$job" 2>/dev/null || true; done' EXIT
}

# A log may hold any bytes, as a fuzzer's does, so grep is told to take it for text.
# A command that gives no verdicts, or fails without saying so, gets one from its exit status.
run_job() {
	local name=$1 log=$2 started=$SECONDS status
	set +e
	(
		set -e
		"${@:3}"
	) &>"$log" </dev/null
	status=$?
	set -e
	if ((status != 0)); then
		grep -aqE '^FAIL ' <(grep -aE "$verdict_line" "$log") ||
			echo "FAIL $name ($((SECONDS - started)) s): exit status $status" >>"$log"
		flock "$logs" grep -avE '^[0-9]+ passed, ' "$log"
	else
		grep -aqE "$verdict_line" "$log" || echo "PASS $name ($((SECONDS - started)) s)" >>"$log"
		flock "$logs" grep -aE "$verdict_line" "$log"
	fi
}

await_free_core() { while (($(jobs -rp | wc -l) >= lanes)); do wait -n || true; done; }

# job GROUP/NAME COMMAND...: starts it as soon as a core is free.
job() {
	await_free_core
	job_count=$((job_count + 1))
	# A process group of its own, so that an interrupt can end all of it.
	set -m
	run_job "$1" "$logs/$job_count-${1//\//-}.log" "${@:2}" &
	set +m
}

# skip_job GROUP/NAME REASON: it shows among the closing lines.
skip_job() { echo "SKIP $1 (0 s): $2" >>"$logs/skipped.log"; }

# Prints the closing lines, with the failures last, and fails if any job did.
end_jobs() {
	wait
	cat "$logs"/*.log | grep -aE "$verdict_line" | awk -v seconds="$SECONDS" '
		{ count[$1] += $1 == "PASS" && $6 == "tests" ? $5 : 1 }
		{ recap[$1] = recap[$1] $0 "\n" }
		END {
			printf "\n%s%s", recap["SKIP"], recap["FAIL"]
			printf "Finished in %d min %d s, with %d skipped.\n", seconds / 60, seconds % 60, count["SKIP"]
			printf "%d passed, %d failed\n", count["PASS"], count["FAIL"]
			exit count["FAIL"] > 0
		}'
}
