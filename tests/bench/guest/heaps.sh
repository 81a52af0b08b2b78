# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2016 # the programs are in single quotes
# Saves 2 MiB from all over the heaps of two real programs. zswap compresses each page by itself, so
# a load that repeats these pages compresses as the whole heap would.
# clock: virtual
# packages: dict-gcide python3
# timeout: 600

# save_heap NAME COMMAND...: the command stops itself when its heap is built.
save_heap() {
	local pid range mode path step i
	# With fixed addresses and hashes, every host gets pages that compress alike.
	PYTHONHASHSEED=0 PERL_HASH_SEED=0 setarch -R "${@:2}" &
	pid=$!
	wait_for 300 grep -q 'State:.*stopped' "/proc/$pid/status"
	while read -r range mode _ _ _ path; do
		[[ $mode == rw-p && ($path == '' || $path == '[heap]') ]] || continue
		dd if="/proc/$pid/mem" bs=1M iflag=skip_bytes,count_bytes status=none \
			skip=$((16#${range%-*})) count=$((16#${range#*-} - 16#${range%-*}))
	done <"/proc/$pid/maps" >heap
	kill -KILL "$pid"
	step=$(($(stat -c %s heap) / 16384 / 128))
	assert_num "$step" -gt 0 "the heap of $1, in units of 2 MiB,"
	for ((i = 0; i < 128; i++)); do dd if=heap bs=16K skip=$((i * step)) count=1 status=none; done >"$OUT/$1"
}

# The syntax trees of part of its own library, and an index of a dictionary's words.
save_heap python python3 -c 'import ast, glob, os
trees = [ast.parse(open(name).read()) for name in sorted(glob.glob("/usr/lib/python3*/[a-f]*.py"))]
os.kill(os.getpid(), 19)'
head -c 2M <(zcat /usr/share/dictd/gcide.dict.dz) >text
save_heap perl perl -ne 'push @{$lines{$_}}, $. for /\w+/g; END { kill "STOP", $$ }' text
