/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * What zswapd is doing about the pool. It is settled afresh in each step, and the first that applies wins.
 *
 *            swapping             an idle cgroup holds RAM that others wait for
 *     quiet <────────> steady <─┬─────────────────────────────────────────────────> evict
 *                               │ the page cache loses more than the pool saves
 *       someone asks, or the    ├─────────────────────────────────────────────────> shrink
 *       pool is in the way      │ a full pool sends pages in use to disk
 *     drain <──────── any       ├─────────────────────────────────────────────────> grow
 *       reclaim = cold,         │ pages in use are compressed again and again
 *       and nobody waits        └─────────────────────────────────────────────────> trim
 *     cold <── quiet, steady
 */

#include "policy/pool/trim.h"

struct course {
    enum mode mode;
    size_t cgroup;           /* whom the mode is about, in this step's sample; or NO_CGROUP */
    bool shrinking;          /* it has the shrinker on */
    bool standing_by;        /* only in case RAM is needed all at once */
    double hurting_seconds;  /* for which time has been lost for lack of RAM */
    double starving_seconds; /* the same, by the page cache to the pool */
    double resting_time;     /* from when the pool counts as unused */
    double earned_bytes;     /* room in the pool that would have kept pages off the disk */
    struct trim trim;
    struct ages ages;
    struct chill chill;
};

void mode_choose(struct course *course, struct tracks *tracks, const struct step *step);
