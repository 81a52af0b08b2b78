# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154 # the lists are for the scripts that source this; top is common.sh's
# The Debian packages that the tools use. The libraries are listed in debian/control.

read -ra build_packages <<<"gcc libc6-dev make $(sed -nE '/^ (debhelper|dh-)/d; /^Build-Depends:/,/^[A-Z]/s/^ ([^ ,]+).*/\1/p' \
	"$top/debian/control" | xargs)"
deb_packages=(build-essential debhelper dh-dkms git)
vm_packages=(qemu-system-x86 mmdebstrap gpg debian-archive-keyring bubblewrap e2fsprogs kmod xz-utils zstd jq git)
test_packages=(libcriterion-dev curl zsh python3-jsonschema python3-matplotlib python3-pytest)
lint_packages=(clang clang-format clang-tidy libclang-rt-dev shellcheck perl mypy)

is_debian() { [[ -e /etc/debian_version ]]; }

# Another Python may come first in PATH, and would not see the distribution's modules.
system_python() { PATH=/usr/bin:$PATH command -v python3; }

# Elsewhere packages have other names, so look for what each provides.
has_package() {
	if is_debian; then
		[[ $(dpkg-query -Wf '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
		return
	fi
	case $1 in
	libc6-dev) [[ -e /usr/include/stdio.h ]] ;;
	libclang-rt-dev) compgen -G "$(clang -print-runtime-dir)/*fuzzer*" ;;
	libcriterion-dev) pkgconf criterion ;;
	libjson-c-dev) pkgconf json-c ;;
	libncurses-dev) pkgconf ncursesw ;;
	libnl-genl-3-dev) pkgconf libnl-genl-3.0 ;;
	lib*-dev) pkgconf "${1%-dev}" ;;
	debian-archive-keyring) compgen -G '/usr/share/keyrings/debian-archive-*' ;;
	qemu-system-x86) command -v qemu-system-x86_64 ;;
	bubblewrap) command -v bwrap ;;
	e2fsprogs) command -v mke2fs ;;
	python3-matplotlib) "$(system_python)" -c 'import matplotlib' ;;
	xz-utils) command -v xz ;;
	*) command -v "${1#python3-}" ;;
	esac &>/dev/null
}

apt_install() { as_root env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 install -y "$@"; }

# Installs those that are missing, or names them where there is no apt.
need_packages() {
	local name missing=()
	for name; do
		has_package "$name" || missing+=("$name")
	done
	((${#missing[@]})) || return 0
	is_debian || die "install what Debian calls ${missing[*]}, and run this again"
	say "installing ${missing[*]}"
	as_root apt-get update -qq || say "some package lists could not be updated"
	apt_install -qq --no-install-recommends "${missing[@]}" >/dev/null
}
