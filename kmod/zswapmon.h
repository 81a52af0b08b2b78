/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ZSWAPMON_H
#define ZSWAPMON_H

/*
 * The probes feed everything else. They run inside reclaim with preemption
 * off, so nothing that they call may sleep or allocate.
 */

#include <linux/mm_types.h>
#include <linux/spinlock.h>
#include <linux/types.h>

#include "uapi/zswapmon.h"

/* In the order of their attributes. */
enum counter {
	COUNT_STORED,
	COUNT_REJECTED,
	COUNT_REJECTED_LARGE,
	COUNT_LOADED,
	COUNT_DISK_IN,
	NR_COUNTERS,
};

/* Likewise. */
enum histogram_id {
	HIST_STORE_NSEC,
	HIST_LOAD_NSEC,
	HIST_COMPRESSED_BYTES,
	HIST_REFAULT_AGE_BYTES,
	HIST_REFAULT_DEPTH_BYTES,
	NR_HISTOGRAMS,
};

struct histogram {
	u64 counts[ZSWAPMON_BUCKETS_MAX];
	u64 sum;
};

/* Goes in a histogram's last bucket, and not in its sum. */
#define UNBOUNDED U64_MAX

/* stats.c: the machine's totals */
void stats_init(void);
void stats_count(enum counter counter, unsigned int pages);
void stats_observe(enum histogram_id id, u64 value);
void stats_read_counters(u64 counters[NR_COUNTERS]);
unsigned int stats_read_histogram(enum histogram_id id, const u64 **bounds,
				  struct histogram *total);
void stats_observe_size(unsigned int bytes);
void stats_add_age(struct histogram *histogram, u64 msec);
unsigned int stats_age_bounds(const u64 **bounds);

/* cgroups.c: the same counters by cgroup */
struct cgroup_key {
	struct row *row;	/* of the nearest cgroup that has one, or NULL */
	u64 id;			/* of that cgroup, or 0; the row may go to another */
	bool overflow;		/* a nearer one has none */
};

int cgroups_init(void);
void cgroups_exit(void);
void cgroups_key(struct folio *folio, struct cgroup_key *key);
void cgroups_count(const struct cgroup_key *key, enum counter counter, unsigned int pages);
bool cgroups_read(unsigned long *position, u64 *id, u64 counters[NR_COUNTERS]);

/* samples.c: what becomes of some of the swap slots */
enum slot_event {
	SLOT_STORED,
	SLOT_REFUSED,	/* for lack of room */
	SLOT_REJECTED,	/* for any other reason */
	SLOT_LOADED,
	SLOT_READ,	/* from disk */
	SLOT_WRITTEN,	/* to disk */
	SLOT_FREED,
};

extern raw_spinlock_t samples_lock;

int samples_init(void);
void samples_exit(void);
u64 samples_pages_each(void);
u64 samples_running_msec(void);
void samples_note_size(unsigned int bytes);
void samples_note(swp_entry_t slot, unsigned int pages, enum slot_event event, u64 cgroup);
void samples_visit_pool(void (*visit)(u32 cgroup, u64 msec));

/* depth.c: how many of those went out since */
void depth_init(unsigned long stamps);
u64 depth_turn(void);
u64 depth_add(void);
void depth_remove(u64 turn);
u64 depth_of(u64 turn);

/* ages.c: how long they were out */
struct ages {
	u32 cgroup;	/* 0 for the machine */
	struct histogram returned, loaded, in_pool;
};

void ages_weigh(u32 cgroup, bool more);
void ages_note_return(u32 cgroup, u64 msec, bool loaded);
void ages_read(unsigned long *position, bool (*take)(const struct ages *ages, void *context),
	       void *context);

/* pool.c: whether the pool is full */
void pool_start_events(void);
void pool_stop_events(void);
bool pool_is_full(void);
void pool_drain_began(void);
void pool_drain_ended(void);
void pool_store_ended(bool stored, bool began_full);

/* probes.c */
int probes_init(void);
void probes_exit(void);
u64 probes_missed(void);
u64 probes_lacking(void);

/* netlink.c */
int netlink_init(void);
void netlink_exit(void);
void netlink_announce(enum zswapmon_command event);

#endif
