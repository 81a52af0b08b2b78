# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # top and the package lists come from tools/
#
# Debian roots, kernels and disk images. Each is built once, under a lock, into a cache folder
# named after its recipe and never changed again, so any number of runs can share it.
# Every function that makes one prints its path.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/zswapd
# shellcheck source=tests/vm/host/debug-kernel.sh
. "$top/tests/vm/host/debug-kernel.sh"

# libcgroup-dev stands for its library, whose name differs between releases.
guest_packages=(systemd systemd-sysv dbus udev jq procps util-linux kmod curl tmux strace e2fsprogs passwd
	libcgroup-dev libjson-c5 libnl-genl-3-200 libncursesw6)

# With so few modules, udev finds nothing slow to load.
guest_modules='/kernel/(mm|crypto|lib|block|arch/x86/(crypto|lib)|net/9p|fs/(ext4|jbd2|mbcache|9p|netfs|fscache|autofs|fuse|btrfs|xfs|overlayfs)|drivers/(virtio|block/(virtio_blk|loop|zram|brd)|md/dm-(mod|delay|flakey)))[/.]'
boot_modules=(virtio_pci virtio_blk crc32c_generic ext4 9pnet_virtio 9p)

suite_of() {
	case $1 in
	old | main | debug) echo bookworm ;;
	stable | new) echo trixie ;;
	*) die "unknown guest '$1': use main, old, new, stable or debug" ;;
	esac
}

# A regular expression for the release. The newest for which the mirror has both image and headers is taken.
kernel_pattern() {
	case $1 in
	old) echo '6\.1\.[0-9.-]*-amd64' ;;
	main) echo '6\.12\.[0-9]+\+deb12-amd64' ;;
	stable) echo '6\.12\.[0-9]+\+deb13-amd64' ;;
	new) echo '[0-9.]+\+deb13-amd64' ;;
	esac
}

digest() { sha256sum | cut -c1-12; }

# logged STEM COMMAND...: runs it under the lock STEM.lock, and shows its output only if it fails.
logged() {
	local stem=$1 status
	shift
	mkdir -p "${stem%/*}"
	# Not "|| status=$?", which would turn -e off inside.
	set +e
	(
		set -e
		flock 4
		"$@" 3>&2 &>"$stem.log"
	) 4>"$stem.lock"
	status=$?
	set -e
	((status == 0)) || die "this is the end of $stem.log:"$'\n'"$(grep -v '^\[[0-9]*/' "$stem.log" | tail -n 60)"
}

fill_cache() {
	local name=$1 dir=$2 recipe=$3
	[[ ! -d $dir ]] || return 0
	say "preparing $name (once; kept in $cache)" 2>&3
	as_root rm -rf --one-file-system "$dir.new"
	mkdir "$dir.new"
	"$recipe" "$dir.new" "${@:4}"
	mv "$dir.new" "$dir"
}

# cached NAME RECIPE ARGS...: the folder that `RECIPE FOLDER ARGS...` fills.
cached() {
	local name=$1 recipe=$2 dir
	shift 2
	dir=$cache/$name-$({ declare -f "$recipe" && echo "${@//$cache/}"; } | digest)
	[[ -d $dir ]] || logged "$dir" fill_cache "$name" "$dir" "$recipe" "$@"
	echo "$dir"
}

# The machine's own mirrors. Where it has none for Debian, mmdebstrap picks its default.
apt_sources() {
	local suite=$1 label uri
	# shellcheck disable=SC2016 # apt expands these
	apt-get indextargets --format '$(LABEL) $(REPO_URI)' 'Origin: Debian' | sort -u -k1,1 |
		while read -r label uri; do
			# Debian's cloud images name a file that lists the mirrors.
			[[ $uri != mirror+file:* ]] || uri=$(awk '/^http/ { print $1; exit }' "$(realpath -m "${uri#*:}")")
			case $label in
			Debian) echo "deb $uri $suite main" ;;
			Debian-Security) echo "deb $uri $suite-security main" ;;
			esac
		done
}

# in_root_as_root ROOT [BWRAP-OPTION...] COMMAND...: for changing a root that is not yet in the cache.
in_root_as_root() {
	as_root bwrap --bind "$1" / --dev /dev --proc /proc --tmpfs /run --unshare-pid --die-with-parent \
		--ro-bind-try /etc/resolv.conf /etc/resolv.conf --ro-bind-try /etc/hosts /etc/hosts \
		--ro-bind-try /etc/ssl/certs/ca-certificates.crt /run/ca.crt \
		--ro-bind "$top/tests/vm/host/apt.conf" /run/apt.conf --setenv APT_CONFIG /run/apt.conf \
		--chdir / --setenv PATH /usr/sbin:/usr/bin --setenv LC_ALL C --unsetenv TMPDIR \
		--setenv DEBIAN_FRONTEND noninteractive "${@:2}"
}

make_base() {
	local dir=$1 suite=$2 root=$1/root sources
	shift 2
	mapfile -t sources < <(apt_sources "$suite")
	apt-config dump | sed -nE '/^Acquire::(https?::Proxy|Check-)/Ip' >"$dir/apt.conf"
	as_root mmdebstrap --variant=apt --include="$*" --aptopt="$dir/apt.conf" \
		--aptopt='Acquire::Retries "3"' --aptopt='APT::Install-Recommends "false"' \
		--dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/locale/*/*' \
		"$suite" "$root" "${sources[@]}"
	if [[ $suite == trixie ]]; then
		as_root sed -i '1{p;s/ trixie / trixie-backports /}' "$root/etc/apt/sources.list"
	fi
	in_root_as_root "$root" useradd --create-home --shell /bin/bash tester
}

base_root() { cached "$1" make_base "$1" "${guest_packages[@]}"; }

make_root() {
	local root=$1/root base=$2 wants=etc/systemd/system
	shift 2
	as_root cp -a --reflink=auto "$base/root" "$root"
	in_root_as_root "$root" apt-get update
	in_root_as_root "$root" apt-get install -y "$@"
	in_root_as_root "$root" apt-get clean
	# A case starts the services it wants.
	as_root rm -r "${root:?}/$wants"
	as_root cp -a "$base/root/$wants" "$root/$wants"
}

# root_with SUITE [PACKAGE...]
root_with() {
	local suite=$1 dir
	shift
	dir=$(base_root "$suite")
	(($# == 0)) || dir=$(cached "$suite+$1" make_root "$dir" "$@")
	echo "$dir/root"
}

make_set_up_root() {
	as_root cp -a --reflink=auto "$2" "$1/root"
	in_root_as_root "$1/root" --ro-bind "$setup" /run/setup --chdir /run/setup bash -euo pipefail run
}

# set_up_root ROOT: a copy in which the script $setup/run has run. That is far quicker here than in an emulated guest.
set_up_root() {
	local dir
	dir=$(cached set-up make_set_up_root "$1" "$(find "$setup" -type f -print0 | LC_ALL=C sort -z | xargs -0 cat | digest)")
	echo "$dir/root"
}

build_root() { root_with "$1" "${build_packages[@]}" libcriterion-dev ccache perl libelf1 libdw1 busybox-static; }

# Not on the guests' base, whose tools would hide a build dependency that is not declared.
deb_root() {
	local dir
	dir=$(cached "$1-packaging" make_base "$1" "${deb_packages[@]}" "${build_packages[@]}" lintian passwd)
	echo "$dir/root"
}

# Kernels are unpacked, never installed: that would build an initramfs of no use here.
make_kernel() {
	local dir=$1 root=$2 pattern=$3 keep=$4 release deb
	mkdir -p "$dir"/{apt/lists/partial,apt/debs,files}
	# shellcheck disable=SC2016 # the inner shell expands these
	in_root_as_root "$root" --bind "$dir/apt" /mnt --remount-ro / --tmpfs /tmp --chdir /mnt/debs bash -ec '
		options=(-o Dir::State::lists=/mnt/lists -o Dir::Cache=/mnt -o APT::Sandbox::User=root)
		apt-get "${options[@]}" update
		names=$(apt-cache "${options[@]}" search --names-only "^linux-(image|headers)-[0-9]" | cut -d " " -f 1)
		# A signed image comes out days after its headers, and by then the old headers are gone.
		for release in $(sed -nE "s/^linux-headers-($1)\$/\1/p" <<<"$names" | sort -rV); do
			image=$(grep -Fx -e "linux-image-$release" -e "linux-image-$release-unsigned" <<<"$names" | sort | head -n 1)
			[[ -z $image ]] || break
		done
		: "${image:?the mirror has no kernel that matches $1 and has headers}"
		echo "$release" >../release
		apt-cache "${options[@]}" depends --recurse --important "$image" "linux-headers-$release" |
			grep -E "^linux-(binary|modules|headers|kbuild|base)-[0-9]" | grep -v unsigned |
			xargs apt-get "${options[@]}" download "$image"' - "$pattern"
	release=$(<"$dir/apt/release")
	echo "$release" >"$dir/release"

	mkdir -p "$dir/files/usr/lib"
	ln -s usr/lib "$dir/files/lib"
	for deb in "$dir"/apt/debs/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink -C "$dir/files"
	done
	as_root rm -r "$dir/apt"

	find "$dir/files/usr/lib/modules" -name '*.ko*' | grep -Ev "$keep" | xargs -d '\n' rm
	find "$dir/files/usr/lib/modules" -name '*.ko.xz' -exec unxz {} +
	depmod -b "$dir/files" "$release"
	unpack_vmlinux "$(find "$dir/files" -type f -name 'vmlinuz*' | head -n 1)" >"$dir/vmlinux"
}

# An emulated CPU takes seconds to decompress a kernel. The offsets are the x86 boot protocol's.
unpack_vmlinux() {
	local image=$1 sectors offset length unpack=zstd
	sectors=$(od -An -tu1 -j $((0x1f1)) -N 1 "$image")
	read -r offset length < <(od -An -tu4 -j $((0x248)) -N 8 "$image")
	offset=$((offset + (sectors + 1) * 512))
	[[ $(od -An -tx1 -j "$offset" -N 1 "$image") != ' fd' ]] || unpack=xz
	dd if="$image" iflag=skip_bytes,count_bytes skip="$offset" count=$((length - 4)) bs=1M status=none |
		"$unpack" -dc
}

kernel_of() {
	local root
	if [[ $1 == debug ]]; then
		debug_kernel
		return
	fi
	root=$(root_with "$(suite_of "$1")")
	cached "kernel-$1" make_kernel "$root" "$(kernel_pattern "$1")" "$guest_modules"
}

make_disk() {
	local dir=$1 root=$2 kernel=$3 headers=$4
	as_root cp -al "$root" "$dir/root"
	as_root mkdir -p "$dir/root/usr/lib/modules"
	as_root cp -a "$kernel"/files/usr/lib/modules/. "$dir/root/usr/lib/modules"
	if [[ $headers == yes ]]; then
		as_root cp -a "$kernel"/files/usr/{src,lib} "$dir/root/usr"
	fi
	truncate -s 4G "$dir/disk.img"
	as_root mke2fs -q -t ext4 -O ^has_journal -E lazy_itable_init=0 -d "$dir/root" "$dir/disk.img"
	as_root rm -r "$dir/root"
}

make_kubelet_root() {
	as_root cp -a --reflink=auto "$2" "$1/root"
	micromamba create --yes --quiet --prefix "$1/conda" --channel conda-forge kubernetes-node
	as_root install "$1/conda/bin/kubelet" "$1/root/usr/bin"
	rm -r "$1/conda"
}

# Debian has no package of the kubelet. Without micromamba the root stays as it is, and the case is skipped.
root_with_kubelet() {
	local dir=${1%/root}
	! command -v micromamba >/dev/null || dir=$(cached kubelet make_kubelet_root "$1")
	echo "$dir/root"
}

# [setup=FOLDER] disk_of GUEST [PACKAGE...]; the name kernel-headers stands for those of the guest's kernel.
disk_of() {
	local guest=$1 headers=no kubelet=no packages=() name root kernel dir
	for name in $(printf '%s\n' "${@:2}" | sort -u); do
		case $name in
		kernel-headers) headers=yes packages+=(gcc libelf1 libdw1 pahole) ;;
		kubelet) kubelet=yes ;;
		*) packages+=("$name") ;;
		esac
	done
	root=$(root_with "$(suite_of "$guest")" "${packages[@]}")
	[[ $kubelet == no ]] || root=$(root_with_kubelet "$root")
	[[ -z ${setup-} ]] || root=$(set_up_root "$root")
	kernel=$(kernel_of "$guest")
	dir=$(cached "disk-$guest" make_disk "$root" "$kernel" "$headers")
	echo "$dir/disk.img"
}

make_initramfs() {
	local dir=$1 kernel=$2 busybox=$3 init=$4 simdisk=$5 module
	shift 5
	mkdir -p "$dir"/files/{bin,dev,modules,proc,sys,root}
	cp "$simdisk"/*.ko "$dir/files/modules"
	cp "$busybox" "$dir/files/bin"
	install -m 755 <(echo "$init") "$dir/files/init"
	for module; do
		# Some kernels have no such module. Those for Intel CPUs do not load on the emulated one.
		modprobe -C /dev/null -d "$kernel/files" -S "$(<"$kernel/release")" --show-depends "$module" || true
	done | awk '$1 == "insmod" && !/-intel/ && !seen[$2]++ { print $2 }' | while read -r module; do
		cp "$module" "$dir/files/modules"
		echo "${module##*/}" >>"$dir/files/modules/order"
	done
	(cd "$dir/files" && find . | "$busybox" cpio -o -H newc) >"$dir/initramfs"
	rm -r "$dir/files"
}

initramfs_of() {
	local kernel root simdisk dir
	kernel=$(kernel_of "$1")
	root=$(build_root "$(suite_of "$1")")
	simdisk=$(simdisk_of "$1")
	dir=$(cached "initramfs-$1" make_initramfs "$kernel" "$root/usr/bin/busybox" \
		"$(<"$top/tests/vm/guest/init")" "$simdisk" "${boot_modules[@]}")
	echo "$dir/initramfs"
}
