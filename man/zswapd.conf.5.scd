zswapd.conf(5)

; SPDX-License-Identifier: GPL-2.0-or-later

# NAME

zswapd.conf - configuration of the zswap daemon

# SYNOPSIS

_/etc/zswapd.conf_++
_/etc/zswapd.conf.d/\*.conf_++
_/run/zswapd.conf.d/\*.conf_++
_/usr/local/lib/zswapd.conf.d/\*.conf_++
_/usr/lib/zswapd.conf.d/\*.conf_

# DESCRIPTION

*zswapd*(8) needs no configuration: without a file it runs on the defaults. A
typical change looks like this:

```
[zswap]
compressor = zstd
pool_ceiling_percent = 40
write_budget = 20G

[cgroup postgresql.service]
writeback = protect
```

Check and apply it with *zswapctl config check && systemctl reload zswapd*.
*zswapctl config show* prints each effective value and the line that set it.

The main file is read first. The drop-ins follow in the order of their file
names, whichever folder they are in, and the last value of a key wins. Of
drop-ins with one name, only the one in the folder listed first above is read;
so an empty file, or a link to _/dev/null_, masks the others.

One mistake refuses the whole configuration, with its file, line and cause. At
start zswapd then exits without changing anything, and is not restarted. At
reload the running configuration stays, and the reload fails. A setting that the
running kernel lacks is only a warning.

# [zswap]

This is also the section of keys that come before any header in a file. The
first six keys are the kernel's parameters of the same names. For those, *auto*
lets zswapd choose, *keep* means hands off, and any other value is fixed.

*enabled* = auto | keep | yes | no
	Whether zswap takes new pages. *auto* turns it on, unless the kernel command
	line turns it off or swap is on zram. Default: auto.

*compressor* = auto | keep | _name_
	*auto* keeps lzo, lzo-rle or lz4, which are fast, and replaces zstd with lz4.
	It takes zstd while the pool is about to overflow and the disk is slow enough
	for that to pay. It leaves a compressor alone that the kernel command line or
	a file in /etc names, or that is none of those four. Other names are lz4hc,
	deflate, 842 and so on.
	An unknown name is passed to the kernel, unless it looks like a slip for one
	of these. Pages already in the pool are not compressed again. Default: auto.

*zpool* = auto | keep | zsmalloc | zbud | z3fold
	The pool's allocator. *auto* leaves zbud for zsmalloc where swap is on a hard
	disk, unless the kernel command line or a file in /etc names the allocator.
	Recent kernels always use zsmalloc and have no such parameter. Default: auto.

*max_pool_percent* = auto | keep | 0 to 100
	The most RAM that the pool may take. Default: auto.

*accept_threshold_percent* = auto | keep | 0 to 100
	A full pool takes pages again once it has shrunk to this share of its limit.
	The key may be shortened to *accept_threshold*. Default: auto.

*shrinker_enabled* = auto | keep | yes | no
	Whether memory pressure moves old pages from the pool to disk. It needs
	Linux 6.8. Default: auto.

*huge_pages* = auto | keep
	Some kernels send transparent huge pages past zswap, straight to a swap
	partition. Where that would happen and RAM runs short, *auto* changes their
	mode from *always* to *madvise* and splits those that exist. The mode goes
	back once RAM has not been short for ten minutes. It stays *always* while a
	cgroup that systemd-oomd watches holds memory. A mode that you chose stays:
	one on the kernel command line, one that a file in _/etc_ sets at boot, one
	that is not the kernel's default, or one that you write while zswapd runs.
	Such a write becomes the override *huge_pages = keep*. Default: auto.

*swappiness* = auto | keep
	*auto* raises vm.swappiness to 180 while files are read from disk again and
	again, and programs' pages would be cheaper to compress. It does so only with
	the classic LRU, only from the kernel's default of 60, and not if a file in
	/etc sets it. Default: auto.

*page_cluster* = auto | keep
	*auto* sets vm.page-cluster to 0, which turns swap readahead off, while pages
	that were read ahead and never used are filling RAM. It does so only on Linux
	6.16 and later, which cannot swap such pages again, and only from the kernel's
	default of 3. Default: auto.

*pool_floor_percent* = 1 to 100
	The lowest limit that *max_pool_percent = auto* chooses. It may not be above
	the ceiling. Default: 2.

*pool_ceiling_percent* = 1 to 100
	The highest. Neither bound applies to a fixed limit. Default: 70.

*write_budget* = none | _size_
	The most that zswapd may cause to be written in 24 hours by moving idle
	pages to disk, from the pool or from RAM. *none* is no limit, and 0 forbids
	it. The count starts afresh with the daemon. The kernel's ordinary swapping
	is not limited. A pool that has to be emptied to keep a job alive is
	counted, but is emptied even when the budget is spent.
	With the budget spent, a large pool no longer gives way at once to a job that
	cannot swap. Default: none.

*hibernation_room* = yes | no
	Where a resume device is set, or the pool could not be drained, keep it small
	enough that the machine can hibernate at any moment. That is about a third of
	RAM. With *no* the pool may grow further, and is drained when systemd
	hibernates, which takes time and Linux 6.8. With *yes* zswapd's own reclaims
	also leave the free swap without which systemd refuses to hibernate. Default: yes.

*restore* = auto | no
	*auto* brings back what a shortage has pushed out of services and sessions,
	once RAM has been free for 10 seconds. It leaves 15% of RAM free, and 15% of
	any cgroup's limit. A [cgroup] section can set this for its cgroups alone.
	Default: auto.

# [daemon]

*interval* = 100ms to 1min
	The time between samples while pages are being swapped; twice that while
	the pool has room to spare and nothing waits for the disk. An idle daemon
	sleeps far longer, and memory pressure wakes it. Default: 1s.

*dry_run* = yes | no
	Log decisions without applying them. Default: no.

*log_level* = error | warning | notice | info | debug
	The least severe messages that are logged. Default: info.

# [prometheus]

*textfile* = auto | none | _path_
	Where to write metrics for the node exporter's textfile collector, which
	reads only names that end in _.prom_. *auto* is _zswapd.prom_ in
	_/var/lib/prometheus/node-exporter_ or
	_/var/lib/node\_exporter/textfile\_collector_, if one of them exists. The
	service cannot write below _/usr_, _/etc_ or _/home_, and has its own _/tmp_.
	Default: auto.

# [cgroup NAME]

Each such section is a rule for the cgroups that _NAME_ matches. For each key the
last rule that matches wins, and a cgroup that none matches follows its parent's.
Rules need cgroup v2, and *writeback* needs Linux 6.8.

*reclaim* = none | cold
	*cold* moves memory that the cgroup is not using into the pool, before there
	is pressure. Default: none.

*reclaim_stall* = 0.001% to 5%
	The share of its time that this may cost the cgroup, in pages that come back.
	One that wakes pays more at once, and is then left alone until that is made
	up. The % sign is needed. Default: 0.1%.

*restore* = auto | no
	Whether the cgroup's pages are brought back after a shortage. Those under
	*reclaim = cold* never are. Default: as in [zswap].

*writeback* = auto | protect | never | always | keep
	Whether the cgroup's pages may go to the swap disk, which is its
	_memory.zswap.writeback_. Default: auto.

The modes of writeback are:

*auto*
	Off while the cgroup sleeps, once it has waited for the disk on waking. Also
	off while it answers requests beside a larger program, once it has waited for
	the disk there. It is guarded.

*protect*
	Off whenever it is safe, and first in line for the pool; guarded. Use this
	for a service that should not wait for the swap disk.

*never*
	Off, with no guard. *This can hang the machine.* Pages that do not compress,
	or that find the pool full, then have nowhere to go: the kernel retries for
	minutes, with swap free and no OOM kill. It is meant for swap that exists
	only for hibernation.

*always*
	zswapd never turns it off.

*keep*
	Hands off: zswapd neither changes its writeback, nor reclaims from it, nor
	restores it, nor caps its part of the pool.

Guarded means that zswapd turns writeback on again when the cgroup stalls for
want of it. In no mode does zswapd undo a 0 that someone else wrote.

## Names

_postgresql.service_, _postgresql_
	A name without a slash matches the last part of a cgroup's path, at any
	depth. _.service_ may be left out. The name of a service also matches its
	instances, such as _postgresql@15-main.service_.

_system.slice/postgresql.service_, _/batch_
	A name with a slash is a path from the root cgroup, with or without
	_/sys/fs/cgroup_ in front.

_postgresql\*.service_, _machine.slice/\*_, _vm[0-9].scope_
	\*, ? and [...] work as in the shell, and do not match a slash.

_docker:web_, _podman:db\*_, _k8s:NAMESPACE:POD_, _k8s:NAMESPACE:POD:CONTAINER_
	A name with a colon also matches containers and pods, as *zswapctl cgroups*
	shows them.
	The names come from _/var/lib/docker/containers_,
	_/var/lib/containers/storage_, _/var/log/pods_ and _/var/log/containers_, a
	second or two after a container starts. Where those files are elsewhere, as
	for rootless Podman, or are over 2 MiB, the first 12 characters of the id
	stand in. A renamed container keeps its old name until zswapd restarts. Any
	local user can see the names.

_machine-qemu\\x2d1\\x2dweb.scope_
	A backslash is an ordinary character, so write systemd's names as they are.

Put a name in quotes if it has a space, a comma or an unpaired bracket. Letter
case matters in names and paths.

# SYNTAX

Each line is a _[section]_, a _key = value_, a comment or empty. There are no
continuation lines. An empty value resets the key to its default.

Comments
	From # or ; to the end of the line, also after a value. They may hold any
	bytes but NUL.

Quotes
	A value may stand in single or double quotes, with no escapes inside. A path
	that has # or ; needs them.

Keys
	Any letter case, as for sections and keywords. - may stand for \_, and
	_zswap._ or _zswap\__ may go in front.

Booleans
	yes or no, true or false, on or off, Y or N, 1 or 0.

Percentages
	Whole decimal numbers: 25, 25% or 25 %. *reclaim_stall* may have a fraction.

Sizes
	A number and B, K, M, G or T, as in 512M or 1.5G. Units are powers of 1024,
	whether written G, GB or GiB.

Times
	Numbers with us, ms, s, min, h, d or w, as in 500ms, 1.5s or 1h 30min.

Encoding
	UTF-8 or UTF-16, with or without a byte-order mark, and with Unix, Windows
	or old Macintosh line ends.

A size or time without a unit, a decimal comma, and anything else that could be
read in two ways is an error.

# LIMITS

A file may have 1 MiB, and a line 8192 bytes. There may be 256 drop-ins and 1024
cgroup rules in all.

# NOTES

An unrelated script that sets up zram also calls its file _/etc/zswapd.conf_.
zswapd knows that file by SWAP_SIZE or SWAP_ALGORITHM, says so, and does not
start.

# SEE ALSO

*zswapd*(8), *zswapctl*(1)
