/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * reclaim = cold: moves what a cgroup does not use into the pool, while there is no pressure.
 *
 *               30 s without growth         a minute           a step comes back at once
 *     starting ─────────────────────> marked ────────> sweeping ─────────────────────────> settling
 *                                                          ^   pages keep coming back,        │ a minute
 *                                                          │   or an hour has passed          v
 *                                                          └──────────────────────────────  settled
 *
 * The kernel takes the pages that have gone unused for longest, but knows nothing of use until a first
 * reclaim has cleared their marks. A sweep takes a step whenever the pages that are out would cost less than
 * reclaim_stall over the next five minutes. What a waking costs beyond that is paid off before the next step.
 */

#include "policy/step.h"

enum cold_stage {
    COLD_STARTING,
    COLD_MARKED,
    COLD_SWEEPING,
    COLD_SETTLING,
    COLD_SETTLED,
};

struct cold {
    bool on;      /* by the rules */
    bool steered; /* and it has no children, which are judged each alone */
    float budget; /* reclaim_stall, in seconds a second */
    enum cold_stage stage;
    enum reason reason;
    bool due;            /* the next sample reads it */
    double next_time;    /* of the next look; 0 before the first */
    double rest_seconds; /* the last rest */
    double freed_bytes;
    double stall_seconds; /* in all */
    double owed_seconds;  /* beyond the budget */
    double loss;          /* smoothed, in seconds a second */
    double step_pages;    /* taken at the last look */
    double proven_pages;  /* the largest step that the pool took; the next is at most twice that */
    double loss_before;   /* at that look */

    /* Since the last look. */
    double seconds, lost_seconds, returned_pages;
    double footprint_bytes, pool_bytes, stored_bytes, on_disk_bytes;

    /* Since the epoch began: what was in the pool then, less all that has come back. */
    double epoch_time, lasting_bytes;
};

/* What is to be done in this step. */
struct chill {
    size_t cgroup;         /* or NO_CGROUP */
    double bytes;          /* to reclaim; 0 to flush */
    uint64_t flushed_id;   /* of the cgroup whose flush is under way, or 0 */
    double flushed_target; /* the stored bytes at which that ends */
    double flushed_time;
};

struct tracks;
struct track;

/* Adds up what returning pages have cost. Gives how many a second are due to this mode. */
double cold_account(struct tracks *tracks, struct prices *p, const struct step *step);

/* Looks at the cgroups whose time has come. `calm`: the machine has no other use for the reclaimer. */
void cold_choose(struct chill *chill, struct tracks *tracks, const struct step *step, bool calm);

/* Brings the next sample forward for the next look. */
void cold_schedule(struct tracks *tracks, const struct step *step);
