# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # top, cache and work come from the files sourced before
# The linters: a function for each. They run from the top of the tree.

# shellcheck disable=SC2034 # for tools/lint and tools/test
all_checks=(packages trixie tidy gcc clang module checkpatch format shell ruff mypy licence)

# Takes git's path patterns.
tracked() { git ls-files --cached --others --exclude-standard -- "$@"; }

scripts() {
	tracked ':!tests/fuzz/seeds' | xargs -d '\n' grep -lIE -m 1 '^(#!/bin/(ba|busybox )?sh|# shellcheck shell=)'
	tracked '*.sh' '*.bash'
}

# configure FOLDER MESON-OPTION...
configure() {
	local again=()
	[[ ! -f $1/build.ninja ]] || again=(--reconfigure)
	meson setup "${again[@]}" -Dwerror=true -Dtests=enabled "${@:2}" "$1" "$top"
}

configure_clang() { CC=clang configure "$top/build-test/$1" -Dfuzz=true; }

check_format() { tracked '*.[ch]' ':!kmod' | xargs -d '\n' clang-format --dry-run --Werror; }

check_tidy() {
	configure_clang tidy
	tracked '*.c' ':!kmod' ':!tests/vm/simdisk' | xargs -d '\n' -n 8 -P "$(nproc)" clang-tidy --quiet -p build-test/tidy 2>&1 |
		sed '/ generated\.$/d'
}

check_clang() {
	configure_clang clang
	ninja -C build-test/clang --quiet all meson-test-prereq
}

# Debian 12's and Debian 13's, whatever this machine has.
check_gcc() {
	local suite
	for suite in bookworm trixie; do
		# shellcheck disable=SC2016 # the inner shell expands it
		in_build_root "$suite" "$top/build-test/gcc-$suite" sh -c \
			'meson setup $([ ! -f build.ninja ] || echo --reconfigure) -Dwerror=true -Ddebug=false /build /src &&
			ninja --quiet all meson-test-prereq'
	done
}

check_module() { tests/vm/build module old main new; }

fetch_checkpatch() {
	fetch_kernel_source "$1" "$2" --strip-components=2 --wildcards '*/scripts/'{checkpatch.pl,spelling.txt,const_structs.checkpatch}
}

check_checkpatch() {
	local root dir
	root=$(root_with bookworm)
	dir=$(cached checkpatch fetch_checkpatch "$root")
	# A module outside the kernel's tree has to test the kernel's version.
	tracked 'kmod/*.[ch]' 'tests/vm/simdisk/*.c' | xargs -d '\n' perl "$dir/checkpatch.pl" --no-tree --terse --show-types \
		--ignore LINUX_VERSION_CODE --file
}

check_shell() {
	scripts | sort -u | grep -v ^tests/vm/cases/ | xargs -d '\n' shellcheck -x
	# Cases have no first line of their own, and are full of jq programs in single quotes.
	tracked 'tests/vm/cases/*.sh' | xargs -d '\n' shellcheck -x --shell=bash --exclude=SC2016
}

# Debian has no package of ruff.
check_ruff() {
	local PATH=$PATH:$cache/ruff/bin
	if ! command -v ruff >/dev/null && command -v micromamba >/dev/null; then
		micromamba create --yes --quiet --prefix "$cache/ruff" --channel conda-forge ruff
	fi
	if ! command -v ruff >/dev/null; then
		echo 'SKIP lint/ruff (0 s): install ruff, or micromamba to fetch it'
		return
	fi
	ruff check --quiet .
	ruff format --diff --quiet .
}

check_mypy() { tracked '*.py' ':!tests/bench/tests' | xargs -d '\n' "$(system_python)" -m mypy; }

check_licence() {
	local bare
	bare=$({ scripts && tracked '*.[ch]' '*.jq' '*.py' '*.java' '*.el' '*meson.build'; } | xargs -d '\n' grep -L SPDX-License-Identifier: || true)
	[[ -z $bare ]] || die "no SPDX line in:"$'\n'"$bare"
}

run_lintian() {
	local dir
	dir=$(build_debs "$1")
	in_root "$(deb_root "$(suite_of "$1")")" "$dir" \
		sh -c 'lintian --allow-root --fail-on error,warning --tag-display-limit 0 debs/*.changes'
}

check_packages() {
	run_lintian main
	packaging/check
}

check_trixie() { run_lintian new; }
