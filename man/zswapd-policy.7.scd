zswapd-policy(7)

; SPDX-License-Identifier: GPL-2.0-or-later

# NAME

zswapd-policy - the rules by which zswapd acts, and their limits

# DESCRIPTION

This page gives the rules by which *zswapd*(8) acts, with their thresholds and
limits. The guides in _/usr/share/doc/zswapd_ explain the ideas behind them.

The pool is zswap's RAM. Writeback moves pages from it to the swap disk, and the
shrinker does that under memory pressure. These words are zswapd's own:

*stock*
	zswap switched on, and otherwise left at the kernel's defaults.

*knob*
	Anything that zswapd writes: a zswap parameter, the mode of huge pages,
	*vm.swappiness*, or a file of a cgroup.

*limit*
	*max\_pool\_percent*, unless it is a cgroup's.

*cap*
	A *memory.zswap.max*, *memory.swap.high* or *memory.high* that zswapd has
	lowered.

*shield*
	A *memory.zswap.writeback* of 0 that zswapd has written, so that the cgroup
	stays off the disk.

*guard*
	The checks that take a shield away when it would stall its cgroup.

*keeper*
	The second process, which takes shields away if the daemon dies or hangs.

*loss*
	The share of the time that goes on getting pages back.

*shortage*
	A stretch in which pages are swapped out or programs wait for them.

*tally*
	The figures of one stretch of time, which are one line of the record.

*worth*
	The time that a page of RAM saves in one of its uses.

*increment*
	3% of RAM, the amount by which zswapd moves it.

*flush*
	The way in which zswapd writes a cgroup's part of the pool to disk.

*drain*
	A flush that someone has asked for, or that keeps a promise.

# THE POOL

## Losses

*disk*
	This is the time spent waiting for swap-ins from disk. It is measured from
	*pswpin*, and the swap disk's read time.

*file*
	This is the time spent reading files again that had been cached. It is
	measured from *workingset\_refault\_file*, and the local disks' read time.

*pool*
	This is the time spent compressing pages that come back. It is measured from
	zswapmon's latencies, or else the kernel's CPU time.

Each loss is smoothed over 2 s. What a cgroup loses at its own memory limit is
left out, since more RAM would not help it. Until swap has been read, and for
swap on the network, the disk's price is taken from reads of local files.

## Worth

Take a page that is used u times a second, and a pool that compresses at some
ratio. The time that a page of RAM saves each second depends on what it keeps:

```
a page out of the pool    u * pool price / (1 - 1 / ratio)
pages off the disk        u * (disk price - pool price) * ratio
a page of a file          file loss / size of the page cache
```

The kernel does not say how often one page is used. So u is the number of pages
that come back each second from the pool, or from the disk, divided by the
number that are there. If one cgroup does most of the reading, only its pages
count.

The pool is worth more RAM when all of these hold:

- Keeping more pages off the disk is worth more than either of the other two
  uses.
- Another 3% of RAM would save at least 0.5% of the time.
- The pool's own pages are used at least half as often as those on disk.
  Otherwise it needs other pages, and a full pool gets those by writing back its
  oldest.
- Memory is not filling. It is filling while over twice as many pages go out as
  come back, and most of those may never be used again.

## Modes

In each step the first mode that applies wins. *zswapctl status* shows it.

*restore*
	A shortage is over, and RAM is free. zswapd brings back what it pushed out.

*cold*
	There is no pressure, and it is the turn of a cgroup with *reclaim = cold*.
	zswapd moves its unused pages into the pool.

*drain*
	Someone runs *zswapctl drain*; the machine is about to hibernate; the pool
	is above a bound; or a job is about to use up its swap limit. zswapd writes
	the pool to disk.

*quiet*
	Nothing is swapped. zswapd sleeps until PSI wakes it.

*evict*
	The losses have been over 5% for 3 s, and an idle cgroup holds RAM. zswapd
	sends that cgroup to disk: first its pages in RAM, and then its part of the
	pool.

*shrink*
	The pool is above the machine's own limit, and the page cache is worth twice
	as much. zswapd lowers the limit by 3% of RAM at a time.

*trim*
	A busy cgroup loses over 5% to the pool, and a part of its pool may be idle.
	zswapd writes the oldest part to disk.

*grow*
	The pool is worth more RAM, and is near its limit. zswapd keeps the limit
	ahead of the pool, so that it does not close.

*steady*
	Otherwise zswapd does nothing.

*evict* and *trim* can be wrong about what is idle. So they risk only as much
time as has been lost already. With zswapmon, *trim* sees from the pages' ages
how much is idle. Without it, *trim* writes back the oldest 1%, and twice as
much each time that those stay away. While *evict* finds the pool full, the
cgroup's *memory.zswap.max* is 0, so that its pages go straight to disk.

A limit of which less than half is used goes back towards the machine's own.
That is the one that zswapd found, or that the administrator last wrote.

## Writing the pool to disk

The kernel has no call for this. A flush turns the shrinker on, and starts a
reclaim in one cgroup that may not swap. That drops the cgroup's clean page
cache, and then writes back its part of the pool, oldest first. What has been
written stays in RAM until it is reclaimed. So when free RAM is low, the flush
rests while an ordinary reclaim frees some. A flush that has freed nothing for
15 s ends. It needs Linux 6.11.

## Trying again

After something has gone wrong, zswapd waits 30 s before it tries that again.
The wait doubles with each failure in a row, up to an hour. This holds for
*trim*, for shields, for *reclaim = cold* and for the compressor.

## The other settings

*shrinker\_enabled*
	It stays as the machine has it, but for a flush. The shrinker does not know
	the disk's price, so it is off until two minutes after the pool was last
	worth more RAM. It is on while a pool above the machine's own limit has not
	been used for 5 s, so that a job that cannot swap gets RAM however fast it
	grows.

*accept\_threshold\_percent*
	It follows any limit that zswapd or its configuration sets, so that a full
	pool opens again after 2% of RAM.

*vm.swappiness*
	It is 180 until a minute after the page cache was last worth twice as much
	as programs' pages, and lost twice as much as the swap disk, while memory
	was not filling. That is only with the classic LRU, and only if it was 60
	and no file in _/etc_ sets it.

*vm.page-cluster*
	Linux 6.16 and later cannot swap a page that readahead has taken from the
	pool until its program uses it. Such pages can hang a job or the whole
	machine. zswapd therefore sets it to 0 once those pages take a tenth of RAM,
	or of a cgroup's limit. The setting goes back a minute after they take less
	than half of that. zswapd changes it only if it was 3. Readahead stays on at
	other times, because a value of 0 gained nothing on the benchmark.

## Bounds

Every action keeps to the rules under SAFETY and to *write\_budget*. These
bounds hold *max\_pool\_percent* down, beside *pool\_ceiling\_percent*, and
*zswapctl status* names the one in force:

*ram-short*
	The limit leaves 12% of RAM uncompressed, beside guaranteed memory and what
	cannot swap. While those grow, they are counted 5 s ahead.

*swap-short*
	The limit is 20%, plus half of the swap that is left below 90% full, or below the level
	at which systemd-oomd kills.

*hibernation*
	The limit leaves room for an image.

*oomd*
	The limit is at most 20%.

*no-writeback*
	The machine's own limit, where zswapd chose an allocator that cannot write
	back.

A lower limit alone writes nothing back. So when the pool is 3% of RAM above a
bound, zswapd drains it down to the bound. It leaves cgroups with a *memory.max*
to the shrinker. While some cgroup has writeback off for good, no bound goes
below the machine's own limit.

## Idle cgroups

A cgroup is idle when it does no work. For 10 s it must not have grown, must not
have had pages come back, and must have used under 0.5% of a CPU. A cgroup that
has worked after it stopped growing is taken for a service that waits between
requests. It is idle only after a minute, or after twice its longest pause of up
to five minutes.

## History

A cgroup that wakes is spared by *evict* for 100 times as long as that waking
would have taken from disk. A unit that has waited a second for the disk on
waking keeps its pages in the pool the next time it sleeps. So does a service
that has waited as long between requests, while a larger program fills the RAM.
zswapd remembers such units, and *zswapctl cgroups* shows their wakings.

## Sampling

While nothing is swapped, zswapd samples every 30 s, and when PSI wakes it. Huge
pages can bring a sample sooner. While pages are swapped or brought back, it
samples every *interval*, and half as often if nothing waits for a disk.

It samples twice a second while writeback is off under pressure, or while a job
that cannot swap grows beside a large pool. It samples four times a second while
a flush runs.

## What zswapd cannot know

- While memory fills, nothing tells pages that will be used from those that will
  not. zswapd waits for them to come back. A large fixed limit is therefore
  quicker at first where all are used, and far slower ever after where they are
  not.
- A page's use is a mean. A pool in which a few pages are busy and the rest are
  idle looks like one in which all are used a little.
- A service's first sleep looks like an idle one. *protect* tells zswapd
  beforehand.
- Pages of the root cgroup belong to no cgroup that could be reclaimed, so only
  the limit acts on them.
- The kernel's writeback to a lowered limit cannot be stopped, and on a 2 TiB
  machine one point is 20 GiB.

# THE COMPRESSOR

A machine that has lzo, lzo-rle or lz4 keeps that as its fast compressor. lz4
saves little time against lzo, and its looser packing would send pages to disk
that a stock pool holds. A machine that has zstd gets lz4 when zswapd starts.

zswapd moves to zstd when all of these hold:

- The pool is worth more RAM, and takes about 70% or more of the largest size
  that it may have.
- The pages that zstd would keep off the disk save more time than it takes to
  compress all pages more slowly. At most they save the time that the disk takes
  now.
- The allocator can pack tighter. zbud cannot.

It goes back to the fast one when the load is over, or when the pool has become
small. A load that comes and goes makes it wait longer before it goes back.
Pages stay as they were packed until they are next used, so the gain from a
switch comes slowly. If you know that your data fits only with zstd, set
*compressor = zstd*.

Only the compressor that runs can be measured. zswapd takes zstd to pack 1.3
times as tightly as the fast one, and to take 2.5 times as long. *zswapctl
status* shows the figures that follow from that.

These stay as they are:

- A compressor that the configuration, the kernel command line or a file in
  _/etc_ names.
- One that someone writes while zswapd runs.
- One that is none of lzo, lzo-rle, lz4 and zstd, since no distribution chooses
  it. It may run in hardware, as deflate-iaa does.

zswapd has systemd load the modules of lz4 and zstd. If the kernel lacks one,
zswapd asks for it again after a wait that grows to an hour. No parameter of
zswap can be written while the kernel loads a module. So there is no switch
during a drain, or while the guard counts refusals.

With a fixed compressor, *zswapctl doctor* says when a quarter of the time is
lost in a way that the other kind might mend.

## The allocator

Debian 12's kernel uses zbud, which puts at most two pages in one. zsmalloc has
no such limit, but on that kernel it cannot write pages back to disk. A hard
disk is too slow for writeback to help, so with *zpool = auto*, the default,
zswapd takes zsmalloc when both of these hold:

- Every swap device says that it is a hard disk.
- Most of the latest reads have taken 3 ms or more each, not counting time in
  which the disk was writing. Many virtual disks say that they spin, and are far
  quicker than that.

Nothing could make such a pool give way to a job that cannot swap, so its limit
then stays at the machine's own. An allocator that the kernel command line or a
file in _/etc_ names stays.

# HUGE PAGES

When RAM runs short, zswapd changes the mode of huge pages from *always* to
*madvise*, and has the kernel split the pages that exist. Programs that ask for
huge pages themselves, as QEMU does, still get new ones.

*Where does it act?*
	Where the kernel's zswap does not take huge pages, and some swap is a
	partition of a disk that does not spin. It also acts wherever the kernel
	counts huge pages that were swapped out whole.

*When is RAM short?*
	When under a fifth of it is available, and either the rest would be gone in
	10 s or huge pages are being swapped. It is also short when huge pages are
	being swapped and 5% of the time goes on waiting for the swap disk.

*What about systemd-oomd?*
	Compressing counts as pressure, and takes longer than writing huge pages to
	an SSD. So the mode stays *always*, or goes back to it, while a cgroup in
	which systemd-oomd kills for pressure holds 1.5% of RAM or more. Debian does
	not install systemd-oomd by default.

*When do they come back?*
	After ten minutes with a tenth of RAM available and no swapping, and when
	zswapd stops. A restart keeps *madvise*.

*What does it cost?*
	On such a machine zswapd samples once a second for a minute after a cgroup
	appears or memory grows. It samples up to ten times a second as RAM nears
	its end.

The first reclaim queues about a fifth of RAM for the disk, and the kernel gives
no signal before it. So a program that fills RAM in seconds, after a minute in
which nothing started or grew, is noticed only once that has happened. It still
gains, but less.

## A mode that you chose stays

zswapd leaves the mode alone if any of these holds. *zswapctl doctor* then says
what it costs, once pages have gone past zswap.

- The configuration has *huge\_pages = keep*.
- The kernel command line has *transparent\_hugepage=*.
- A file in _/etc_ sets it at boot: in *tmpfiles.d*, *sysfs.conf*, a udev rule,
  *rc.local* or a unit.
- The kernel's configuration in _/boot_ has another default than *always*.
- Someone writes it while zswapd runs. That holds until *zswapctl auto
  huge\_pages* or a reboot.

A write of *always* before zswapd starts cannot be told from Debian's default.
Use *huge\_pages = keep* for that.

## Where a step is not allowed

Secure Boot's lockdown forbids the split, and a container may be denied either
step. zswapd takes the other step, and logs the one that it could not take.
Without the split, each huge page that exists goes to disk once.

# WRITEBACK

A new cgroup that a rule covers gets its shield within about 2 s, except in the
very large trees of LIMITS.

## When auto shields a cgroup

zswapd judges each cgroup that has no children. A unit that sleeps gets a shield
when all of these hold:

- Its unit has waited a second or more for the disk on waking, within the last
  two days. That is reckoned from the pages read and the disk's measured speed,
  because PSI leaves out swap-ins of cold pages.
- It has not used its swap for 10 s, and has at least 1.5% of RAM in the pool.
- Its pages compress at least 1.5 to 1, and zswap accepts most of them.
- All that it has in swap would fit in the pool, beside the other shielded
  cgroups.

The shield goes when the cgroup wakes, when it has slept for two days, or when
others have lost twice as much time for lack of RAM as its waking would cost.
*auto* needs one bad waking to learn from; *protect* does not.

A unit that answers requests gets a shield when all of these hold, and loses it
when one no longer does:

- It has once waited a second for the disk, while it spent over half of its time
  neither running nor waiting. A batch job has no such time.
- The kernel has reclaimed from it in the last minute, and it is not idle.
- Another cgroup has over twice its memory.
- Its pages are not known to compress less than 1.5 to 1, and all that it has in
  swap would fit in the pool.

## When the guard lets go

While any cgroup is shielded and there is pressure, zswapd samples twice a
second.

*stores-refused*
	zswap refuses more of the cgroup's pages than it takes, and the cgroup
	stalls for a fifth of the time. If the pool is full, that must show in two
	samples; if only a fifth or more are refused, for 2 s. At the cgroup's own
	memory limit, the refusals alone are enough.

*memory-low*
	Less than 8% of RAM is left to reclaim. Shielded memory does not count while
	stores are being refused.

*pool-share*
	Shielded cgroups hold 85% of the largest pool allowed, which would keep it
	closed for the rest. zswapd raises the limit first. Then the largest *auto*
	cgroup goes, and *protect* last.

*memory-max, swap-max, zswap-max*
	A limit on the cgroup, above it or below it is three quarters used, or would
	be with all its swap in the pool; or there is a swap limit. No shield goes
	up then either. The shield also goes when its margin makes the kernel hold
	the cgroup up.

*hibernation*
	The machine is about to hibernate. This lifts *never* too, until it has
	woken.

The next try comes after 30 s. That doubles each time, up to an hour. There is
none while the cgroup's pages in the pool, or the latest that the pool took,
compress less than 1.1 to 1.

With zswapmon, refusals are counted for each cgroup. Without it they are
estimated from the machine's reject counters. No counter shows refused huge
pages, a closed pool or a cgroup's own cap: in those cases zswapd goes by how
little of what the kernel scans in that cgroup it frees. At most 32 cgroups are
guarded at a time, and *auto* adds none past 16. Guarded shields also go when
zswap is turned off or swap is removed, and when the daemon dies or hangs.

## Other writers

- A 0 that zswapd did not write is never undone, in any mode, *always* included.
  That covers *MemoryZSwapWriteback=no*, and a 0 written over zswapd's own.
- systemd 256 and later writes 1 to the file whenever it applies a unit's
  properties. zswapd repairs that.
- Any other 1 is taken as a person's choice, until *zswapctl auto* or a reload.
- From Linux 6.11 any ancestor's 0 applies, though the file shows only the
  cgroup's own value; *zswapctl cgroups* names the ancestor. On 6.8 to 6.10 a
  child copies the value when it is made, so zswapd sets and releases each one.
  Older kernels have no such file, which zswapd says once.

# BRINGING PAGES BACK

*When*
	Nothing has been reclaimed or swapped out for 10 s, and no program is taking
	memory.

*What*
	A cgroup's pages, if 4 MiB or more went out while the whole machine was
	short. Pages that its own limit, *reclaim = cold* or someone's
	*memory.reclaim* sent out stay there. So do those under *writeback = keep*.

*Who is first*
	The units that have woken most often.

*How far*
	15% of RAM stays free, and 15% of every memory limit above the cgroup. Page
	cache does not count as free, so nothing is reclaimed to make room.

*How fast*
	It waits until the disks are idle, and leaves half of a CPU and of a disk
	unused. It stops at the first sign of pressure.

*If the pages go unused*
	The unit gets half as much the next time, down to an eighth. One use earns
	it all again.

## What it cannot bring back

- Code and other files that the shortage dropped from the page cache are read
  again when they are used.
- The kernel does not fetch the changed pages of a private mapping of a file,
  such as a library's data.
- A file in a tmpfs comes back only if some process has mapped it. PostgreSQL's
  buffers are mapped.
- In a container, zswapd has no helper.
- On Linux 6.16 and later, zswapd leaves a cgroup alone if it has 4 MiB or more
  in the pool. Those kernels cannot swap a page that has left the pool until its
  program uses it, so a later job could be killed for lack of that RAM. zswapd
  cannot tell whether a kernel has had that fault mended.

## What zswapd remembers

_/var/lib/zswapd/learned_ outlasts a restart and a reboot. It holds the prices
of the swap disk and of the compressor, and up to 64 units. For each unit it has
its wakings, whether it answers requests, and whether it used its restored
pages. A unit is known by what stays the same: a container by its name, and a
desktop application's scope without its number. A price is used only with the
same swap devices or compressor.

The file is written at most every 15 minutes and at a stop, and only if
something has changed. If it is damaged or cannot be written, zswapd says so
once and goes on. A dry run does not write it, and a replay starts without it.

# COLD MEMORY

With *reclaim = cold*, zswapd judges each cgroup that has no children alone.

. It leaves a cgroup alone until that has not grown for 30 s.
. It reclaims 64 pages, which makes the kernel begin to note which pages are
  used, and waits a minute.
. It writes to *memory.reclaim* in steps, for as long as the pages that are out
  would cost under two thirds of *reclaim\_stall* in the next five minutes. A
  step that all came back would cost a tenth of those minutes' allowance.
. When a step comes straight back, it has reached pages in use. It then takes
  only what keeps coming back, and otherwise tries again after an hour or two.

The stall is the cgroup's swap-ins times their measured cost, or its PSI if that
is more: PSI alone leaves out most cold swap-ins. A service that wakes pays for
all the pages it then touches, whatever *reclaim\_stall* is. zswapd takes
nothing more until that is paid off.

zswapd raises *max\_pool\_percent* to keep room in the pool beside these pages.
They stay in the pool until others need its RAM, and then the usual modes write
them to disk.

Nothing is left to undo: if zswapd stops or crashes, the pages stay where they
are until they are used.

## When it waits

*not-stored*
	A step's pages shrank by under a fifth or went to disk; or the cgroup has
	huge pages, and those have been seen to bypass zswap.

*pool-room*
	The pool is at a fixed limit, at a bound, or at the cgroup's
	*memory.zswap.max*.

*pressure, oomd*
	The machine is short of RAM, or a cgroup above this one stalls, where
	systemd-oomd would pick the one most scanned.

*swap-short*
	Half of swap is used, or half of what systemd-oomd allows before it kills
	the largest user.

*hibernation-swap*
	With less free swap, systemd would refuse to hibernate.

*guaranteed, no-swapping, held*
	The cgroup is down to its *memory.min* or *memory.low*, or *vm.swappiness* or
	its *memory.swap.max* is 0, or it has *writeback = keep*.

*page-cache*
	The cgroup has 1.5% of RAM or more in page cache, and the kernel could take
	that instead.

Linux 6.1 has no way to spare the page cache, and Linux 6.12 has none if MGLRU
is off. A cgroup with much page cache is left alone there. On both, huge pages
go past zswap if swap is a partition of an SSD, and zswapd splits them only when
RAM is short.

# ESTIMATES

A unit's waiting is its pages that came back, at the prices that zswapd
measures. If the kernel's stall time for the unit is longer, that counts
instead, since it includes waits for reclaim. Time lost is added up over all
programs, so two programs can lose two minutes in one. The last seconds of a
unit that ends count for the machine, but not for the unit.

*Time saved*
	It is what the disk would have taken for the pages that programs asked of
	the pool, and for restored pages that they used, less the time spent
	compressing. Pages that would have fitted in the pool's own RAM are left
	out, and writes to disk count as free. There is no estimate if most of the
	waiting was for files, or the disk has not been read yet.

*RAM short*
	It is the peak of what RAM would have had to hold, with a quarter added.
	Pages that lay in swap all through the shortage do not count. Page cache
	counts only if it is mapped, or was read again. There is no estimate if
	files alone did not fit, or the shortage was before the period.

*RAM to spare*
	It is what was never in use, less a tenth of RAM. Inactive page cache counts
	as unused, but with MGLRU only after the kernel has dropped as much and it
	stayed away. There is no estimate if the record is shorter than a minute.

An idle zswapd samples every 30 s, so a shorter peak that causes no pressure can
be missed. Waiting at a cgroup's own memory limit asks for no RAM.

# SAFETY

These rules keep the promise that whatever finishes with zswap off, or on stock
zswap, finishes under zswapd.

- No reclaim takes a cgroup, or any above it, below its *memory.min* or
  *memory.low*, and none swaps while *vm.swappiness* is 0. That is checked
  before each step of 256 KiB.
- A reclaim is not tried with little swap left, or where the kernel could take
  page cache instead.
- Writeback goes off only where every limit above and below the cgroup leaves
  room in the pool.
- The cost of files from the network is taken as unknown, so they start no
  writeback.

## Caps

A cgroup's pages in the pool count against its memory limit, and reclaim cannot
free them. zswapd leaves a cgroup as it is on stock until it reaches that limit.
The kernel then wakes zswapd within milliseconds, and it may lower these files.
A cap has no effect until the pool really crowds the cgroup, but for a few
percent of each store's time.

*memory.zswap.max*
	This is lowered when the pool is within 512 MiB of the memory limit, or
	within 4 s at its present growth. No swap limit would stop it first. It goes
	to what the limit leaves beside locked and kernel memory, less 12% or 16 MiB
	if that is more; in a small cgroup half of it, and at least 4 MiB less. If
	the pool fills that, the shrinker brings it down to half.
	It goes to 0 while the cgroup is being evicted and the pool is full.

*memory.swap.high*
	See Swap limits.

*memory.high*
	This is lowered when the cgroup has a *memory.max*, and a shield of
	*protect* stands above or below it. *vm.swappiness* is not 0. It goes to
	15/16 of that, so that refused pages slow it down and do not kill it. If the
	kernel does hold it up, the shield and this margin both go.

zswapd never raises one. A value that someone sets afterwards stays, until
*zswapctl auto* or a reload; systemd's rewrite of a unit's limits is repaired. A
cgroup gets no cap if it or one below it has writeback off for good, since that
one could then not swap at all. For the cgroups above it, and under *writeback =
keep*, zswapd turns the shrinker on in time instead. Once a cgroup with
writeback off has used half of a *memory.max*, zswapd raises the pool's limit as
far as the bounds allow to keep the pool open.

## Swap limits

A page in the pool counts against a cgroup's swap limit too. So a job that needs
both limits in full finishes with zswap off, and is killed on stock zswap. Other
jobs must not pay for that, so zswapd acts late:

*Linux 6.12*
	It sets *memory.swap.high* to 90% of the swap limit, which slows a job that
	passes it. If the job would use up its swap within 15 s, zswapd pauses it
	with a *memory.swap.high* of 0 and writes its pool to disk. The pause ends
	early if the swap runs out. After a second pause the job does without a
	pool. A pool that would stay under 16 MiB is left alone. While zswapd has
	let the whole pool grow past the machine's own limit, the job also gets the
	cap of the last entry.

*Linux 6.16 and later*
	The same at 80%, but it closes the job's pool in place of a pause, and the
	kernel then empties it. A pool that would stay under 40 MiB is left alone.
	Only 7.3 was tried.

*Before Linux 6.11, in a container, or where the shrinker must stay off*
	It caps the pool at a quarter of the swap limit, or at 16 MiB if that is
	more. A job that has pages in the pool gets that cap from half of its memory
	limit on.

## systemd-oomd

zswapd asks systemd-oomd which cgroups it watches, and at what pressure,
duration and use of swap it kills.

- When pressure has been at the limit for a quarter of the duration, the pool's
  limit is 20% for 10 minutes.
- From half of the limit on, zswapd reclaims nothing below that cgroup and
  pauses no job there. *zswapctl drain* stops.
- The pool's growth and zswapd's reclaims keep swap below the level at which
  systemd-oomd kills.
- Huge pages are left alone while a cgroup that it watches holds memory.

## Hibernation

The kernel copies what is left in RAM to make the image, so that must be under
half of RAM, and the pool cannot be swapped out.

- With a resume device set, the pool and the kernel's own memory are kept to 38%
  of RAM, but the limit is never under 20%. On a server that has one and never
  hibernates, set *hibernation\_room = no*.
- When systemd hibernates, drop-ins of its units run *zswapctl hibernation
  before*. That turns writeback on everywhere and drains the pool to the same
  size, which takes as long as the disk needs. For suspend-then-hibernate it
  runs before the suspend. Like the kernel's own reclaim for the image, it may
  drop page cache that *memory.low* covers.
- systemd refuses to hibernate unless the active pages fit in the free swap, and
  pages in the pool count as used swap. So zswapd's reclaims leave that much
  free, unless *hibernation\_room = no*.
- The daemon is frozen while the image is made, so *zswapctl hibernation before*
  gives its watchdog an hour.

Other machines pay nothing. No rate is worked out across a sleep.

## Undoing changes

The worst that zswapd can leave behind is a poor limit, or a cgroup with
writeback off, which can hang the machine. Three things prevent that:

- A knob's original goes into _/run/zswapd/undo_ before the knob is written. If
  the log cannot be written, neither is the knob. A stop and a crash restore
  from it, as does *zswapd --restore*. A start restores what is left in it, but
  takes over *memory.zswap.max*, the mode of huge pages and what holds a pool
  that is in use.
- A second process, *zswap-keeper*, holds the files of the guarded cgroups open,
  with its memory locked. It turns their writeback on when the daemon dies, or
  is 2 s late. systemd cannot do this alone: it would have to start a program
  from disk, on a machine that has no memory to start one in. The keeper has a
  scope of its own, *zswap-keeper-PID.scope*, so *systemctl kill zswapd* does
  not hit it.
- The daemon's memory is locked, it has the lowest real-time priority, and it is
  exempt from the OOM killer. Its writes to disk and to the journal, its
  reclaims, and a write that may load a module each have a thread. Reading the
  kernel's figures has none, and can wait for the kernel's locks.

## When things fail

*kill -9, at any step of a write*
	The keeper releases guarded cgroups, and *ExecStopPost=* restores the rest;
	with no systemd the keeper does both. If it was killed too, the next start
	does.

*The daemon hangs*
	The keeper releases guarded cgroups. The watchdog restarts the daemon after
	60 s.

*The undo log is truncated or corrupt*
	zswapd restores each entry whose checksum holds, keeps the file as
	*undo.bad*, and logs an error.

*The undo log is from a later release*
	zswapd restores nothing from it, keeps it as *undo.bad*, and logs an error.

*/run is full*
	zswapd uses the room that it has set aside. Without that it makes no new
	change, and says why. Restoring still works.

*Swap is removed, added or full*
	zswapd is inactive without swap, and resumes when it appears.

*zswap is turned off from outside*
	zswapd releases guarded cgroups. It leaves zswap off until *zswapctl auto*
	or a reload.

*debugfs is unmounted, or zswapmon unloaded*
	zswapd keeps neither busy, and goes on without their figures.

*The clock steps*
	Nothing happens, since zswapd steers by the monotonic clock.

*The bus stops, freezes or restarts*
	zswapd goes on steering, and reconnects. *SIGHUP* still reloads.

*The journal stops, freezes or restarts*
	zswapd goes on steering. Past 64 KiB of waiting lines it drops the rest, and
	says how many.

*The textfile's disk is full or frozen*
	zswapd goes on steering. After a failed write it removes the file, so that
	old figures do not pass for fresh.

*The record's disk is full, or a power cut tore its last line*
	zswapd keeps the figures and writes them later. A reader skips that line.

*/sys is read-only*
	zswapd says so, changes nothing, and keeps running.

*Reloads and bus calls in a storm; a client that never reads*
	zswapd serves the bus only when the loop has nothing else to do, accepts no
	file descriptors, and does not grow.

*A user makes cgroups without end*
	zswapd follows a fixed share of them, and still finds new services.

*The whole machine thrashes*
	zswapd goes on steering, with no major fault.

*Shifting load and cgroup churn*
	Descriptors stay flat, and so does memory once the history holds its 100
	decisions.

Users other than root can read the status and can change nothing.

## What is not promised

- In a container there is no keeper, and so no shield.
- *writeback = never* has no guard and gets no caps, by design. Such a cgroup
  can be killed or hang if its pages do not fit in the pool.
- systemd-oomd can kill a program that keeps zswap busy compressing, and spare
  it with zswap off. That is the same as on stock. A load that stock zswap
  brings within a second or two of that kill can be killed under zswapd, with a
  pool no larger than stock's. That has been seen on Linux 7.3.
- Linux 7.3 can run out of memory while swap and page cache are plentiful, if a
  unit is a few MiB above its *memory.min*. MGLRU then keeps scanning that unit
  a few pages at a time, and does not turn to the others. This happens with
  zswap off too, and zswapd does not prevent it. To avoid it, write *n* to
  _/sys/kernel/mm/lru\_gen/enabled_.
- Linux 6.1 has no shrinker. A cap only sends further pages to disk there,
  nothing stands in for one, and the pool cannot be emptied. So it leaves room
  for an image wherever the kernel can hibernate, unless *hibernation\_room =
  no*. A job that cannot swap has up to 13% less of RAM there than on stock,
  once the pool has grown. Before 5.19 there are no caps.
- A job that needs nearly all of its swap limit cannot have both halves of the
  promise. In the last 10% of that limit, or the last 20% from Linux 6.16, it
  may go to disk where stock would not. Where its pool is left alone or only
  capped, it is short by that pool, as on stock. Where the pool is capped, data
  that compresses less than 4 to 1 goes to disk sooner than on stock.
- A job that cannot swap waits while a large pool is written to disk, a page at
  a time. On a disk of 1,000 IOPS, a job of half of RAM took 76 s, against 32 s
  on stock. The kernel may write the whole pool then, and log failed
  allocations. If a job that has rested for a minute takes all the RAM beside
  such a pool within about 3 s, the kernel can kill before zswapd has made room.
- That wait counts as pressure. On Linux 7.3, one of 29 s has led systemd-oomd
  to a kill that stock was free of.
- On Linux 6.16 and later, what the kernel's readahead takes from the pool stays
  in RAM until it is used. An eviction therefore frees less RAM there. On Linux
  7.3, a third of a cgroup's pages have stayed in the swap cache. A job that
  fills its limit with such pages between two samples can hang.
- A service that started in the last minute, and has not yet had a second
  request, can be taken for idle once.
- A limit that is lowered below what a cgroup has in the pool, or memory that it
  locks all at once, can still get it killed. So can a tiny limit in a storm of
  new cgroups, since zswapd spends at most 5% of a CPU on those.
- A job that needs all of RAM and all of swap has less room with any zswap than
  with none. As swap fills, the limit falls to 20%, and no further.
- Hibernating without systemd needs *zswapctl hibernation before* if a cgroup
  has writeback off, or no resume device is set until then. Without it, or in a
  dry run, the watchdog restarts zswapd after an image that took over 45 s.
- On Linux 7.3 the kernel's writeback of a closed pool can log a failed
  allocation while an image is made. The hibernation still succeeds.
- After a crash the pool's limit is restored for a second, and the kernel may
  then write the excess to disk.
- If someone kills both the daemon and its keeper on a machine that is already
  hung, nothing releases a cgroup until systemd manages to run *ExecStopPost=*.
  With no system bus the keeper cannot get its scope, and shares the unit's
  fate.
- Locked pages can still be moved by the kernel's compaction. On Linux 6.12 the
  daemon and its keeper once both waited for such a move for over two minutes,
  while a protected cgroup with incompressible data hung the machine.
  *vm.compact\_unevictable\_allowed = 0* forbids those moves, but the hang has
  not been repeated to try it.
- A damaged entry of the undo log is lost, and its knob stays as zswapd left it
  until a reboot. *zswapctl doctor* finds cgroups that still have writeback off.
- A knob that someone else changed after zswapd is not restored: the later
  writer wins.
- Sampling takes kernel locks and a little kernel memory, so the daemon can wait
  in reclaim like any process. A kernel with *CONFIG\_RT\_GROUP\_SCHED* may also
  deny the loop its priority. When a sample is 2 s late, the keeper releases the
  guarded cgroups.
- The bus lets any user send a message of up to 32 MiB, which the daemon has to
  hold until it has refused it.

# LIMITS

*Cgroups followed*
	The limit is 16,384. Beyond it, zswapd says so once. The pool is still steered;
	writeback in the rest is not. Their figures count in their ancestors'.

*Cgroups that are delegated to users*
	The limit is 1,024 in one tree, and 4,096 in all. The same holds beyond it.

*A cgroup's path*
	The limit is 3,839 bytes. The same holds beyond it. Each 256 bytes of a path
	count as one more cgroup.

*Caps*
	The limit is 2,048. Beyond it, the shrinker stands in.

*Cgroups with writeback off*
	The limit is 1,024. Beyond it, the rest keep their writeback, and the log
	says so.

*Cgroups read in one sample*
	A sample reads every guarded cgroup, 32 that are near a limit, 16 busy ones
	and 16 that may have woken. It reads new ones for 250 ms. The rest take turns.

*inotify watches on cgroups*
	The limit is 1,024; up to 1,536 for memory limits; up to 2,048 for cgroups
	that have children; and two more for each cap and shield. Beyond it, changes
	in the rest show when they become active or their turn comes.

*Descriptors for cgroups' figures*
	The limit is 288. Beyond it, files are opened for each read.

*Disks in the I/O figures*
	The limit is 64. Beyond it, the rest are left out. Each path to an NVMe
	disk counts as one.

A cgroup is not read while its parent's counters show that it is quiet, so a
sample's cost follows the number of busy cgroups. A directory of more than 256
cgroups is listed at most once in 2 ms for each, so among 10,000 siblings a new
one may take 20 s to be found.

libcgroup finds the hierarchy, and makes the first list of up to 128 cgroups.
Its walk stats every file of every cgroup, so larger hierarchies and later
changes are read one directory at a time.

# IN A CONTAINER

These things differ when zswapd itself runs in a container, as the DaemonSet does.

*Privileges*
	It is privileged, and steers the host. Pods swap only if the kubelet lets
	them (*LimitedSwap*).

*Writeback*
	It is never turned off, in any mode: the keeper would die with the
	container. For the same reason no job is paused.

*Huge pages*
	The manifest mounts _/sys/kernel/mm_ and debugfs for writing. Without one of
	them, zswapd does the other step and logs what it could not do. It cannot
	see a mode that the host's _/etc_ sets, so use *huge\_pages = keep* there.

*Swappiness*
	Where _/proc/sys_ is read-only, zswapd logs that it cannot raise it.
	*swappiness = keep* ends that.

*SIGTERM*
	zswapd puts the settings back. A rolling update does so too, and the kernel
	then writes a large pool to disk.

*A kill*
	The undo log is in the host's _/run/zswapd_, and the next container goes on
	from it. Until then the settings stay.

*Configuration*
	It is in the ConfigMap. Restart the DaemonSet after a change.

*Metrics*
	They are written to the host's _/var/lib/prometheus/node-exporter_; point
	the node exporter's textfile collector there.

*Not there*
	The helper that brings pages back, and the files in _/var/lib/zswapd_, are
	missing, so there is no report; the log has each shortage. There is no bus,
	so *zswapctl* shows only the kernel's figures, and systemd-oomd's limits are
	not known. The disk below a swap file is not seen, so use a partition or
	expect a poorer estimate of its speed.

# SEE ALSO

*zswapd*(8), *zswapd.conf*(5), *zswapctl*(1), *zswapmon*(4)
