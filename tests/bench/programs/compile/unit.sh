# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# gcc compiles as many copies of one file at once as need the unit's size, at about 45 MiB each.

prepare_compile() {
	local i
	for ((i = 0; i < $(bytes "$size") / (45 << 20); i++)); do
		printf '#define STB_IMAGE_IMPLEMENTATION\n#include <stb/stb_image.h>\n' >"$name-$i.c"
	done
}

# The heap size is the one that gcc picks on any machine with 1 GiB or more.
plan_compile() {
	local sources=("$PWD/$name"-*.c) flags='-g -pipe -w --param ggc-min-heapsize=131072'
	run_command "make -s -j CC=gcc CFLAGS='$flags' ${sources[*]/%.c/.o}"
}
