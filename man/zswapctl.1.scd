zswapctl(1)

; SPDX-License-Identifier: GPL-2.0-or-later

# NAME

zswapctl - see whether zswap is helping, and control zswapd

# SYNOPSIS

*zswapctl* *status* [*--json*] [*--root* _DIR_]++
*zswapctl* *report* [*--json*] [*--root* _DIR_] [*--all*] [*--since* _TIME_] [*--until* _TIME_]++
*zswapctl* *cgroups* [*--json*] [*--root* _DIR_] [*--all*] [*--sort* _COLUMN_] [*--names*]++
*zswapctl* *processes* [_UNIT_] [*--json*] [*--root* _DIR_] [*--all*]++
*zswapctl* *top* [*--all*] [*--sort* _COLUMN_]++
*zswapctl* *history* [*--json*] [*--all*]++
*zswapctl* *doctor* [*--json*] [*--root* _DIR_]++
*zswapctl* *setup* [*--yes*] [*--dry-run*] [*--undo*] [*--json*]++
*zswapctl* *kernel* [*--json*] [*--for* _TIME_]++
*zswapctl* *set* _KEY_ _VALUE_ [*--for* _TIME_]++
*zswapctl* *auto* [_KEY_ | _CGROUP_]++
*zswapctl* *writeback* _CGROUP_ _MODE_ [*--for* _TIME_]++
*zswapctl* *reclaim* _CGROUP_ _MODE_ [*--for* _TIME_]++
*zswapctl* *restore* [_UNIT_] [*--force*]++
*zswapctl* *drain* [_CGROUP_] [*--to* _PERCENT_]++
*zswapctl* *hibernation* *before*|*after*++
*zswapctl* *reload*++
*zswapctl* *config* *check*|*show* [_FILE_] [*--json*] [*--root* _DIR_]++
*zswapctl* *metrics* [*--root* _DIR_]++
*zswapctl* *replay* _TRACE_ [*--json*] [*--config* _FILE_]

# DESCRIPTION

Without a command, zswapctl runs *status*. Only *kernel* and the commands that
change something need root. *history*, *set*, *auto*, *writeback*, *reclaim*,
*drain* and *reload* need *zswapd*(8) to be running.

In the names of cgroups and files, any byte that is not printable ASCII, and %
itself, is shown as %XX. A _CGROUP_ operand may be given in that form too.

# OPTIONS

*--json*
	Print one JSON document; see *JSON*.

*--root* _DIR_
	Read a captured _proc_, _sys_, _etc_ and _var/lib/zswapd_ below _DIR_, and do not ask the
	daemon.

*--all*
	List everything, and not only what matters most. The JSON always does.

*--since* _TIME_, *--until* _TIME_
	The period of a report, as *journalctl*(1) takes it: yesterday, -2h, 06:00 or
	"2026-12-24 18:00". It ends now, and begins a day before its end, unless they
	say otherwise. Any form but @SECONDS needs *systemd-analyze*(1).

*--sort* _COLUMN_
	Sort by name, zswap (the default), ratio, disk, in, out, read or stall.

*--names*
	Print only the path of every cgroup, at once.

*--for* _TIME_
	End the override after this long, such as 90s, 10min or 2h. For *kernel*,
	watch for this long.

*--to* _PERCENT_
	End a drain when the pool takes this share of RAM, and not at 0.

*--config* _FILE_
	Replay under this configuration, and not the recorded one.

*--yes*
	Take the steps of *setup* without a question.

*--dry-run*
	Print the plan of *setup*, and change nothing.

*--undo*
	Put back what earlier runs of *setup* have changed.

*--force*
	Let *restore* take pages from the pool on Linux 6.16 and later.

*-h*, *--help*
	Print help on the command, with an example. So does *zswapctl help*
	_COMMAND_.

*-V*, *--version*
	Print the version.

# COMMANDS

## status

```
Memory has been short: programs waited 14s for it in the last day.
zswap is idle: nothing is being swapped.

RAM saved  59 MiB: 117 MiB is compressed into 59 MiB (2.0x)
Pool       [#########################..........|....] 59 MiB of 93 MiB
           the limit is 20% of RAM; once full, it resumes at 84 MiB (|)
Swap       453 MiB of 2.0 GiB used: 117 MiB in zswap, 333 MiB on disk
           another 3.4 MiB is back in RAM, but still holds its place in swap
Swap-ins   77% served from RAM since boot (364 KiB; 108 KiB from disk)
Swap-outs  397 MiB to the pool and 549 MiB to disk since boot
Pressure   tasks waited for memory 0.1% of the last 10s; all of them, 0.1%
Settings   compressor lzo, zpool zsmalloc, shrinker off
zswapd     running for 1min 23s
           in mode quiet: nothing is being swapped
Decided    9s ago, reclaim 166 MiB from system.slice/idle.service: an
           idle cgroup holds RAM that others are waiting for (pool 88 MiB,
           anon 85 MiB, tasks waiting for file 0.54, ...)
```

The first line says whether programs are waiting for memory, or have done so in
the last day. The second gives the state of zswap and its reason: active while pages are being
swapped, idle while they are not, and inactive if zswap cannot work.

*RAM saved*
	What the pool holds, less the RAM that it takes; and the ratio of the two.

*Pool*
	Its size against its limit. A pool that reaches the limit refuses pages
	until it has shrunk to the mark.

*Swap*
	Pages in the pool hold swap slots too, so swap is in use even when nothing
	has been written to disk. The row splits it into zswap, disk, zram, pages
	of zeros, and slots that pages still hold after coming back to RAM. The kernel
	does not count zeros that are freed, so a running service that has freed
	some may show too little on disk.

*Swap-ins*, *Swap-outs*
	Traffic since boot, to and from the pool and the disk. The larger the share
	served from RAM, the more zswap is helping.

*Pressure*
	How much of the last 10 seconds some task, and all busy tasks, waited for
	memory.

*Settings*
	What the kernel is using now, whatever it was asked for at boot.

*zswapd*
	Whether the daemon runs, for how many cgroups it has writeback off, its mode,
	what holds the pool's limit down, and any drain. The modes are quiet, steady,
	grow, evict, shrink, trim, drain, cold and restore; each is shown with its meaning.

*Cold*
	Under *reclaim = cold*: the RAM freed and the stall paid, for the three
	cgroups that freed most.

*Compressor*
	Under *compressor = auto*: why this one runs. For the fast one and for zstd it
	gives the ratio, the time for a page, and the time that the pool and the disk
	would take.
	The figures of the one that does not run are estimates. The row is left out
	while zswap is not active.

*Overrides*
	Those of *set*, *writeback* and *reclaim*, if there are any.

*Decided*
	The last decision, as in *history*.

## report

Tells what happened in the last day, or in another period. It reads the record
that *zswapd*(8) keeps, and works with the daemon stopped.

```
From Dec 29 22:43 to Dec 29 23:00, programs waited 31s for memory.

Waiting    ___________________________________________=#=______:_______
Shortages  Dec 29 22:55, for 39s: job.service grew by 277 MiB.
           job.service waited 25s, ... 65 MiB went to disk. zswapd let
           the pool grow and wrote some of the pool to disk.
           Dec 29 22:58, for 6s: service.service waited 3s.
zswap      It took an estimated 29s more CPU time than it saved in
           waiting. It freed up to 132 MiB of RAM, and spared the disk
           427 MiB of writes.
RAM        An estimated 240 MiB more would have ended the waiting.
To do      Add RAM, or make a large program smaller. This lists them:
             zswapctl processes
           Keep service.service off the disk:
             mkdir -p /etc/zswapd.conf.d
             ...
```

The first line gives the part of the period that was recorded, and the time that
programs waited in it. That is added up over all programs, so it can be longer
than the period.

*Waiting*
	When they waited, from the start of that part to its end. The tallest mark is
	the worst stretch.

*Shortages*
	The three worst, each with the units that grew, those that waited, what went
	to disk and what zswapd did. A shortage ends after a minute in which nothing
	is swapped out and nobody waits. Waiting for pages that an earlier shortage
	pushed out is listed in the same way.

*Kills*
	Those by the kernel and by systemd-oomd. They are taken from the journal.

*zswap*
	The time that it saved or cost, against having no zswap. That is an estimate.
	There is none if most of the waiting was for files, or if the disk has not yet
	been read.

*RAM*
	How much more would have ended the waiting, or how much was never needed.
	Both are estimates, and go by the RAM that the machine has now. There is none
	if files alone did not fit, since the kernel does not say how large they are.

*To do*
	At most three things, from the findings of *doctor* for this period.

## processes

Lists the processes that have most in swap, of the machine or of _UNIT_ and the
cgroups below it. Without _UNIT_ it also gives the swap of each tmpfs, and of
System V shared memory.

```
    PID  SWAP IN RAM USER       NAME            UNIT
    412   38M   1.2M postgres   postgres        postgresql@15-main.service
The tmpfs /dev/shm has 61 MiB in swap; the largest part is /dev/shm/leftover.
```

*SWAP*, *IN RAM*
	Its private pages. The kernel does not say which of them are in the pool and
	which on disk. A page that processes share after a fork counts for each.

Other shared memory, deleted files and a container's own tmpfs are not listed. The
figure of a tmpfs begins with "at least" if this user may not look at all of its
files, or if there are too many to look at in a moment. Before Linux 6.5, room that
a file has reserved and not yet written counts as swapped.

## cgroups

Watches for a second, then lists the units that have a MiB or more in swap, that
stall, or that have a setting. A slice is listed only if it has a setting or swap of
its own. Figures include a cgroup's descendants, and - is one that the kernel does not offer.

```
CGROUP                          ZSWAP RATIO  DISK  IN/s OUT/s READ/s STALL WBACK
system.slice/backup.service      130M  3.7x  148K  8.5k  7.8k      0   13%    on
system.slice/postgresql.service  104M  3.7x  4.0K   147     0      0    5%   off
  protect: the configuration asks for it
```

*ZSWAP*, *DISK*
	Its swap in the pool, before compression, and on disk.

*RATIO*
	How well its part of the pool is compressed.

*IN/s*, *OUT/s*
	Pages a second that come back from the pool, and that go into it.

*READ/s*
	Pages a second that come back from disk; ~ marks an estimate.

*STALL*
	The share of the last 10 seconds in which one of its tasks waited for
	memory.

*WBACK*
	Whether its pages may go to disk. (off) means on in the cgroup itself, but
	off in an ancestor.

Where zswapd has decided something, a line below the row gives its writeback mode
and the reason. Once it has waited for the disk on waking, that line also says how often it
has woken, when it last did, and how long a waking from disk takes. Another line
tells what *reclaim = cold* has freed and cost, and why it waits. A container goes
by its name.

## top

The table of *cgroups*, live, below the pool, the last decision, and graphs with
a mark for each second: the pool's size, stalls, and bytes a second from and to
the pool and the disk. The graphs of pool and disk traffic on one line share a
scale.

*up*, *down*, *j*, *k*, *page up*, *page down*
	Select a cgroup; what zswapd makes of it is shown below the table.

*left*, *right*, *<*, *>*
	Sort by another column.

*a*
	Show all cgroups, or only those that matter.

*q*
	Quit.

## history

The daemon's recent decisions, oldest first. *journalctl -u zswapd* goes further
back.

```
Dec 24 10:27:41  enabled off -> on: zswap was off, and nothing speaks
                 against it
Dec 24 10:28:25  shrinker_enabled off -> on: an idle cgroup holds RAM
                 that others are waiting for (pool 84 MiB, tasks
                 waiting for disk 0.00, tasks waiting for file 0.57, ...)
Dec 24 10:31:02  max_pool_percent 20 -> 44, in 8 steps over 31s: the pool
                 is full of pages in use, and the rest would wait for the disk
```

Each has its time, the setting with its old and new values, the cgroup if there
is one, the reason, and in parentheses the figures that zswapd went by.
"Tasks waiting" is how many did so on average. Steps on one setting for one
reason share a line, until there is a pause of a minute. *zswapd*(8) lists the reasons.

## doctor

Checks the kernel, swap, the configuration and the cgroups, and changes nothing.

```
error: no-swap
  There is no swap. zswap is a cache in front of a swap file or
  partition, and does nothing without one. A running zswapd starts work
  as soon as swap appears.
  Fix, as root:
    zswapctl setup --yes

1 error, 0 warnings.
```

Each finding has a severity, an id from FINDINGS, the evidence, and a fix to
paste into any POSIX shell as root. An error means that zswap or zswapd cannot
work. A warning means that something works worse than it should, or is at risk.
Scripts can rely on the id and the severity, but not on the wording.

A step that no command can take, such as a reboot, is a comment in the fix. A
change to zswapd's settings goes into a drop-in in _/etc/zswapd.conf.d_, which
you can delete to undo it. A finding that holds for many cgroups names the three
largest. Only root can check why the kernel rejects pages.

The daemon runs the same checks, logs each lasting finding once, and exports all
of them as metrics.

With *--root* doctor examines a capture. Files in /proc and /sys report false
sizes, so copy them with cp, and not with tar:

```
mkdir capture
cp -r --parents /proc/{cmdline,meminfo,stat,swaps,vmstat,pressure} \\
    /etc/zswapd.conf* /sys/module/zswap/parameters /sys/fs/cgroup \\
    /sys/kernel/{debug/zswap,mm/transparent_hugepage} capture
zswapctl doctor --root capture
```

## setup

Takes the machine to a good setup: enough swap on disk, none on zram, zswap on,
and zswapd running, now and after a reboot. It prints a plan, asks, takes the
steps and checks the result.

```
The plan:
  1. Make 8.0 GiB of swap in the file /swap.zswapd/file1, and use it now and
     at every boot.
  2. Keep zram-generator from making zram0 again.
  3. Turn off the swap on /dev/zram0. The 1.2 GiB in it moves to RAM and to
     the other swap.
  4. Have zswapd turn zswap on.

Go ahead? [y/N]
```

Without a terminal, or with *--json*, it changes nothing unless *--yes* is given.
A second run changes nothing. The exit status is 0 if the machine is set up, or
if a dry run has found a plan, and 1 otherwise.

*Size*
	A first swap file is twice RAM up to 4 GiB, and as large as RAM from there up
	to 16 GiB. On a machine that can hibernate, and has a battery or a resume
	device, it is at least RAM and half as much again, but at most RAM and 4 GiB.
	Setup does not turn hibernation on. A machine that has swap on disk gets more
	only if *doctor* finds *swap-small*, or if zram is to be replaced.

*Room*
	Setup's files take at most half of the free space. They leave a tenth of the
	file system free, within 512 MiB and 16 GiB.

*Place*
	The file goes on _/_, or else on _/var_, or else on another file system that
	_/etc/fstab_ always mounts. That must be ext4, XFS, or btrfs on one device.
	On btrfs the folder is a subvolume, so snapshots still work. The file is
	encrypted only if its file system is, so with an _/etc/crypttab_ only the
	first two places are used.

*zram*
	Setup stops zram-generator, a swap unit or a line of _/etc/fstab_, and any
	service whose own job is swap on zram. It turns the zram off only when the
	swap on disk can take its place. If a script makes zram among other things,
	as _rc.local_ may, setup names the line and changes nothing.

*zswap.enabled=0*
	Setup overrules this with *enabled = yes*, and leaves the boot loader alone.

It also changes nothing in a container, on WSL, with swap on a ZFS volume, on a
Kubernetes node whose kubelet forbids swap, and where no disk has room. It then
says why, and what can be done.

Each step is listed in _/var/lib/zswapd/setup_ before it is taken. After a
failure or a power cut, a second run goes on, and *--undo* goes back. *--undo*
also works after a reboot, but keeps a swap file whose contents would not fit
elsewhere. Run it before you remove zswapd, which leaves the swap as it is.

Setup makes only these files, and never replaces or removes one that lacks its
mark, which is a first line or a swap label:

- _swap.zswapd/file1_ to _file4_, each with a unit in _/etc/systemd/system_
- _/etc/zswapd.conf.d/zz-setup.conf_
- _/etc/systemd/system/UNIT.d/zz-zswapd.conf_
- _/etc/systemd/zram-generator.conf.d/zz-zswapd-DEVICE.conf_

## kernel

What the zswapmon module has seen since it was loaded, or in the time given. It
needs that module.

```
Pages since zswapmon was loaded
  Out  180236 stored, 0 rejected (0 of them in large folios)
  In   90533 from the pool (100%), 0 from disk

Time to store a page: mean 52 us, 13801 samples
  up to   16 us  ##########..............................   24%
  up to   33 us  ###########################.............   67%
  up to   66 us  ##......................................    5%
  ...

Estimated hit rate by pool size: 362 samples
     5%     23M  ###########.............................   28%
    10%     46M  ##################......................   46%
    15%     70M  ########################................   60%
    20%     93M  #############################...........   72%
  ...
```

*Out*, *In*
	Pages that zswap stored and refused, and pages swapped in from the pool and
	from disk.

*Time to store*, *Time to load*, *Compressed size*
	Histograms. Each row is the share of samples above the row before it, and up
	to its own bound.

*Time that a page was out*
	The same, for a sample of the swap-ins.

*Not been touched*
	The share of the pool that has lain there for 1, 10 and 60 minutes: of all of
	it, and of the cgroups with most in swap.

*Estimated hit rate*
	For each limit, as a share of RAM and in bytes, the share of swap-ins that the
	pool would serve. It holds for a steady load and limit, so use *--for*.

## set

Overrides a key of *zswapd.conf*(5) in the running daemon, until reboot or for
the time given; _KEY_=_VALUE_ works too. No file is changed. Overrides outlast a
reload and a restart, and there may be 256.

```
zswapctl set max_pool_percent 30 --for 10min
```

## auto

Ends an override, and lets zswapd steer again what someone else has changed.
With no operand it hands back everything.

## writeback

Overrides the writeback mode of cgroups. _CGROUP_ and _MODE_ are as in
a [cgroup] section of *zswapd.conf*(5): a unit, a path or a glob, and auto,
protect, never, always or keep. *never has no guard, and can hang the machine*;
protect is the safe way to keep a service off the disk.

```
zswapctl writeback postgresql.service protect
```

## reclaim

Overrides the reclaim mode of cgroups in the same way: none or cold.

```
zswapctl reclaim gitlab.slice cold --for 1d
```

## restore

Brings what _UNIT_ has in swap back into RAM, with the cgroups below it. _UNIT_
is a name as in a [cgroup] section of *zswapd.conf*(5). Without one it restores
every cgroup but those for which the daemon has *reclaim = cold*. It works with
the daemon stopped, and Ctrl-C stops it.

```
[#################.............]  58%  97 MiB    in swap
```

15% of RAM must stay free, and 15% of each memory limit above the unit. If the
pages would not fit, the command says by how much, does nothing and fails. It
does not count page cache as free. Unlike *swapoff -a*, it leaves swap on, and it
cannot bring back files of a tmpfs that no process has mapped.

Linux 6.16 and later may be unable to swap a page that was restored from the pool
until its program uses it. There the command refuses to take 3% of RAM or more
from the pool. Run *drain* first, or use *--force* if the RAM is not needed for
anything else. *swapoff -a* followed by *swapon -a* releases such pages.

## drain

Writes the pool to swap on disk, or with _CGROUP_ only the part that belongs to
that cgroup and those below it. Ctrl-C stops it.

```
[#################.............]  58%  97 MiB    in the pool
```

The kernel writes the pool out only as part of a reclaim, so each cgroup that is
drained loses its clean page cache first. Left out are cgroups with writeback
off or set to keep, those that are down to their _memory.min_ or _memory.low_,
and those with a _memory.max_ and less swap left than they have in RAM. If 1.5%
of RAM or more has to stay for that, the command says so and fails. It also stops
when pressure reaches half of the level at which systemd-oomd kills.
*write_budget* does not apply.

Meanwhile zswapd turns the shrinker on, and for the whole pool keeps
*max_pool_percent* just below its size. A drain needs Linux 6.8, and *shrinker_enabled* must not be
set to keep. For one cgroup, or while some cgroup has writeback off, it needs
Linux 6.11: an earlier kernel would swap pages in use into the pool.

## hibernation

*before* turns writeback on wherever zswapd turned it off, drains the pool until
a hibernation image fits beside it, and holds it there for up to 15 minutes of
waking time. *after* ends that. systemd runs both by itself; put them around any
other way of hibernating. They do nothing if zswapd is not running.

## reload

Makes the daemon read its configuration again. If that has a mistake, this fails
with the file and line, and the running configuration stays. Without a bus it
sends SIGHUP.

## config

Reads _FILE_ alone, or else _/etc/zswapd.conf_ and its drop-ins. It does not ask
the daemon, so overrides do not appear.

*config check* names the first error, and warns of settings that this kernel
lacks and of rules that match nothing that runs. Warnings leave the exit status 0.

```
$ zswapctl config check
zswapctl: /etc/zswapd.conf:3: unknown key "compresor"; did you mean
"compressor"?
```

*config show* prints each key, its effective value, and the file and line that
set it.

```
[zswap]
enabled = auto                     # default
  ...
[prometheus]
textfile = auto                    # default

[cgroup db.service]
writeback = protect                # /etc/zswapd.conf:2
```

## metrics

Prints the metrics of *zswapd*(8) in Prometheus's text format. Without the
daemon it prints the kernel's figures and the findings, and zswapd_up is 0.

## replay

Runs the policy over a trace from *zswapd --record*, and changes nothing.
_TRACE.1_ is read first if it is part of the same recording.

```
      0.0s  enabled off -> on: zswap was off, and nothing speaks against
            it
      ...
     21.2s  max_pool_percent 20 -> 23: the pool is full of pages in use,
            and the rest would wait for the disk (pool 29 MiB, ratio 3.8, ...)
     53.4s  max_pool_percent 23 -> 30: the configuration asks for it

4 decisions from 85 samples over 53s.
```

Each line has the time since the first sample, and a decision as in *history*.

A replay shows decisions, not their effects. With *--config* the policy may
choose a larger pool, but the samples that follow still show the machine as it
was. It also takes each decision as applied, so it can differ from the daemon
after a write that the kernel refused or a change from outside, and when the
start of the recording is gone.

# FINDINGS

; begin findings

*no-zswap*
	The kernel was built without zswap.

*config*
	The configuration has a bad line, or belongs to an unrelated zram script.

*disabled*
	zswap is off.

*no-swap*
	There is no swap, without which zswap does nothing.

*zram*
	Swap is on zram, which does not mix well with zswap or a disk.

*swap-small*
	Swap runs out before the pool reaches its limit.

*pool-full*
	Old pages hold the pool while new ones go to disk.

*thp-bypass*
	Transparent huge pages go past zswap, straight to disk.

*incompressible*
	Most of what is swapped out does not compress.

*writeback-off*
	A cgroup cannot reach the swap disk, and zswapd does not guard it.

*compressor-fallback*
	The compressor in use is not the one that was asked for.

*zpool*
	The pool's allocator has a drawback, or the one asked for does not exist.

*outside-change*
	Something else changed a parameter, so zswapd leaves it alone.

*no-psi*
	The kernel gives no pressure stall information.

*cgroup-v1*
	The memory controller is on cgroup v1, or is missing.

*old-kernel*
	The kernel lacks the shrinker or per-cgroup writeback.

*no-module*
	The optional zswapmon module is installed, but not loaded.

*swap-failed*
	Swap that should come up at boot is not in use.

*swap-blocked*
	A setting keeps a busy cgroup from using zswap.

*oom-kill*
	The kernel has killed for lack of memory since boot.

*not-in-force*
	A zswap parameter is asked for outside zswapd.conf, and has another value.

*overruled*
	zswapd steers or fixes a parameter that is also set elsewhere.

*cold-memory*
	A cgroup has much memory that it does not use.

*compressor-cost*
	Another compressor would probably save much time.

*short-of-ram*
	Programs are waiting for memory, or have done so in the last day.

*slow-waking*
	A service has waited for swap on disk in the last day, and could be kept off it.

*unused-rule*
	A [cgroup] rule matches nothing that runs.

*container*
	This is a container, so swap and zswap have to be set up on its host.

*swap-on-zfs*
	Swap is on a ZFS volume, which can hang the machine.
; end

## When figures make a finding

An amount matters from 2% of RAM, and at least 16 MiB.

*pool-full*
	This is found when the pool is at its limit, or has hit it and is still
	above the resume point. It is a warning when an amount that matters is on
	disk, unless zswapd is free to raise the limit.

*thp-bypass*
	This is found when huge pages are a fifth of all swapped out since boot, and
	their amount matters. Under *madvise*, programs must also still hold an
	amount that matters. It is a warning when an amount that matters is on disk,
	and some swap is a partition.

*incompressible*
	This is found when more pages were rejected than stored since boot, and
	their amount matters; or one cgroup has half the pool at a ratio under 1.1.
	It is a warning when an amount that matters is on disk, or in that cgroup's
	part of the pool.

*swap-small*
	This is found when swap would run out before the pool is full, and is
	smaller than the pool's limit; or as for a warning. It is a warning when
	swap is 90% used, or under both 8 GiB and half of what a full stock pool
	holds at 3 to 1. With systemd-oomd or earlyoom: 80%, or 90% of it is under
	all of that. If a tmpfs holds most of the swap, *zswapctl* names its largest
	file.

*swap-blocked*
	This is found when *vm.swappiness* is 0; or a cgroup of 16 MiB or more
	stalls or has used half of a memory limit, and is held back by a swap or
	zswap limit on its path, locked memory or *memory.min*. It is a warning when
	it can end in a kill: a swap limit, or a swappiness of 0.

*oom-kill*
	This is found when the kernel has killed since boot. The report then never
	ends in "No problems found". Kills by systemd-oomd are not seen. It is never
	a warning.

*short-of-ram*
	This is found when programs are losing a tenth of the time, or have waited
	10 s in the last day. The report then never ends in "No problems found". It
	is a warning when they are losing that much now, or have waited a minute.

*slow-waking*
	This is found when a service has waited 2 s for swap on disk in the last
	day, and has no rule for its writeback. It is a warning when it has waited a
	minute.

*cold-memory*
	This is found when a cgroup has a tenth of RAM in swap, under a tenth of
	that has come back, and it does not stall. It is never a warning.

*compressor-cost*
	This is found when the daemon measures a quarter of the time lost to a tight
	compressor, or to the disk beside a pool of half of RAM. It is never a
	warning.

*unused-rule*
	This is found when a name in a rule matches no cgroup. The daemon logs this
	from three minutes after boot. It is a warning when another name is close to
	it.

So a counter that has run since boot stops warning once its pages have left the
disk.

## Settings from elsewhere

*not-in-force* and *overruled* compare zswap's parameters with what these ask
for:

*The running kernel*
	_/proc/cmdline_.

*The next boot*
	_/etc/default/grub_ and *grub.d*, _/etc/kernel/cmdline_, _/etc/cmdline.d_, a
	board's *cmdline.txt* or *armbianEnv.txt*.

*Written at boot*
	*tmpfiles.d*, *sysfs.conf* and *sysfs.d*, udev rules, *rc.local*, and the
	start lines of enabled services, all in _/etc_.

*Never of any effect*
	_/etc/modprobe.d_, _/etc/sysctl.conf_ and *sysctl.d*.

*swap-failed* and *no-swap* name a swap unit from _/etc/fstab_ or
_/etc/systemd/system_ that is not active, and say why where the file shows it.
The daemon reads all these when it starts or reloads.

# JSON

Each command prints the object of its name, below; the other objects are parts
of those. a.b is a member of an object, and a[] each element of an array. What
is unknown is null, never 0. While *schema* is 1, members may be added, but none
is removed or changes its meaning. _/usr/share/zswapd/zswapctl.schema.json_ has
the types.

In config-show, *config* and *origins* also have the objects *zswap*, *daemon*
and *prometheus*, with a member for each key of that section. Sizes are in
bytes, and times in microseconds.

; begin json

## JSON: status

*schema*
	The version of this format.

*state* (active, idle, inactive)
	Swapping; able to, but not swapping; or unable to work.

*reason*
	A name that programs can rely on; more may be added.

*message*
	The reason in words.

*verdict.id* (fine, short, was-short, unknown)
	Programs have not waited for memory; they are waiting; they have in the last day; or nothing shows it.

*verdict.message*
	The same in words.

*verdict.lost_seconds*
	Time that programs waited in the last day; null with no record.

*daemon* (see daemon)

*zswap.enabled*
	zswap takes new pages.

*zswap.compressor*
	The one in use.

*zswap.zpool*
	The allocator, where there is a choice.

*zswap.max_pool_percent*
	The pool's limit, as a share of RAM.

*zswap.accept_threshold_percent*
	Its resume point, as a share of the limit.

*zswap.shrinker_enabled*
	Memory pressure writes cold pages back.

*pool.size_bytes*
	RAM that the pool takes.

*pool.limit_bytes*
	The size at which it closes.

*pool.resume_bytes*
	The size at which it opens again.

*pool.stored_bytes*
	What it holds, before compression.

*pool.saved_bytes*
	stored\_bytes less size\_bytes, at least 0.

*pool.gap_bytes*
	The part of size\_bytes that holds no page; it may be null while the pool saves RAM.

*pool.ratio*
	stored\_bytes to size\_bytes; null while it is empty.

*pool.hit_ratio*
	The share of swap-ins since boot that it served, 0 to 1.

*swap.total_bytes*
	All swap.

*swap.used_bytes*
	Swap in use; pages in zswap count.

*swap.in_zswap_bytes*
	The part of that in the pool.

*swap.on_disk_bytes*
	The part that is only on disk.

*swap.on_zram_bytes*
	The part that is on zram.

*swap.zero_bytes*
	The part that is pages of zeros, which are kept nowhere.

*swap.cached_bytes*
	The rest: slots held by pages that are back in RAM.

*swap.devices[].path*
	As in /proc/swaps.

*swap.devices[].type* (partition, file, zram)
	What holds it.

*swap.devices[].priority*
	The highest is used first.

*swap.devices[].size_bytes*
	Its size.

*swap.devices[].used_bytes*
	Its slots in use.

*memory.total_bytes*
	MemTotal.

*memory.available_bytes*
	MemAvailable.

*memory.page_bytes*
	The size of a page.

*counters.zswap_in_pages*
	Loaded from the pool since boot.

*counters.zswap_out_pages*
	Stored in the pool.

*counters.written_back_pages*
	Moved from the pool to disk.

*counters.disk_in_pages*
	Read from swap devices.

*counters.disk_out_pages*
	Written to them, writeback included.

*pressure* (see pressure)

*module*
	Since zswapmon was loaded; null without it. Without root, as of the daemon's last sample.

*module.stored_pages*
	Stored in the pool.

*module.rejected_pages*
	Refused by zswap.

*module.loaded_pages*
	Loaded from the pool.

*module.missed_probes*
	Calls that were not counted.

## JSON: daemon

*running*
	Always false with --root.

*responding*
	It answered on the bus; present if it is running.

*pid*
	Its process.

*error*
	Why it did not answer.

*config_error*
	The error that keeps it from starting; present if there is one and it is not running.

*version*
	Its version.

*uptime_seconds*
	Since it started.

*dry_run*
	It decides, but writes nothing.

*reload_failed*
	The last reload was refused.

*write_errors*
	Decisions that the kernel refused.

*shielded_cgroups*
	Cgroups whose writeback it has turned off.

*mode*
	What it is doing about the pool: quiet, steady, grow, evict, shrink, trim, drain, cold or restore; more may be added.

*mode_message*
	The mode in words.

*steering*
	Who chooses each parameter.

*steering.enabled* (auto, keep, fixed)

*steering.compressor* (auto, keep, fixed)

*steering.zpool* (auto, keep, fixed)

*steering.max_pool_percent* (auto, keep, fixed)

*steering.accept_threshold_percent* (auto, keep, fixed)

*steering.shrinker_enabled* (auto, keep, fixed)

*steering.huge_pages* (auto, keep, fixed)

*steering.swappiness* (auto, keep, fixed)

*steering.page_cluster* (auto, keep, fixed)

*held[]* (enabled, compressor, zpool, max\_pool\_percent, accept\_threshold\_percent, shrinker\_enabled, huge\_pages, swappiness, page\_cluster)
	Parameters that someone else changed, which it leaves alone.

*pool_floor_percent*
	The least limit that it chooses.

*pool_ceiling_percent*
	The greatest.

*bound*
	What holds the limit below pool\_ceiling\_percent; null if nothing does.

*bound.max_pool_percent*
	The greatest limit that it would choose now.

*bound.reason*
	A name that programs can rely on; more may be added.

*bound.message*
	The reason in words.

*drain*
	The drain that a client has asked for; null if there is none.

*drain.state* (running, done, stuck, unsupported, forbidden, pressure)
	How far it has come.

*drain.for_hibernation*
	The machine is about to hibernate.

*drain.pool_bytes*
	What is left of the pool, or of the cgroup's part.

*drain.target_bytes*
	Where it stops.

*overrides[].key*
	A key of zswapd.conf.

*overrides[].cgroup*
	The glob, if the key is writeback or reclaim.

*overrides[].value*
	As in zswapd.conf.

*overrides[].remaining_seconds*
	null for until reboot.

*loss*
	The share of the time that goes on getting pages back.

*loss.pool_percent*
	From the pool.

*loss.disk_percent*
	From swap on disk.

*cold*
	What reclaim = cold has done.

*cold.cgroups*
	How many it applies to.

*cold.freed_bytes*
	In all of them.

*cold.stall_seconds*
	Likewise.

*cold.largest[]* (see cold)
	The three that freed most.

*compressors*
	What compressor = auto goes by.

*compressors.reason*
	A name that programs can rely on; more may be added.

*compressors.message*
	The reason in words.

*compressors.candidates[]*
	The fast compressor and zstd, once the pool has held enough to tell.

*compressors.candidates[].name*
	As the kernel has it.

*compressors.candidates[].available*
	The kernel has it, or can load it.

*compressors.candidates[].ratio*
	Measured for the one that runs, and estimated for the other, as are the next two.

*compressors.candidates[].page_usec*
	Kernel time to swap a page out and in.

*compressors.candidates[].loss_percent*
	The share of the time that the pool and the disk would take with it.

*last_decision* (see history\_entry)

## JSON: cgroups

*schema*
	The version of this format.

*support* (none, v1, no-writeback, own-writeback, inherited-writeback)
	What the memory controller offers.

*truncated*
	There are more cgroups than were read.

*cgroups[]* (see cgroup)

## JSON: cgroup

*path*
	From the root cgroup, with no leading slash.

*name*
	Of its container or pod.

*id*
	Its inode; a new cgroup of an old name has a new one.

*memory_bytes*
	memory.current.

*swap_bytes*
	Its swap, in the pool and on disk.

*pool_bytes*
	RAM that its part of the pool takes.

*stored_bytes*
	What that holds, before compression.

*saved_bytes*
	stored\_bytes less pool\_bytes, at least 0.

*ratio*
	stored\_bytes to pool\_bytes.

*on_disk_bytes*
	The part of swap\_bytes that is only on a swap device.

*pressure* (see pressure)

*pages_per_second*
	Over one second; null with --root, or for a new cgroup.

*pages_per_second.zswap_in*
	Loaded from the pool.

*pages_per_second.zswap_out*
	Stored in the pool.

*pages_per_second.written_back*
	Moved from the pool to disk.

*pages_per_second.disk_in*
	Read from swap; needs a recent kernel, or zswapmon and root.

*pages_per_second.refault_anon*
	Swapped in, from anywhere.

*pages_per_second.refault_file*
	File pages read again after eviction.

*pages_per_second.rejected*
	Refused by zswap; needs zswapmon and root.

*writeback.own*
	Its memory.zswap.writeback.

*writeback.effective*
	With its ancestors' taken into account.

*writeback.blocked_by*
	The topmost cgroup whose 0 applies, maybe itself.

*verdict*
	null if the daemon did not answer, has not seen it yet, or has 500 that matter more.

*verdict.mode* (auto, protect, never, always, keep)

*verdict.shielded*
	zswapd has turned its writeback off.

*verdict.guarded*
	and turns it on if it starves.

*verdict.held*
	Someone else set its writeback.

*verdict.reason*
	A name that programs can rely on; more may be added.

*verdict.message*
	The reason in words.

*verdict.limited_by*
	The cgroup whose limit the reason speaks of.

*verdict.cold* (see cold)

*verdict.retry_seconds*
	Until zswapd may shield it again.

*verdict.wakings*
	How often its unit has woken with pages in swap, since the first time that it waited for the disk.

*verdict.since_waking_seconds*
	Since the last of those.

*verdict.waking_cost_seconds*
	What that takes with its pages on disk.

## JSON: cold

*cgroup*
	Its name or path; only in the status.

*freed_bytes*
	What it has in swap, less its part of the pool.

*stall_seconds*
	Time that pages coming back have cost it.

*stall_percent*
	The same lately, as a share of the time.

*stall_limit_percent*
	Its reclaim\_stall.

*reason*
	A name that programs can rely on; more may be added.

*message*
	The reason in words.

## JSON: history

*schema*
	The version of this format.

*decisions[]* (see history\_entry)
	Oldest first.

## JSON: history_entry

*knob* (enabled, compressor, zpool, max\_pool\_percent, accept\_threshold\_percent, shrinker\_enabled, huge\_pages, swappiness, page\_cluster, writeback, reclaim, restore, memory.zswap.max, memory.high, memory.swap.high)
	What was written.

*cgroup*
	The cgroup that it concerns; null for a parameter or the root cgroup.

*from*
	The value before; null for reclaim and restore.

*to*
	The value written; bytes for reclaim and restore, and bytes or max for a cgroup's limit.

*reason*
	A name that programs can rely on; more may be added.

*message*
	The whole decision in words.

*evidence*
	The figures behind it; a name ends in its unit.

*timestamp_seconds*
	Unix time.

*dry_run*
	It was not applied, on purpose.

*error*
	Why it could not be applied.

## JSON: doctor

*schema*
	The version of this format.

*findings[]*
	The gravest first.

*findings[].id*
	Such as no-swap.

*findings[].severity* (error, warning, info)
	An error makes the exit status 1.

*findings[].message*
	What is wrong, with the evidence.

*findings[].fix*
	Lines for a root shell.

## JSON: setup

*schema*
	The version of this format.

*changed*
	This run has changed the machine, or has begun to.

*result* (unchanged, planned, declined, refused, failed, done)
	There was nothing to do; it was a dry run with steps to take; --yes was missing; setup should not or cannot act; a step or the last check failed; or all went well.

*message*
	The same in words.

*obstacle*
	Why it refused, such as kubelet or no-room.

*advice*
	Lines for a root shell that say how to get past the obstacle.

*steps[]*
	The plan, in its order.

*steps[].id*
	Such as swap-file or zram-off.

*steps[].message*
	The step in words.

*steps[].done*
	This run has taken it.

*notes[]*
	What else the administrator should know.

## JSON: kernel

*schema*
	The version of this format.

*module.stored_pages*
	Stored since zswapmon was loaded.

*module.rejected_pages*
	Refused by zswap.

*module.rejected_large_pages*
	The part of those in large folios.

*module.loaded_pages*
	Loaded from the pool.

*module.lacking_probes[]*
	Those that could not be set: sizes, pool-full, frees, writes.

*module.disk_in_pages*
	Read from swap devices.

*module.missed_probes*
	Calls that were not counted.

*histograms.store_nsec* (see histogram)
	Time to store a page.

*histograms.load_nsec* (see histogram)
	Time to load one.

*histograms.compressed_bytes* (see histogram)
	Its compressed size.

*histograms.refault_depth_bytes* (see histogram)
	Swap-ins, by how much went out after them and was still out.

*histograms.refault_age_bytes* (see histogram)
	Swap-ins, by the pool size that would have served them.

*ages[]*
	The machine, and then the cgroups with most in swap.

*ages[].cgroup*
	Its path; null for the machine.

*ages[].untouched[]*
	For 1, 10 and 60 minutes.

*ages[].untouched[].minutes*
	For so long.

*ages[].untouched[].share*
	Of its pages in the pool, 0 to 1.

*ages[].sample_pages*
	The pages that each count stands for.

*ages[].return_msec* (see histogram)
	Swap-ins, by how long the page was out.

*ages[].load_msec* (see histogram)
	Those of them that the pool served.

*ages[].pool_msec* (see histogram)
	The pages in the pool, by how long they have been there.

*hit_rate.measured*
	The share of swap-ins that the pool served.

*hit_rate.allocator_overhead*
	The factor from compressed bytes to pool size.

*hit_rate.curve[].pool_percent*
	A share of RAM.

*hit_rate.curve[].pool_bytes*
	The same in bytes.

*hit_rate.curve[].estimate*
	The share that such a pool would have served.

## JSON: histogram

*count*
	Observations.

*sum*
	Their sum.

*buckets[].at_most*
	The upper bound; null for the last.

*buckets[].count*
	In this bucket alone.

## JSON: config-check

*schema*
	The version of this format.

*valid*
	The daemon would accept it.

*error*
	File, line and cause.

*warnings[]*
	Settings that this kernel lacks.

## JSON: config-show

*schema*
	The version of this format.

*config*
	The keys of zswapd.conf(5).

*config.reclaim_rules[]*
	Each has the glob, and one of the other two.

*config.reclaim_rules[].glob*
	As in the section header.

*config.reclaim_rules[].reclaim*
	None or cold.

*config.reclaim_rules[].reclaim_stall*
	A percentage, with its sign.

*config.restore_rules[].glob*
	As in the section header.

*config.restore_rules[].restore*
	Auto or no.

*config.cgroups[].glob*
	As in the section header.

*config.cgroups[].writeback* (auto, protect, never, always, keep)

*origins*
	FILE:LINE for each; null for a default.

*origins.reclaim_rules[]*

*origins.restore_rules[]*

*origins.cgroups[]*

## JSON: report

*schema*
	The version of this format.

*since_seconds*
	The start of the period, in Unix time like the next three.

*until_seconds*
	Its end.

*first_seconds*
	Where the record begins within it; null if nothing was recorded.

*last_seconds*
	Where the record ends within it.

*lost_seconds*
	Time that programs waited for memory, added up over all of them.

*episodes[]*
	The shortages, oldest first.

*episodes[].start_seconds*
	Unix time.

*episodes[].end_seconds*
	The same; for one that goes on, its latest sample.

*episodes[].lost_seconds*
	Time that programs waited.

*episodes[].swapped_bytes*
	What was swapped out, to the pool or to disk.

*episodes[].written_bytes*
	What was written to swap on disk.

*episodes[].kernel_kills*
	Processes that the kernel killed.

*episodes[].causes[]*
	Up to three cgroups that grew, the largest growth first. One that grew by less than a tenth of the largest growth is left out.

*episodes[].causes[].cgroup*
	Its path.

*episodes[].causes[].name*
	Of its container or pod.

*episodes[].causes[].grown_bytes*
	By how much, with its page cache.

*episodes[].causes[].limited*
	It was at a memory limit.

*episodes[].waited[]*
	Up to eight cgroups that waited, the longest wait first.

*episodes[].waited[].cgroup*
	Its path.

*episodes[].waited[].name*
	Of its container or pod.

*episodes[].waited[].seconds*
	For how long.

*episodes[].waited[].limited*
	It was at a memory limit.

*episodes[].actions[]*
	What zswapd did: split-huge-pages, grew-pool, changed-compressor, evicted, flushed, shielded, capped or restored; more may be added.

*episodes[].message*
	The episode in words.

*kills[]*
	For lack of memory, from the journal; empty for a user who may not read that.

*kills[].timestamp_seconds*
	Unix time.

*kills[].killer* (kernel, systemd-oomd)
	Who killed.

*kills[].process*
	Its name; null where a whole cgroup was killed.

*kills[].cgroup*
	Its path.

*zswap.saved_bytes*
	The most RAM that the pool saved.

*zswap.unwritten_bytes*
	What went into the pool, and not on to the disk.

*zswap.saved_seconds*
	Waiting saved against having no zswap, estimated; it may be negative, and is null if the figures allow no estimate.

*ram.short_bytes*
	More RAM that would have ended the waiting, estimated; null if the figures allow no estimate.

*ram.spare_bytes*
	RAM that was never needed, estimated; null likewise.

*advice[]*
	At most three things to do.

*advice[].id*
	That of a finding, or zswap-costs.

*advice[].message*
	What to do.

*advice[].command*
	Lines for a root shell.

## JSON: processes

*schema*
	The version of this format.

*processes[]*
	Those that have something in swap, the most first.

*processes[].pid*
	Its number.

*processes[].name*
	As the kernel has it.

*processes[].uid*
	Its real user.

*processes[].cgroup*
	Its path; null for the root cgroup.

*processes[].swap_bytes*
	Its private pages in the pool and on disk.

*processes[].resident_bytes*
	Its private pages in RAM.

*tmpfs[]*
	Each that holds something; empty with a unit, with --root, or while no swap is used.

*tmpfs[].path*
	Where it is mounted.

*tmpfs[].used_bytes*
	What it holds, in RAM and in swap.

*tmpfs[].swap_bytes*
	What its files have in swap.

*tmpfs[].complete*
	Every file could be looked at.

*tmpfs[].largest_file*
	The file with most in swap.

*tmpfs[].largest_file_swap_bytes*
	How much that is.

*sysv_swap_bytes*
	What System V shared memory has in swap; null with a unit.

*swap_used_bytes*
	All swap that is in use.

## JSON: replay

*schema*
	The version of this format.

*note*
	What a replay cannot show.

*samples*
	How many were played.

*duration_usec*
	From the first to the last.

*from_start*
	The trace goes back to the daemon's start.

*cut_short*
	Its last record was incomplete.

*decisions[].knob* (enabled, compressor, zpool, max\_pool\_percent, accept\_threshold\_percent, shrinker\_enabled, huge\_pages, swappiness, page\_cluster, writeback, reclaim, restore, memory.zswap.max, memory.high, memory.swap.high)
	What was written.

*decisions[].cgroup*
	The cgroup that it concerns; null for a parameter or the root cgroup.

*decisions[].from*
	The value before; null for reclaim and restore.

*decisions[].to*
	The value written; bytes for reclaim and restore, and bytes or max for a cgroup's limit.

*decisions[].reason*
	A name that programs can rely on; more may be added.

*decisions[].message*
	The whole decision in words.

*decisions[].evidence*
	The figures behind it; a name ends in its unit.

*decisions[].elapsed_usec*
	Since the first sample.

*decisions[].monotonic_usec*
	The recorded CLOCK\_MONOTONIC.

## JSON: pressure

*some_avg10*
	Percent of the last 10 s in which a task waited for memory.

*full_avg10*
	The same, for all tasks at once.
; end

# EXIT STATUS

*0*
	Fine.

*1*
	It failed, *setup* did not act, or *doctor* or *config check* found an error.

*2*
	The command line is wrong.

# ENVIRONMENT

*NO_COLOR*
	Turns colour off. Colour is only ever used on a terminal.

*LC_ALL*, *LC_CTYPE*, *LANG*
	Bars and graphs use block characters in a UTF-8 locale, and ASCII elsewhere.

# SEE ALSO

*zswapd*(8), *zswapd.conf*(5), *zswapd-policy*(7), *zswapmon*(4)
