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

#include "policy/measure/backoff.h"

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
    double next_time;    /* of the next check; 0 before the first */
    struct backoff rest; /* after a check that could take nothing */
    double freed_bytes;
    double stall_seconds; /* in all */
    double owed_seconds;  /* beyond the budget */
    double loss;          /* smoothed, in seconds a second */
    double step_pages;    /* taken at the last check */
    double proven_pages;  /* the largest step that the pool took; the next is at most twice that */
    double loss_before;   /* at that check */

    /* These add up from one check to the next. */
    double seconds, lost_seconds, returned_pages;
    double footprint_bytes, pool_bytes, stored_bytes, on_disk_bytes;
};

/* What is to be reclaimed in this step. */
struct cold_job {
    size_t cgroup;
    double bytes; /* 0 for nothing */
};

struct tracks;
struct track;

/* Adds up what returning pages have cost. Gives how many a second are due to this mode. */
double cold_account(struct tracks *tracks, const struct step *step);

/* Judges the cgroups whose time has come, until one has pages to give. */
struct cold_job cold_choose(struct tracks *tracks, const struct step *step);
void cold_reclaim(const struct tracks *tracks, struct cold_job job, struct step *step);

/* Brings the next sample forward for the next check. */
void cold_schedule(struct tracks *tracks, const struct step *step);
