/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The one way in which zswapd writes the pool to disk.
 *
 * The kernel has no call for that. Its shrinker runs only as part of a reclaim, and does little until that
 * finds nothing else. So a flush turns the shrinker on and starts a reclaim that may not swap. That drops the
 * cgroup's clean page cache, and then writes back its part of the pool, oldest first, until the shrinker is
 * turned off again. A flush therefore goes on for as long as it is asked for in every step.
 *
 * What it has written stays in RAM at its full size, in the swap cache. If that uses up the free RAM, each
 * task that needs a page runs the shrinker itself. zswapd is such a task, and could not stop the flush then.
 * So the flush rests whenever free RAM is low, and an ordinary reclaim frees some.
 */

#include "policy/measure/track.h"

enum flush_state {
    FLUSH_NEW,
    FLUSH_WRITING,
    FLUSH_STOPPING, /* the shrinker is off, and the reclaim that ran it has yet to end */
    FLUSH_FREEING,  /* a reclaim frees RAM */
};

struct flush {
    enum flush_state state;
    bool wanted;          /* in this step */
    double unfreed_bytes; /* that its next rest should free */
};

void flush_begin_step(struct flush *flush);

/* Flushes the i-th cgroup of the sample, or the root if i is NO_CGROUP. */
void flush_cgroup(const struct tracks *tracks, size_t i, enum priority priority, enum reason reason,
                  struct step *step);

/* Whether zswapd may send a cgroup's pages to disk merely to save time. */
bool may_write_for_speed(const struct track *track, const struct cgroup_sample *cgroup,
                         const struct step *step);

/* How much of the pool a flush for speed could free; 0 if it must not be tried, or is not worth it. */
score_t flushable_bytes;
