zswapmon(4)

; SPDX-License-Identifier: GPL-2.0-or-later

# NAME

zswapmon - kernel module that measures zswap

# DESCRIPTION

zswap does not say whose pages it rejects, what a store or a load costs, how
long pages stay in the pool, or whether a larger pool would help. *zswapmon*
watches it with kprobes and tells. It changes nothing, needs no kernel patch,
and is optional: zswapd starts and stops using it as it is loaded and unloaded.

The *zswapd-dkms* package builds it for each installed kernel and loads it at
boot. By hand, with the kernel's headers installed:

```
make -C kmod                # or KDIR=/path/to/headers
sudo insmod kmod/zswapmon.ko
```

It needs Linux 6.1 or later with *CONFIG\_ZSWAP* and *CONFIG\_KRETPROBES*. If it
refuses to load, *dmesg* says why.

# FIGURES

*zswapctl kernel* shows them. It needs root, because compressed sizes tell of
other users' memory.

*stored*
	Pages that zswap took: the kernel's *zswpout*.

*rejected*
	Pages that it was offered and did not take, for any reason: a full pool,
	poor compression, *memory.zswap.max*, or zswap being off. They go to disk,
	or stay in RAM where writeback is off.

*in large folios*
	The part of those that came as huge pages, which 6.1 and 6.12 always refuse.

*from the pool, from disk*
	Swap-ins, readahead included: *zswpin* and *pswpin*.

*missed*
	Calls that went uncounted: over 1,024 tasks were in zswap at once, or the
	kernel's own counters show calls that passed by a probe. Shown only if there
	are any.

*time*
	Elapsed time per page, of one successful call in 13. Calls that slept or
	were preempted are left out.

*compressed size*
	Of every stored page that is charged to a cgroup.

*time out, not touched*
	How long returning pages were out, and how long those in the pool have been
	there. Also for the 16 cgroups with most in swap, without their descendants.
	*-* is an age beyond the module's own, with older pages in the pool.

*zswapctl*(1) describes the JSON. Everything counts from when the module was
loaded; *zswapctl kernel --for 1min* watches for that long instead, which the
estimate needs if the load or the limit has changed.

## The hit rate

The module follows a sample of the swap slots: one in 16 up to 256 MiB of RAM,
one in 256 from 4 to 64 GiB, one in 4,096 at 1 TiB. When a page returns, it
notes its depth: how many pages went out after it and are still out. *zswapctl*
works out from those which swap-ins a pool of another size would serve. It
allows for the RAM that a larger pool takes from the working set, and for how
much of its limit the pool really uses.

The estimate is rougher where

- the pool has never overflowed, so that how much of its limit it would use is a
  guess;
- the real pool is still settling after a change, which takes about as long as
  it takes to replace its pages;
- the period is short, because a pool at its limit empties and fills again over
  tens of seconds, and its hit rate swings with that;
- the RAM would come from the page cache, or the refused pages compress worse
  than those in the pool.

## Cgroups

The same five page counters are kept for each cgroup (v2) that swaps,
descendants included. A page counts for the cgroup that owns it, whoever
reclaims it. The table has *max\_cgroups* rows, 4,096 by default and at most
65,536:

```
echo 'options zswapmon max_cgroups=16384' | sudo tee /etc/modprobe.d/zswapmon.conf
```

When new cgroups need rows, those of dead ones are freed within seconds. Until
there is room, a cgroup's pages count for its ancestors and in an overflow row,
and zswapd treats its own rejects as unknown.

## Events

The module announces that the pool is full when zswap starts evicting for lack
of room, and that it accepts again at the next page that it takes. Events are at
least 500 ms apart. They wake zswapd, which then looks for itself.

# COST

The module allocates its tables when it is loaded: 72 bytes a cgroup row, 256
KiB for the samples up to 4 GiB of RAM and 4 MiB from 64 GiB, and a record for
each call that may be under way.

On amd64 all six probes go through ftrace, and none traps. On arm64 each is a
breakpoint, which traps, so expect a higher cost there.

# SECURE BOOT

Under Secure Boot the kernel takes only modules signed with a key that it
trusts, and *modprobe* says *Key was rejected by service*. DKMS signs with a key
of its own, which you enrol once:

```
sudo apt install mokutil
sudo mokutil --import /var/lib/dkms/mok.pub     # asks for a one-time password
sudo reboot                                     # on the console: Enroll MOK, then that password
modinfo -F signer zswapmon
```

On Ubuntu the key is _/var/lib/shim-signed/mok/MOK.der_. For a module built by
hand, make a key, sign each build with it, and enrol *mok.der* in the same way:

```
openssl req -new -x509 -newkey rsa:2048 -nodes -days 36500 -subj /CN=zswapmon \\
    -keyout mok.key -outform DER -out mok.der
/lib/modules/$(uname -r)/build/scripts/sign-file sha256 mok.key mok.der kmod/zswapmon.ko
```

Whoever can read the private key can sign any module for this machine.
Lockdown's *integrity* mode, which Secure Boot turns on, allows kprobes. The
tests do not cover enrolment, as their guests have no Secure Boot.

# PROTOCOL

*kmod/uapi/zswapmon.h* describes the generic netlink family *zswapmon*. It is
visible in every network namespace. The module's own errors carry
extended-acknowledgement text; those that generic netlink gives before it
reaches the module, such as *EPERM*, do not.

*store*
	This probe is on *zswap\_store*, or *\_\_frontswap\_store* on Linux 6.1.
	Without it the module does not load.

*load*
	This probe is on *zswap\_load*, or *\_\_frontswap\_load* on Linux 6.1.
	Without it the module does not load.

*sizes*
	This probe is on *obj\_cgroup\_charge\_zswap*. Its number is 1. Without it
	there are no sizes.

*pool-full*
	This probe is on *shrink\_worker*. Its number is 2. Without it there are no
	events. The estimate counts refused pages as misses.

*frees*
	This probe is on *zswap\_invalidate*, or *\_\_frontswap\_invalidate\_page*
	on Linux 6.1. Its number is 4. Without it there are no ages of the pool. The
	estimate is too low.

*writes*
	This probe is on *\_\_swap\_writepage*. Its number is 8. Without it there
	are no ages of the pool.

*dmesg* and *zswapctl kernel* name a probe that is not set. The module's
parameter *without* leaves out those whose numbers add up to it. The protocol
only grows, so any release of zswapd works with any release of the module.

# SEE ALSO

*zswapctl*(1), *zswapd*(8)
