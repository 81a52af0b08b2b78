/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Each choice of a number in the policy, with the rule that gives it. A loss is a share of the time. */

#include "policy/kernel.h"

/* ---- What counts ---- */

/* Nobody would notice a loss of this size. */
#define SLIGHT_LOSS 0.01

/* A loss of this size is worth acting on. */
#define NOTABLE_LOSS 0.05

/* A shorter wait is not felt. */
#define FELT_SECONDS 1

/* Counters are not read at one instant, and levels hover below their limits, so this share counts as all. */
#define NEARLY_ALL 0.9
#define MOST 0.5

/* An estimate can be off by half, so one is clearly above another only if it is this many times as large. */
#define CLEARLY 2

/* ---- Measuring ---- */

/* Rates are smoothed over a window of PSI, which also bridges the bursts in which reclaim comes. */
#define SMOOTH_SECONDS ((double)PSI_WINDOW_USEC / USEC_PER_SEC)

/* A loss is a state, and no burst of reclaim, once it has outlasted the smoothing. */
#define LASTING_SECONDS 3

/* Swapping or reclaim that has paused for this long is over. */
#define LINGER_SECONDS 5

/* A price is the mean of about this many of the latest pages, which makes it good to 3%: 1 / sqrt(n). */
#define LEARN_PAGES 1000.0

/* A count of this many loads is good to an eighth, so a third of it is five standard deviations below. */
#define TELLING_LOADS 64

/* Fewer pages are a few odd ones, or a batch of reclaim that a sample has cut in two. */
#define TELLING_PAGES (4 * BATCH_PAGES)

/* Less growth of the pool than this shows the allocator's overhead, and not the data. */
#define RATIO_GROWTH_BYTES (16 * MIB)

/* The least free RAM that was seen, and the least time that the pool took, are forgotten in this long. */
#define FORGET_SECONDS 1000

/* The module's evidence fades over this many sampled loads, so it is as good on any size of machine. */
#define AGES_WINDOW_LOADS 200.0

/* ---- Sampling ---- */

/* Slower swapping than this fills no pool, so the machine counts as quiet. */
#define BUSY_PAGES_PER_SECOND 16

/* Pressure wakes the daemon, so a quiet machine's sample only catches what comes without it. */
#define IDLE_SLEEP_USEC (30 * USEC_PER_SEC)

/* The guard needs two samples after the one that pressure brings, within 3 s. A flush gets twice as many. */
#define GUARD_SLEEP_USEC (500 * USEC_PER_MSEC)

/* This is the shortest interval that can be configured. */
#define LEAST_SLEEP_USEC (100 * USEC_PER_MSEC)

/* Reading cgroups is most of a sample's cost, so without a loss they are read only this often. */
#define CGROUP_SLEEP_SECONDS 5

/* ---- Idle cgroups ---- */

/* This is longer than the gaps in any one piece of work, and than the time between two readings. */
#define ASLEEP_SECONDS 10

/* The timers of an idle server take less than this share of a CPU. */
#define IDLE_CPU_SHARE 0.005

/* Until a service's pauses between requests are known, they are taken to be this long. */
#define FIRST_PAUSE_SECONDS 30

/* A longer pause than this is a sleep, and no wait between requests. */
#define PAUSE_MAX_SECONDS 300

/* A page that is in use is touched again within this time. */
#define USE_SECONDS 60

/* A program takes most of its memory this soon after it starts, or after it last grew. */
#define STIRRING_SECONDS 60

/* A unit is remembered for two days and an hour, so that a daily job may miss a day. */
#define KNOWN_SECONDS (49 * 3600)

/* ---- Trying again ---- */

/* The wait after a failure doubles up to an hour, beside which a try of some seconds costs little. */
#define BACKOFF_FIRST_SECONDS 30
#define BACKOFF_MAX_SECONDS 3600

/* Where going back would bring back the trouble, or is itself costly, it waits this long. */
#define HOLD_SECONDS 600

/* A flush may free nothing for this long, while it drops page cache and the shrinker makes its first pass. */
#define STUCK_SECONDS 15

/* A step that is only a guess risks this share of what has been lost, or of what may be. */
#define GUESS_SHARE 0.1

/* ---- The pool ---- */

/* RAM is moved in increments of this much, which is just over the 2% by which a full stock pool falls. */
#define INCREMENT_PERCENT 3

/* An increment must save this share of the time. A load five times as large as RAM still gains that much. */
#define WORTHWHILE_GAIN (SLIGHT_LOSS / 2)

/* The first round of a trim takes this share of the pool, so that seven doublings reach all of it. */
#define FIRST_TRIM_SHARE 0.01

/* Pages are idle if they come back at under this share of the rate of the rest. */
#define RETURNED_SHARE (1.0 / 3)

/* This tells the kernel that a page from the pool costs a ninth of one from a file: (200 - n) / n. */
#define HIGH_SWAPPINESS 180

/* Unused readahead may pin this share of RAM or of a limit, which leaves reclaim enough to work on. */
#define UNUSED_SHARE 0.1

/* RAM can be short only when less than this share of it is available. */
#define SHORT_SHARE 0.2

/* It is short then if pages are being swapped, or if the rest would be gone in this long. */
#define RUNNING_OUT_SECONDS 10

/* ---- Bounds ---- */

/*
 * The pool cannot be reclaimed, so it must leave this share of RAM, or of a cgroup's limit, to pages that
 * can. Any more would slow a load that only just fits compressed, and so would over a third of what is left.
 */
#define RESIDENT_SHARE 0.12
#define RESIDENT_SHARE_MAX (1.0 / 3)

/* zswapd acts after this share of the time that systemd-oomd waits, so that pressure has time to fall. */
#define OOMD_PATIENCE_SHARE 0.25

/* ---- Caps on cgroups ---- */

/*
 * Under a cap, every store adds up the statistics of all CPUs under one lock. So a cap waits until the pool
 * could reach it before the next sample. A CPU makes up to 256 MiB of pool a second, and pressure takes 2 s
 * to show. A job with many CPUs is faster than that, and its own rate counts then.
 */
#define REACH_BYTES (512.0 * MIB)
#define REACH_SECONDS 4

/* A cap moves once it is off by this part of what it reserves, so a pool this near the most is at its cap. */
#define CAP_TOLERANCE 0.2
#define FULL_SHARE 0.97

/* Where the pool is closed in place of a pause, the brake stands at this share of the swap limit. */
#define CLOSING_SHARE 0.8

/*
 * Where the pool cannot be emptied it may take this share of the swap limit. Data that compresses to a
 * quarter then runs as on stock, and with Docker's default limits a job can use seven eighths of their sum.
 */
#define STUCK_POOL_SHARE 0.25

/* ---- Shields and their guard ---- */

/* Below this ratio a shield takes nearly as much RAM as it keeps off the disk. */
#define SHIELD_RATIO_MIN 1.5

/* A shield goes when this much of its room is used, so that no store is refused before the next sample. */
#define SHIELD_ROOM_SHARE 0.75

/* Throttling holds a cgroup within this share of its limit for most of a second. */
#define SHIELD_MARGIN_SHARE (1.0 / 16)

/* Shields stay this far below the accept threshold, so that a pool that has closed can open again. */
#define THRESHOLD_MARGIN 0.05

/* Shields want to take only this share of the limit, so that other cgroups can still store. */
#define POOL_SHARE_WANTED 0.7

/* A cgroup that cannot swap stalls for over this share of the time. One that runs from the pool may too. */
#define STUCK_STALL 0.2

/* Refusals must last for two samples, so that a pool that closed for a moment can be opened instead. */
#define REFUSED_SECONDS 0.9
#define ONE_SAMPLE_SECONDS 0.6

/* A cgroup that has only this share of its stores refused still moves, so it gets four samples to recover. */
#define PARTLY_REFUSED 0.2
#define PARTLY_REFUSED_SECONDS 1.9

/* Fewer refusals than half a batch of reclaim are a few odd pages. */
#define REFUSED_MIN_PAGES (BATCH_PAGES / 2.0)

/* Reclaim that frees under a tenth of what it scans is getting nowhere. */
#define FUTILE_SCANS_PER_PAGE 10

/* With less than this share of RAM left to reclaim, the kernel evicts the code that is running. */
#define RECLAIMABLE_MIN 0.08

/* ---- reclaim = cold ---- */

/* reclaim_stall holds over any time this long. */
#define STALL_WINDOW_SECONDS 300

/* A sweep aims at this share of reclaim_stall. The rest is for wrong steps, and for what PSI misses. */
#define STALL_TARGET_SHARE (2.0 / 3)

/* A step of a sweep that has hit pages in use shows within this time. */
#define SWEEP_SECONDS 1.5

/* Between sweeps, a cgroup is checked four times while its pages in use are touched once. */
#define COLD_CHECK_SECONDS (USE_SECONDS / 4.0)

/* At the usual stall some hundred pages come back in this long, which gives their rate to a tenth. */
#define COLD_SMOOTH_SECONDS 8

/* A page that saves less than a fifth of its RAM in the pool is not worth the time. */
#define COLD_RATIO_MIN 1.25

/* ---- Restoring ---- */

/* The timers of an idle service touch less than this share of its memory, and its first requests touch more.
 */
#define USED_SHARE 0.01

/* What a unit gets is halved at most this often, so it is left an eighth with which to show that it wakes. */
#define LEAST_CREDIT (-3)
