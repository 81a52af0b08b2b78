# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # top is common.sh's
# The kernel of the guest "debug", which Debian does not build: 6.12 with KASAN and lockdep.

# fetch_kernel_source FOLDER ROOT TAR-OPTION...: unpacks Debian's 6.12 there.
fetch_kernel_source() {
	local dir=$1
	# shellcheck disable=SC2016 # the inner shell expands it
	in_root_as_root "$2" --bind "$dir" /mnt --remount-ro / --tmpfs /tmp --chdir /mnt bash -ec '
		mkdir -p /tmp/lists/partial
		for verb in update "download linux-source-6.12"; do
			apt-get -o Dir::State::lists=/tmp/lists -o Dir::Cache=/tmp -o APT::Sandbox::User=root $verb
		done'
	dpkg-deb --fsys-tarfile "$dir"/*.deb | tar -xO --wildcards '*/linux-source-*.tar.xz' | xz -dT0 | tar -x -C "$dir" "${@:3}"
	rm -f "$dir"/*.deb
}

# make_debug_kernel FOLDER ROOT CONFIG: leaves what make_kernel does.
make_debug_kernel() {
	local dir=$1 tree=$1/linux release lacking
	mkdir "$tree"
	fetch_kernel_source "$tree" "$2" --strip-components=1
	echo "$3" >"$tree/wanted"
	in_root "$2" "$tree" make KCONFIG_ALLCONFIG=wanted allnoconfig
	lacking=$(grep -vxFf "$tree/.config" "$tree/wanted" || true)
	[[ -z $lacking ]] || die "the kernel's configuration did not take: $lacking"
	in_root "$2" "$tree" make -j "$(nproc)" bzImage modules

	release=$(<"$tree/include/config/kernel.release")
	echo "$release" >"$dir/release"
	in_root "$2" "$tree" make INSTALL_MOD_PATH=/build/files/usr DEPMOD=true modules_install
	in_root "$2" "$tree" env srctree=. SRCARCH=x86 CC=gcc HOSTCC=gcc scripts/package/install-extmod-build \
		"/build/files/usr/src/linux-headers-$release"
	mv "$tree/files" "$dir"
	# With KASAN it cannot be started unpacked.
	mv "$tree/arch/x86/boot/bzImage" "$dir/vmlinux"
	rm -r "$tree"
	ln -s usr/lib "$dir/files/lib"
	mkdir -p "$dir/files/usr/lib/modules/$release/kernel"
	depmod -b "$dir/files" "$release"
}

debug_kernel() {
	local root
	root=$(root_with bookworm bc bison ccache flex gcc libc6-dev libelf-dev make perl)
	cached kernel-debug make_debug_kernel "$root" \
		"$(grep -v '^#' "$top/tests/vm/host/debug-kernel.config" | xargs printf 'CONFIG_%s=y\n')"
}
