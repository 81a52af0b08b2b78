# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # top, cache and the package lists come from the files sourced before
# Builds this tree with a guest's own compiler and libraries, incrementally, in build-guest/.

work=$top/build-guest

# in_root ROOT FOLDER [BWRAP-OPTION...] COMMAND...: the tree is /src, read-only, and FOLDER is /build.
# The paths are the same for every checkout, so all of them share one ccache.
in_root() {
	local root=$1 entry binds=()
	mkdir -p "$2" "$cache/ccache"
	for entry in etc var usr/{bin,sbin,lib,lib64,include,libexec,share,aarch64-linux-gnu}; do
		binds+=(--ro-bind-try "$root/$entry" "/$entry")
	done
	for entry in bin sbin lib lib64; do
		binds+=(--symlink "usr/$entry" "/$entry")
	done
	bwrap "${binds[@]}" --dev /dev --proc /proc --tmpfs /tmp --unshare-pid --die-with-parent \
		--ro-bind "$top" /src --bind "$2" /build --bind "$cache/ccache" /ccache --chdir /build \
		--clearenv --setenv PATH /usr/lib/ccache:/usr/sbin:/usr/bin --setenv LC_ALL C.UTF-8 \
		--setenv CCACHE_DIR /ccache --setenv CCACHE_MAXSIZE 1G "${@:3}"
}

# in_build_root SUITE FOLDER [BWRAP-OPTION...] COMMAND...
in_build_root() {
	local root
	root=$(build_root "$1")
	in_root "$root" "${@:2}"
}

compile_programs() {
	local suite=$1 dir=$2
	[[ -f $dir/build.ninja ]] || in_build_root "$suite" "$dir" meson setup -Dtests=disabled /build /src
	rm -rf "$dir/installed"
	in_build_root "$suite" "$dir" ninja -j "$(nproc)"
	in_build_root "$suite" "$dir" meson install --no-rebuild --destdir /build/installed
}

# Prints the build folder. What `meson install` makes is in installed/ below it.
build_programs() {
	local suite
	suite=$(suite_of "$1")
	build_root "$suite" >/dev/null
	logged "$work/$suite" compile_programs "$suite" "$work/$suite"
	echo "$work/$suite"
}

# kbuild SUITE KERNEL FOLDER SOURCES: builds a copy of the folder SOURCES below FOLDER.
kbuild() {
	cp -r "$4" "$3"
	in_build_root "$1" "$3" --ro-bind "$2/files" /kernel --symlink /kernel/usr/src /usr/src \
		make -j "$(nproc)" -C "/kernel/usr/src/linux-headers-$(<"$2/release")" "M=/build/${4##*/}" \
		W=1 KCFLAGS=-Werror CONFIG_DEBUG_INFO_BTF_MODULES= modules
}

make_simdisk() { kbuild "$2" "$3" "$1" "$top/tests/vm/simdisk"; }

# Prints the folder of the virtual clock's modules. They are part of the initramfs, so they are kept with the images.
simdisk_of() {
	local kernel dir
	kernel=$(kernel_of "$1")
	dir=$(cached "simdisk-$1" make_simdisk "$(suite_of "$1")" "$kernel" "$(cat "$top"/tests/vm/simdisk/* | digest)")
	echo "$dir/simdisk"
}

compile_module() {
	local suite=$1 kernel=$2 dir=$3 sources
	sources=$({ echo "$kernel" && find "$top/kmod" -type f -exec cat {} +; } | digest)
	[[ ! -f $dir/sources || $sources != "$(<"$dir/sources")" ]] || return 0
	rm -rf "${dir:?}"
	mkdir "$dir"
	kbuild "$suite" "$kernel" "$dir" "$top/kmod"
	echo "$sources" >"$dir/sources"
}

# Prints the path of zswapmon.ko.
build_module() {
	local suite kernel
	suite=$(suite_of "$1")
	kernel=$(kernel_of "$1")
	build_root "$suite" >/dev/null
	logged "$work/module-$1" compile_module "$suite" "$kernel" "$work/module-$1"
	echo "$work/module-$1/kmod/zswapmon.ko"
}

compile_debs() {
	local root=$1 dir=$2 commit
	commit=$(git -C "$top" rev-parse HEAD)
	[[ ! -f $dir/commit || $commit != "$(<"$dir/commit")" ]] || return 0
	rm -rf "${dir:?}"
	git clone --quiet --depth 1 "file://$top" "$dir/clone"
	in_root "$root" "$dir" clone/tools/package debs
	echo "$commit" >"$dir/commit"
}

# Prints a folder whose debs/ has the packages of the last commit, built from a clone as a user would.
build_debs() {
	local suite root
	suite=$(suite_of "$1")
	root=$(deb_root "$suite")
	logged "$work/debs-$suite" compile_debs "$root" "$work/debs-$suite"
	echo "$work/debs-$suite"
}

# It has Debian's makepkg and rpmbuild.
foreign_root() { root_with bookworm makepkg rpm file fakeroot libarchive-tools ccache "${build_packages[@]}"; }

# archive_tree FOLDER: the source archive of the last commit, as the Arch and RPM packages take it.
archive_tree() {
	local name
	name=zswapd-$(<"$top/VERSION")
	git -C "$top" archive --prefix="$name/" -o "$1/$name.tar.gz" HEAD
}

compile_rpms() {
	local root=$1 dir=$2 commit
	commit=$(git -C "$top" rev-parse HEAD)
	[[ ! -f $dir/commit || $commit != "$(<"$dir/commit")" ]] || return 0
	rm -rf "${dir:?}"
	mkdir -p "$dir/SOURCES"
	archive_tree "$dir/SOURCES"
	git -C "$top" show HEAD:packaging/rpm/zswapd.spec >"$dir/zswapd.spec"
	in_root "$root" "$dir" --setenv HOME /tmp --tmpfs /var/tmp rpmbuild -bb --nodeps -D '_topdir /build' zswapd.spec
	echo "$commit" >"$dir/commit"
}

# Prints a folder whose RPMS/ has the packages of the last commit.
build_rpms() {
	local root
	root=$(foreign_root)
	logged "$work/rpms" compile_rpms "$root" "$work/rpms"
	echo "$work/rpms"
}

# stage_tests GUEST ROOT: the agent, a quick boot, and the programs that only tests use.
stage_tests() {
	local root=$2 guest=$top/tests/vm/guest units=$2/etc/systemd/system build name
	build=$(build_programs "$1")
	mkdir -p "$root"/usr/local/{bin,lib/guest} "$units"/multi-user.target.wants "$units-generators"
	cp "$guest"/{agent,reset,case} "$top/tests/vm/lib.sh" "$root/usr/local/lib/guest"
	cp "$guest"/*.service "$units"
	ln -s ../guest-agent.service "$units/multi-user.target.wants"
	while read -r name; do
		case $name in
		'#'*) ;;
		*-generator) ln -s /dev/null "$units-generators/$name" ;;
		*) ln -s /dev/null "$units/$name" ;;
		esac
	done <"$guest/masked"
	echo guest >"$root/etc/hostname"
	echo 0123456789abcdef0123456789abcdef >"$root/etc/machine-id"

	jq -r '.[] | select(.type == "executable" and .build_by_default and (.defined_in | startswith("/src/tests/")))
		| .filename[0] | ltrimstr("/build/")' "$build/meson-info/intro-targets.json" | while read -r name; do
		cp "$build/$name" "$root/usr/local/bin"
	done
}

# stage_product GUEST ROOT: what `meson install` makes, and the module where modprobe finds it.
stage_product() {
	local guest=$1 root=$2 build kernel module release
	build=$work/$(suite_of "$guest")
	# shellcheck disable=SC2016 # the inner shell expands these
	flock "$build.lock" sh -c 'tar -C "$1" -c . | tar -C "$2" -x --keep-directory-symlink' - "$build/installed" "$root"

	module=$(build_module "$guest")
	kernel=$(kernel_of "$guest")
	release=$(<"$kernel/release")
	mkdir -p "$root/usr/lib/modules/$release/updates"
	cp -rs "$kernel/files/usr/lib/modules/$release"/{kernel,modules.order,modules.builtin,modules.builtin.modinfo} \
		"$root/usr/lib/modules/$release"
	cp "$module" "$root/usr/lib/modules/$release/updates"
	depmod -b "$root" "$release"
	find "$root/usr/lib/modules" -type l -delete
}

stage_packages() {
	local dir
	if [[ $3 == rpms ]]; then
		dir=$(build_rpms)
		install -D -t "$2/usr/local/debs" "$dir"/RPMS/*/*.rpm
		return
	fi
	dir=$(build_debs "$1")
	cp -r "$dir/debs" "$2/usr/local/debs"
	[[ $3 != image ]] || "$top/tools/image" --suite "$(suite_of "$1")" "$dir"/debs/zswapd_*.deb "$2/usr/local/debs/image.tar"
}

# pack_overlay GUEST INSTALL TARBALL: what the initramfs unpacks over the guest's root.
pack_overlay() {
	local root=$3.d
	mkdir -p "$root/usr/lib"
	# Some distributions put units in /lib, which in the guest is a link.
	ln -s usr/lib "$root/lib"
	stage_tests "$1" "$root"
	if [[ $2 == tree ]]; then stage_product "$1" "$root"; else stage_packages "$1" "$root" "$2"; fi
	tar -C "$root" --owner=0 --group=0 --mode=go+rX,go-w -cf "$3" etc usr
	rm -r "$root"
}
