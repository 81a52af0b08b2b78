# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# g++ compiles as many of GoogleTest's files at once as need the unit's size, at about 130 MiB each.

plan_build() {
	local root=/usr/src/googletest/googletest count=$(($(bytes "$size") / (130 << 20)))
	local objects=(gtest{_main,-matchers,-typed-test,-printers,-test-part,-port,-death-test}.o)
	assert_num $count -le ${#objects[@]} 'the number of files to build'
	run_command "make -s -j -C $PWD VPATH=$root/src CXXFLAGS='-pipe -I$root -I$root/include' ${objects[*]:0:count}"
}
