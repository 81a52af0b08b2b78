/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The valuation: how much time a page of RAM saves in each of its uses, in seconds a second.
 *
 * A page of data that is used u times a second costs nothing in RAM, u * pool_cost in the pool and
 * u * disk_cost on disk. It takes one page of RAM, 1 / ratio of a page, and none. Dividing the time saved by
 * the RAM taken gives what that RAM is worth:
 *
 *     in RAM and not in the pool      u * pool_cost / (1 - 1 / ratio)
 *     in the pool and not on disk     u * (disk_cost - pool_cost) * ratio
 *     in the page cache               the time lost to reading files again, for each page of it
 *
 * The kernel does not say how often one page is used. So u is a mean: the pages that come back from the pool,
 * or from the disk, divided by the pages that are there.
 */

#include "policy/measure/track.h"

struct worth {
    double resident;  /* to a program that is at work */
    double cache;     /* to the page cache */
    double pool;      /* to the pages that the pool holds */
    double more_pool; /* to the pages that a larger pool would keep off the disk */
};

void worth_update(struct worth *worth, const struct tracks *tracks, const struct step *step);

/* Whether the pool would make better use of more RAM than anyone who would have to give it. */
bool worth_favours_pool(const struct step *step);

/* Whether the page cache loses notable time, and would make better use of RAM that is worth `other`. */
bool worth_favours_cache(const struct step *step, double other);

/* The RAM of a cgroup that is worth nothing to it, since it sleeps. Only a fresh reading shows it is idle. */
double worth_unused_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                          const struct step *step);
