// SPDX-License-Identifier: GPL-2.0-only
/*
 * How long pages were out when they came back, and how long those in the pool
 * have been there: for the machine, and for the cgroups with most in swap.
 *
 * A cgroup's weight is its sampled pages in swap. One that has no place wears
 * down the lightest that has, and takes that place when nothing is left.
 */

#include <linux/mutex.h>
#include <linux/string.h>

#include "zswapmon.h"

#define OWNERS	(1 + ZSWAPMON_AGED_CGROUPS_MAX)

struct owner {
	u32 cgroup;	/* 0 for the machine, which is first, and for an empty place */
	u32 weight;
	struct histogram returned, loaded;
};

/* Under samples_lock. */
static struct owner owners[OWNERS];

static DEFINE_MUTEX(reading_lock);
static struct ages reading[OWNERS];

static struct owner *find_owner(u32 cgroup)
{
	struct owner *owner;

	for (owner = owners + 1; cgroup && owner < owners + OWNERS; owner++)
		if (owner->cgroup == cgroup)
			return owner;
	return NULL;
}

static void contend(u32 cgroup)
{
	struct owner *owner, *lightest = owners + 1;

	for (owner = lightest; owner < owners + OWNERS; owner++)
		if (owner->weight < lightest->weight ||
		    (owner->weight == lightest->weight && !owner->cgroup))
			lightest = owner;
	if (lightest->weight)
		lightest->weight--;
	else
		*lightest = (struct owner){ .cgroup = cgroup, .weight = 1 };
}

void ages_weigh(u32 cgroup, bool more)
{
	struct owner *owner = find_owner(cgroup);

	if (owner && more)
		owner->weight++;
	else if (owner && owner->weight)
		owner->weight--;
	else if (cgroup && more)
		contend(cgroup);
}

static void count_return(struct owner *owner, u64 msec, bool loaded)
{
	stats_add_age(&owner->returned, msec);
	if (loaded)
		stats_add_age(&owner->loaded, msec);
}

void ages_note_return(u32 cgroup, u64 msec, bool loaded)
{
	struct owner *owner = find_owner(cgroup);

	count_return(&owners[0], msec, loaded);
	if (owner)
		count_return(owner, msec, loaded);
}

static void count_in_pool(u32 cgroup, u64 msec)
{
	unsigned int i;

	for (i = 0; i < OWNERS; i++)
		if (!i || (cgroup && reading[i].cgroup == cgroup))
			stats_add_age(&reading[i].in_pool, msec);
}

/* Hands over the owners from *position on, and moves that past each one that was taken. */
void ages_read(unsigned long *position, bool (*take)(const struct ages *ages, void *context),
	       void *context)
{
	unsigned int i;

	if (*position >= OWNERS)
		return;

	mutex_lock(&reading_lock);
	memset(reading, 0, sizeof(reading));
	raw_spin_lock_irq(&samples_lock);
	for (i = 0; i < OWNERS; i++) {
		reading[i].cgroup = owners[i].cgroup;
		reading[i].returned = owners[i].returned;
		reading[i].loaded = owners[i].loaded;
	}
	raw_spin_unlock_irq(&samples_lock);
	samples_visit_pool(count_in_pool);

	for (; *position < OWNERS; ++*position)
		if ((!*position || reading[*position].cgroup) && !take(&reading[*position], context))
			break;
	mutex_unlock(&reading_lock);
}
