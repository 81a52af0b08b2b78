# SPDX-License-Identifier: GPL-2.0-or-later
Name:           zswapd
Version:        1.1.0
Release:        1%{?dist}
Summary:        Daemon that adapts zswap to the load
License:        GPL-2.0-or-later
Source0:        zswapd-%{version}.tar.gz

BuildRequires:  gcc meson scdoc systemd-rpm-macros
BuildRequires:  pkgconfig(json-c) pkgconfig(libcgroup) pkgconfig(libnl-genl-3.0) pkgconfig(libsystemd) pkgconfig(ncursesw)
Suggests:       zswapd-dkms

%description
zswap compresses pages on their way to swap and keeps them in RAM. zswapd
measures what page faults cost, and steers the pool and each cgroup's writeback
to match. zswapctl shows what zswap is saving, and finds faults in the set-up.

%package dkms
Summary:        zswap latency and reuse statistics for zswapd (DKMS)
License:        GPL-2.0-only
BuildArch:      noarch
Requires:       dkms

%description dkms
The zswapmon kernel module measures how long zswap takes for a page, and how
soon pages are wanted again. zswapd works without it.

%prep
%setup -q

%build
meson setup --prefix=%{_prefix} --sbindir=%{_sbindir} --buildtype=plain -Dtests=disabled build
meson compile -C build

%install
meson install -C build --destdir %{buildroot}
cp -r README.md docs %{buildroot}%{_datadir}/doc/zswapd
packaging/install-dkms %{buildroot}

%post
%{?systemd_post:%systemd_post zswapd.service}
zswapctl config check >/dev/null ||
    echo 'zswapd cannot start with that configuration. Correct it, and run "systemctl restart zswapd".' >&2

%preun
%{?systemd_preun:%systemd_preun zswapd.service}

%postun
%{?systemd_postun_with_restart:%systemd_postun_with_restart zswapd.service}

# This runs after the old package's %%preun, so a new Release of the same Version gets its module too.
# Without the running kernel's headers, DKMS builds it for the next one that has them.
%posttrans dkms
dkms install -m zswapd -v %{version} || :

%preun dkms
dkms remove -m zswapd -v %{version} --all || :

%files
%license COPYING
%config(noreplace) %{_sysconfdir}/zswapd.conf
%dir %{_sysconfdir}/zswapd.conf.d
%{_bindir}/zswapctl
%{_sbindir}/zswapd
%{_libexecdir}/zswap-restore
%{_prefix}/lib/systemd/catalog/zswapd.catalog
%{_prefix}/lib/systemd/system/systemd-*.service.d
%{_prefix}/lib/systemd/system/zswap-restore*
%{_prefix}/lib/systemd/system/zswapd.service
%{_datadir}/bash-completion/completions/zswapctl
%{_datadir}/dbus-1/system.d/org.zswapd.Daemon1.conf
%{_datadir}/zsh/*/_zswapctl
%{_datadir}/zswapd
%doc %{_datadir}/doc/zswapd
%{_mandir}/man?/zswap*

%files dkms
%{_prefix}/lib/modules-load.d/zswapmon.conf
%{_prefix}/src/zswapd-%{version}

%changelog
* Wed Dec 30 2026 zswapd developers <developers@zswapd.example> - 1.1.0-1
- Adds zswapctl setup and zswapctl report; docs/changes.md has the rest.
