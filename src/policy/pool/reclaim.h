/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The one reclaimer: every write to memory.reclaim is decided here, within the bounds.
 *
 * The kernel has no call that writes the pool to disk. Its shrinker runs only as part of a reclaim, and does
 * little until that finds nothing else. So a reclaim that may swap reaches the pool once the cgroup has
 * nothing left in RAM. One that may not, a flush, drops the cgroup's clean page cache and then writes back
 * all that it can, oldest first, until the shrinker is turned off.
 */

#include "policy/measure/track.h"

struct reclaim {
    double owed_seconds; /* lost by others, and not yet answered by an eviction */
    bool shrinking;      /* the eviction has the shrinker on */
};

/* How much of its RAM each could free; 0 if it must not be tried, or is not worth it. */
score_t reclaim_evictable_bytes, reclaim_trimmable_bytes;

/*
 * An eviction puts at risk as much of the idle cgroup's time as the others have lost. The first works that
 * out, and says whether the shrinker should be on; the second follows it.
 */
bool reclaim_reckon(struct reclaim *reclaim, const struct cgroup_sample *cgroup, const struct step *step);
void reclaim_evict(struct reclaim *reclaim, const struct tracks *tracks, size_t i, struct step *step);

/* cold.c has kept the size within the bounds. */
void reclaim_cold(const struct tracks *tracks, size_t i, double bytes, struct step *step);

/* NO_CGROUP is the root. */
void reclaim_flush(const struct tracks *tracks, size_t i, enum reason reason, struct step *step);
