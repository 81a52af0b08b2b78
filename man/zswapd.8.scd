zswapd(8)

; SPDX-License-Identifier: GPL-2.0-or-later

# NAME

zswapd - fit zswap's settings to the workload

# SYNOPSIS

*systemctl enable --now zswapd*

*zswapd* [_OPTION_...]

# DESCRIPTION

zswap keeps swapped pages compressed in a pool in RAM. No one size of that pool
suits every load: a small one sends pages in use to disk, and a large one full
of idle pages starves the page cache. zswapd turns zswap on and measures what
each of these costs. Where time is being lost, it adjusts the pool's limit, its
accept threshold, the shrinker, the compressor, vm.swappiness and each cgroup's
writeback. When an idle cgroup holds RAM that others wait for, it moves that cgroup to disk through
_memory.reclaim_. The *mode* in *zswapctl status* says which of these it is
doing.

When a shortage is over and RAM is free, it brings back what was pushed out. It
remembers units and prices from one run to the next.

Where its configuration asks, it also frees cold memory before there is
pressure.

It needs root and swap, and runs in the foreground, one instance at a time. While
nothing is swapped it looks every 30 seconds, or when pressure wakes it. Without swap, PSI, cgroup v2, the bus or
systemd it does what it can, and says why once. With the optional *zswapmon*
module loaded it also uses that module's measurements.

*zswapctl*(1) shows what it does, and *zswapd.conf*(5) describes the settings.
*zswapd-policy*(7) has its rules, and defines its few words of its own, such as
knob, shield and guard.

# OPTIONS

*-c*, *--config* _FILE_
	Read only _FILE_, and not _/etc/zswapd.conf_ and its drop-ins.

*-n*, *--dry-run*
	Log the decisions, and change nothing.

*--container*
	Never turn a cgroup's writeback off, since the keeper (see *SAFETY*) would
	die with the daemon. This is implied when it runs as process 1.

*--record* _FILE_
	Write a trace for *zswapctl replay*; see *TRACES*.

*--restore*
	Put back what a daemon that died has left changed, and exit. The unit runs
	this after every stop.

*-v*, *--verbose*
	Log at debug level, whatever *log_level* says.

*-h*, *--help*
	Print a summary of the options.

*--version*
	Print the version.

# SAFETY

Settings are put back
	Before its first write to a setting, zswapd saves the original in an undo
	log. A stop and a crash restore from that. A restart keeps the pool's limit,
	the mode of huge pages and the cgroups' _memory.zswap.max_. Pages that were
	reclaimed stay in the pool or on disk until they are used.

Limits and guarantees hold
	Pages in the pool count against their cgroup's memory and swap limits. Once a
	cgroup has reached its memory limit, zswapd lowers its _memory.zswap.max_ and
	_memory.swap.high_ so that the pool cannot fill either limit. Under
	*writeback = protect* it lowers _memory.high_ too. It reclaims nothing that
	_memory.min_ or _memory.low_ guarantees.

Hibernation works
	zswapd keeps room for the image, or makes it when systemd hibernates; see
	*hibernation_room* in *zswapd.conf*(5).

Programs' memory is not read
	The daemon has no right to look into other processes. To bring pages back it
	asks a helper, which systemd starts through _zswap-restore.socket_ and which
	exits when the work is done. The helper reads which addresses a process has
	mapped. Its sandbox keeps it from reading what is there.

Other writers win
	A setting that something else changes is logged once and then left alone,
	until *zswapctl auto* or a reload. The mode of huge pages is left alone after
	a reload too.

Writeback is guarded
	A cgroup with writeback off can stall the machine if its pages do not
	compress. zswapd watches each cgroup for which it turned writeback off, and
	turns it on again when that happens. A second process, the keeper, does so
	if the daemon dies or is more than 2 seconds late. It runs in a scope of its
	own, _zswap-keeper-PID.scope_. Only *writeback = never* has no guard.

# LOG

Each change of a setting is one line, with the old and new values, the reason
and the figures behind it; *history* in *zswapctl*(1) shows some. Reclaims from
one cgroup for one reason share a line, which comes after a pause of 10 seconds,
or every 5 minutes; for cold memory, after 2 minutes or every hour. A write that
keeps failing is logged once. The caps that keep the pool within a cgroup's own
limits are logged only with *log_level = debug*. Each shortage of memory gets one line,
a minute after its end. *journalctl -x -u zswapd* explains the messages. In the
journal they have these fields:

*ZSWAPD_KNOB*
	A zswap parameter, huge\_pages, swappiness, page\_cluster, a cgroup's limit, writeback, reclaim or restore.

*ZSWAPD_CGROUP*
	The cgroup, if the decision concerns one. For a shortage, the one that waited
	longest.

*ZSWAPD_FROM*, *ZSWAPD_TO*
	The old value and the new; for reclaim, the bytes that the kernel freed; for
	restore, the bytes that were asked for.

*ZSWAPD_REASON*
	An id from *REASONS*. Each figure of the evidence has a ZSWAPD\_ field too.

*ZSWAPD_DRY_RUN*
	1 if nothing was written.

*ZSWAPD_START*, *ZSWAPD_END*, *ZSWAPD_CAUSE*
	For a shortage: its Unix times, and the cgroup that grew most. Its figures are
	in ZSWAPD\_LOST\_SECONDS and other fields that are named as in *THE RECORD*.

*ZSWAPD_FINDING*
	On a warning about the machine: its id, as in *zswapctl doctor*.

# REASONS

One of these ids goes with each decision, with the daemon's state, and with its
verdict on each cgroup. "It" is then that cgroup.

A decision's evidence goes with its id, so a decision with another id may give
other figures. An id that is no longer used stays in this list. Only earlier
releases give best, burst, cache-growing, came-back, cold-for-hours, disk-busy,
guard, not-helping, thrashing, trial, tried and untried.

; begin reasons

*configured*
	The configuration asks for it.

*enable*
	zswap was off, and nothing speaks against it.

*no-zswap*
	This kernel has no zswap.

*disabled*
	zswap is turned off.

*boot-disabled*
	The kernel command line turns zswap off.

*no-swap*
	There is no swap.

*zram*
	Swap is on zram, which compresses already.

*quiet*
	Nothing is being swapped.

*swapping*
	Pages are being swapped.

*holding*
	The pool holds pages.

*bounds*
	The limit was outside pool\_floor\_percent and pool\_ceiling\_percent.

*burst*
	The pool is filling, and room in it is cheaper than the disk.

*pool-hot*
	The pool is full of pages in use, and the rest would wait for the disk.

*shield-room*
	Cgroups that cannot write back need room in the pool.

*cache-growing*
	File reads are pushing idle pages out, and those belong on disk.

*pool-cold*
	The pool holds idle pages while files are read from disk again and again.

*poor-ratio*
	Its pages hardly compress.

*band*
	A full pool should open again after a short writeback.

*squeezed*
	Pages in use keep being compressed, and idle ones may be taking their RAM.

*keep-pool*
	Nothing wants the pool's RAM enough to pay for writing it back.

*came-back*
	Pages that were written back are being read again.

*disk-busy*
	The swap disk has no time to spare.

*budget-spent*
	write\_budget is used up for today.

*thrashing*
	Its pages compress well and keep coming back from disk.

*stores-refused*
	zswap refuses its pages, and it stalls.

*memory-low*
	Memory is nearly gone.

*pool-share*
	The pool has no room to shield it and stay open for others.

*went-cold*
	Its pages in the pool are no longer used.

*not-helping*
	It reads from disk as much with writeback off.

*no-need*
	It has not waited for the disk on waking.

*held*
	Someone else set its writeback.

*ancestor*
	A cgroup above it decides.

*parent*
	Each cgroup below it is judged alone.

*too-many*
	As many cgroups are shielded as the guard can watch.

*unsupported*
	This kernel has no memory.zswap.writeback.

*memory-max*
	Pages in the pool count against memory.max and memory.high.

*swap-max*
	Pages in the pool count against memory.swap.max, and take RAM too.

*zswap-max*
	memory.zswap.max leaves too little room in the pool.

*within-limits*
	The pool no longer puts a cgroup's limits at risk.

*shield-margin*
	With writeback off, reaching memory.max could mean a kill.

*ram-short*
	Too little RAM would be left for pages that are not compressed.

*swap-short*
	Swap is running out, and a larger pool takes more of it.

*hibernation*
	A hibernation image must fit in RAM beside the pool.

*oomd*
	Pressure has reached the level at which systemd-oomd kills.

*drain*
	Someone asked for the pool to be written to disk.

*drained*
	The pool no longer has to be written to disk.

*stock*
	Nothing speaks for another limit than the machine's own.

*idle-memory*
	An idle cgroup holds RAM that others are waiting for.

*wakes*
	It sleeps, and has waited for the disk on waking.

*awake*
	It is at work, or has little in the pool to keep.

*others-wait*
	Others have lost more time for lack of RAM than its waking costs.

*cold*
	Memory that it does not use is better kept compressed.

*cold-for-hours*
	Its pages have lain in the pool for hours.

*starting*
	It has just started or grown, so nothing of it is known to be cold.

*stall-spent*
	Pages that came back have cost it as much as reclaim\_stall allows.

*settled*
	What it still has in RAM is in use.

*pressure*
	Memory is short, so the kernel is reclaiming already.

*pool-room*
	The pool has no room for its cold pages, and may not grow.

*not-stored*
	Its pages do not compress, or are huge pages that this kernel sends to disk.

*page-cache*
	This kernel cannot be told to spare its page cache; that takes Linux 6.11 with MGLRU, or 6.16.

*guaranteed*
	What it has is guaranteed by memory.min or memory.low.

*no-swapping*
	vm.swappiness or a memory.swap.max is 0.

*trial*
	A compressor is being tried, to learn what it would save.

*tried*
	The trial of a compressor is over.

*faster*
	A faster compressor saves more time than its larger pool costs.

*tighter*
	A compressor that packs tighter saves more time at the disk than it takes.

*best*
	No other compressor that was measured would save time.

*untried*
	Too little is swapped to try other compressors.

*command-line*
	The kernel command line or a file in /etc names the compressor.

*guard*
	The guard is at work, so the compressor stays as it is.

*container*
	zswapd runs in a container, where nothing could turn writeback on again if it were killed.

*swap-full*
	The cgroup is about to run out of swap, so it waits while its pool is written to disk.

*hibernation-swap*
	With less free swap, systemd would refuse to hibernate.

*huge-bypass*
	RAM is short, and this kernel sends huge pages past zswap to the disk.

*ram-plenty*
	RAM has not been short for ten minutes.

*standby*
	The pool is large and not in use, so it must give way if RAM is suddenly needed.

*huge-oomd*
	Systemd-oomd could kill a program for the time spent compressing its pages.

*swap-cache*
	Pages that were just written to disk still take RAM, so they are freed first.

*own-setting*
	Nothing speaks against the machine's own setting.

*cache-starving*
	Files are read from disk again and again, and swapping would cost less.

*hard-disk*
	Swap is on a hard disk, and zsmalloc keeps more pages off it than zbud.

*no-writeback*
	This kernel cannot write a pool with zsmalloc to disk.

*ram-free*
	A shortage pushed these pages out, and RAM is free again.

*serves*
	It answers requests, and has waited for the disk beside a larger program.

*readahead-pinned*
	Pages that were read ahead are filling RAM, and this kernel cannot swap them again.
; end

# TRACES

A trace holds the configuration and every sample, so that the policy's decisions
can be studied on another machine, without the workload. It has counters and the
names of cgroups and swap devices, and nothing of what is in memory. To record
the service, run *systemctl edit zswapd*, add these lines, and restart it:

```
[Service]
ExecStart=
ExecStart=/usr/sbin/zswapd --record /var/log/zswapd.trace
```

At 32 MiB, and at each start, _FILE_ becomes _FILE.1_ and a new one begins. So a
trace takes at most 64 MiB, and its newest part survives. Keep both files.
zswapd refuses to replace a file that is not a trace. The service cannot write
below _/usr_, _/etc_ or _/home_, and has its own _/tmp_.

The format is text with a version in its first line. Later releases read the
traces of earlier ones.

# THE RECORD

*zswapctl report* reads _/var/lib/zswapd/record_, and its older parts _record.1_ to
_record.9_. Together they hold at least 30 days in at most 10 MiB. Anyone may read them.

zswapd appends a line at the end of each shortage, every five minutes while one
lasts or the use of RAM changes, and when it stops. An idle machine writes nothing.
If lines would come too fast to hold 30 days, or the disk is full, zswapd adds
several up into one. In a container it writes no record.

Each line is a JSON object for one stretch of time. Members may be added, and a sum
that is 0 is left out. A reader skips a line that is damaged.

*version*
	1.

*boot*, *boot_time*
	The kernel's boot id, and the Unix time of that boot. All other times are seconds
	since it, so a step of the clock does not move the lines of the present boot.

*start*, *end*, *shortage_start*, *shortage_end*
	Of the stretch, and of the shortage that it is a part of.

*lost_seconds*, *file_seconds*, *limited_seconds*
	Waiting in all; the part that was for files; and the part that a cgroup's limit
	caused.

*swapped_bytes*, *written_bytes*, *unwritten_bytes*, *dropped_bytes*, *kills*
	What was swapped out; what went to disk; what stayed in the pool; page cache that was
	dropped and not read again; and the kernel's kills.

*avoided_seconds*, *unpriced_seconds*, *spent_seconds*
	What the disk would have taken for the pages that the pool served, and for restored
	pages that were used; the part of that from before the disk was measured; and what compressing took.

*needed_bytes*, *used_bytes*, *held_bytes*, *saved_bytes*
	The peaks of the RAM that would have prevented the shortage; of the RAM in use, with and
	without the page cache that may be idle; and of the RAM that the pool saved.

*causes*, *waited*, *slowest*, *actions*
	As in the JSON of *zswapctl report*. The third is the service that waited longest for
	swap on disk.

# METRICS

zswapd writes these to the file that *textfile* in *zswapd.conf*(5) names, every
10 seconds while it is active and every minute otherwise, and removes that file
when it stops. *zswapctl metrics* prints the same. Names that start
with zswap\_ are the kernel's figures, and zswapd\_ the daemon's. What the
kernel does not offer is left out.

At most 50 cgroups have series: first those with writeback off, then those with
the most in swap. A container has none in its first two minutes. Their figures
include their descendants.

; begin metrics

*zswap_info* (gauge by compressor,zpool)
	Always 1; the labels name the compressor and the allocator.

*zswap_enabled* (gauge)
	1 if zswap is on.

*zswap_shrinker_enabled* (gauge)
	1 if memory pressure moves cold pages from the pool to disk.

*zswap_max_pool_ratio* (gauge)
	The share of RAM that the pool may take.

*zswap_accept_threshold_ratio* (gauge)
	The share of its limit at which a full pool opens again.

*zswap_pool_size_bytes* (gauge)
	RAM that the pool takes.

*zswap_pool_stored_bytes* (gauge)
	What the pool holds, before compression.

*zswap_pool_saved_bytes* (gauge)
	RAM saved: what the pool holds, less what it takes.

*zswap_pool_limit_bytes* (gauge)
	The size at which the pool closes.

*zswap_pool_resume_bytes* (gauge)
	The size at which a closed pool opens again.

*zswap_swap_size_bytes* (gauge)
	All swap space.

*zswap_swap_used_bytes* (gauge)
	Swap in use, for pages in the pool and on disk.

*zswap_swap_on_disk_bytes* (gauge)
	Swap in use for pages that are only on disk.

*zswap_in_bytes_total* (counter)
	Memory swapped in from the pool.

*zswap_out_bytes_total* (counter)
	Memory swapped out to the pool, before compression.

*zswap_written_back_bytes_total* (counter)
	Memory moved from the pool to disk.

*zswap_disk_in_bytes_total* (counter)
	Memory swapped in from disk.

*zswap_disk_out_bytes_total* (counter)
	Memory written to swap on disk, with what was written back.

*zswap_file_refault_bytes_total* (counter)
	Page cache that was dropped and had to be read again.

*zswap_rejects_total* (counter by reason)
	Stores that the kernel refused; for reclaim\_fail, pages that could not be written back.

*zswap_pressure_some_seconds_total* (counter)
	Time in which some task waited for memory.

*zswap_pressure_full_seconds_total* (counter)
	Time in which all busy tasks waited for memory.

*zswap_store_duration_seconds* (histogram)
	Time to store a page, sampled. Needs zswapmon.

*zswap_load_duration_seconds* (histogram)
	Time to load a page from the pool, sampled. Needs zswapmon.

*zswap_compressed_size_bytes* (histogram)
	Stored pages by compressed size, in steps of 256 pages. Needs zswapmon.

*zswap_refault_age_bytes* (histogram)
	Sampled swap-ins by the pool size that would have served them. Needs zswapmon.

*zswap_module_missed_probes_total* (counter)
	Calls that zswapmon could not observe.

*zswap_cgroup_info* (gauge by cgroup,name)
	Always 1; gives the name of a container or pod.

*zswap_cgroup_pool_size_bytes* (gauge by cgroup)
	RAM that the cgroup's pages take in the pool.

*zswap_cgroup_pool_stored_bytes* (gauge by cgroup)
	What the cgroup has in the pool, before compression.

*zswap_cgroup_swap_on_disk_bytes* (gauge by cgroup)
	What the cgroup has only on a swap device.

*zswap_cgroup_writeback_enabled* (gauge by cgroup)
	1 if the cgroup and its ancestors allow swap to disk.

*zswap_cgroup_in_bytes_total* (counter by cgroup)
	Memory that the cgroup swapped in from the pool.

*zswap_cgroup_out_bytes_total* (counter by cgroup)
	Memory that the cgroup swapped out to the pool.

*zswap_cgroup_written_back_bytes_total* (counter by cgroup)
	The cgroup's memory moved from pool to disk.

*zswap_cgroup_disk_in_bytes_total* (counter by cgroup)
	Memory that the cgroup swapped in from disk.

*zswap_cgroup_pressure_full_seconds_total* (counter by cgroup)
	Time in which all of the cgroup's busy tasks waited for memory.

*zswap_cgroups_omitted* (gauge)
	Cgroups that use swap but have no series: over the cap, or new containers.

*zswapd_up* (gauge)
	1 if these figures come from the daemon, 0 if zswapctl read them itself.

*zswapd_build_info* (gauge by version)
	Always 1; the label is the daemon's version.

*zswapd_state* (gauge by state)
	1 for the state that the daemon is in: active, idle or inactive.

*zswapd_mode* (gauge by mode)
	1 for what the daemon is doing about the pool.

*zswapd_dry_run* (gauge)
	1 if decisions are logged but not applied.

*zswapd_reload_failed* (gauge)
	1 if the last reload was refused.

*zswapd_knob_held* (gauge by knob)
	1 if the parameter was changed from outside, and is left alone.

*zswapd_cgroup_shielded* (gauge by cgroup)
	1 if zswapd has turned the cgroup's writeback off.

*zswapd_cgroup_cold_freed_bytes* (gauge by cgroup)
	Under reclaim = cold: what the cgroup has in swap, less its part of the pool.

*zswapd_cgroup_cold_stall_seconds_total* (counter by cgroup)
	Under reclaim = cold: time that pages coming back have cost the cgroup.

*zswapd_lost_seconds_total* (counter)
	Time that programs waited for memory, added up over all of them.

*zswapd_cgroup_lost_seconds_total* (counter by cgroup)
	The same for one cgroup that has no children.

*zswapd_saved_seconds* (gauge)
	Waiting that zswap saved in the last day, estimated. It may be negative.

*zswapd_ram_short_bytes* (gauge)
	More RAM that would have ended the last day's waiting, estimated.

*zswapd_ram_spare_bytes* (gauge)
	RAM that was not needed at any time of the last day, estimated.

*zswapd_decisions_total* (counter by knob,reason)
	Decisions made.

*zswapd_reclaim_episodes_total* (counter by reason)
	Runs of writes to one cgroup's memory.reclaim.

*zswapd_reclaimed_bytes_total* (counter by reason)
	Memory that those freed, counted when each ends.

*zswapd_write_errors_total* (counter)
	Decisions that the kernel refused.

*zswapd_outside_changes_total* (counter)
	Times that something else changed a knob.

*zswapd_samples_total* (counter)
	Looks that the daemon has taken at the machine.

*zswapd_max_sample_delay_seconds* (gauge)
	The longest that a sample has come late.

*zswapd_finding* (gauge by id,severity)
	1 for each present finding of zswapctl doctor.

*zswapd_findings* (gauge by severity)
	The number of present findings.
; end

## Reading them

- *zswap\_\** are the kernel's figures and *zswapd\_\** the daemon's, in bytes,
  seconds and ratios.
- What the kernel does not offer is left out, never 0. Without the daemon,
  *zswapctl metrics* gives the kernel's figures and the findings, and
  *zswapd\_up* is 0.
- A series of *zswapd\_decisions\_total* appears with its first decision.

At most 50 cgroups have series: first those with writeback off, then those with
most in swap. A cgroup that has never swapped or waited has none. Nor has a
container in its first two minutes. *zswap\_cgroups\_omitted* counts those left
out. A slice's figures include its members', so do not sum over *cgroup*.

The *cgroup* label is the path, with *%XX* for *%* and for each byte that is not
printable ASCII, so two names never share a series. A path of 512 characters or
more is omitted rather than cut short.

The textfile is renamed into place, so a scrape never sees half of it, and
removed when the daemon stops or crashes. A missing or full folder costs one
line in the journal, and writing resumes when it is mended.

## What any user can see

Every local user can read the textfile and ask the daemon for metrics. That
includes the reject counters and the module's histograms, which the kernel shows
only to root.

How well a page compresses tells of its content, so
*zswap\_compressed\_size\_bytes* is coarse: buckets of a quarter page, counts
rounded down to 256 pages, and the sum to 1 MiB. The sums of the two duration
histograms are rounded down to 10 ms. Root gets exact figures from *zswapctl
kernel*. This does not hide what the kernel itself shows to all: a cgroup's
compressed bytes, in *memory.stat*.

## Alerts

_/usr/share/zswapd/zswapd.rules.yml_ has these.

*ZswapThrashing*
	Programs lose over 25% of the time waiting for memory. It fires after 10
	min. Its severity is critical.

*ZswapdStopped*
	The machine is up, and zswapd's metrics were there in the last day but are
	gone. It fires after 10 min. Its severity is warning.

*ZswapdMetricsStale*
	The textfile is over 15 minutes old. It fires after 5 min. Its severity is warning.

*ZswapDoctorError*
	Doctor finds an error. It fires after 10 min. Its severity is warning.

*ZswapdWritesRefused*
	The kernel keeps refusing decisions. It fires after 30 min. Its severity is warning.

*ZswapSwapNearlyFull*
	Swap is over 90% used. It fires after 15 min. Its severity is warning.

*ZswapShortOfRam*
	Programs have waited 10 minutes in the last day, and more RAM would have
	ended that. It fires after 10 min. Its severity is info.

*ZswapCostsTime*
	Compressing has taken 10 minutes more in the last day than it saved. It
	fires after 10 min. Its severity is info.

*ZswapDoctorWarning*
	Doctor has a warning. It fires after 1 h. Its severity is info.

*ZswapMostSwapInsFromDisk*
	Swap-ins from disk exceed both 1 MiB/s and those from the pool. It fires
	after 30 min. Its severity is info.

# BUS INTERFACE

On the system bus, zswapd owns the name _org.zswapd.Daemon1_, with an interface
of that name at _/org/zswapd/Daemon1_. Anyone may call the Get methods; the
others need root. Cgroup names are escaped both ways, as in *zswapctl*(1).

*GetStatus*() -> s
	JSON: the state, reason, message, daemon and module members of *zswapctl
	status*.

*GetHistory*() -> s
	The JSON of *zswapctl history*.

*GetRecord*() -> s
	JSON: in "tallies", the lines of *THE RECORD* that may not be in its file yet.

*GetCgroups*() -> s
	JSON: in "cgroups", each cgroup's path and id, and the members of its
	verdict.

*GetMetrics*() -> s
	The metrics, in Prometheus's text format.

*Reload*()
	Read the configuration again. A refusal is an error with the file and line.

*Set*(s _key_, s _value_, t _usec_)
	Override a key for _usec_ microseconds, or until reboot if that is 0.

*SetWriteback*(s _glob_, s _mode_, t _usec_)
	The same for the writeback mode of the cgroups that match.

*SetReclaim*(s _glob_, s _mode_, t _usec_)
	The same for their reclaim mode.

*Auto*(s _key_)
	Hand back a key or a glob; with "", everything.

*Drain*(s _cgroup_, u _percent_) -> s
	Start a drain as *zswapctl drain* does, or keep it going; "" is the whole
	pool. It ends 5 seconds after the last call. JSON: "drain", as in the daemon
	member of *zswapctl status*.

*DrainForHibernation*() -> s
	The same for *zswapctl hibernation before*.

*EndDrain*()
	End either.

```
busctl call org.zswapd.Daemon1 /org/zswapd/Daemon1 \\
    org.zswapd.Daemon1 Set sst max_pool_percent 30 0
```

# SIGNALS

*SIGHUP*
	Read the configuration again. Unlike *zswapctl reload*, this tells of a
	refusal only in the log.

*SIGTERM*, *SIGINT*
	Put back the settings that it has changed, and exit.

*SIGUSR1*
	What systemd sends for a restart. The next run takes over the pool's limit.
	Outside systemd it is the same as SIGTERM.

# EXIT STATUS

*0*
	It was asked to stop.

*1*
	It failed.

*2*
	The command line is wrong.

*69*
	The kernel has no zswap.

*73*
	The trace cannot be created.

*75*
	Another instance is running.

*77*
	It was not run as root.

*78*
	The configuration was refused.

The unit does not restart it after 69, 73, 75 or 78.

# FILES

_/etc/zswapd.conf_, _/etc/zswapd.conf.d/_
	The configuration.

_/run/zswapd/_
	The undo log and room set aside for it, the overrides, the lock, the process
	id, and a link to the metrics file.

_/var/lib/zswapd/learned_
	What zswapd has learned of units and prices. It may be deleted while the
	daemon is stopped.

_/var/lib/zswapd/record_
	See *THE RECORD*. It may be deleted at any time.

_/run/zswap-restore.socket_
	The way to the helper, for root alone.

_/sys/module/zswap/parameters/_
	The kernel's settings.

_/sys/kernel/mm/transparent\_hugepage/enabled_, _/sys/kernel/debug/split\_huge\_pages_
	Written for *huge_pages = auto*.

_/proc/sys/vm/swappiness_
	Written for *swappiness = auto*.

_/proc/sys/vm/page-cluster_
	Written for *page_cluster = auto*.

# SEE ALSO

*zswapctl*(1), *zswapd.conf*(5), *zswapd-policy*(7), and the kernel's
_Documentation/admin-guide/mm/zswap.rst_
