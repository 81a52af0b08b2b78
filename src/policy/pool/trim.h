/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The mode that writes back the idle part of a busy cgroup's pool.
 *
 * With zswapmon, the ages of the pages show how large that part is. Without it, no counter does. The mode
 * then writes back a few of the oldest pages, and waits until it would have seen them return if they were as
 * much in use as the rest. If they stay away, the next round is twice as large.
 *
 * Either way it may be wrong, so it risks only as much time as has been lost.
 */

#include "policy/measure/ages.h"
#include "policy/pool/flush.h"

struct trim {
    struct ages ages;
    struct backoff backoff;
    double owed_seconds; /* lost for lack of RAM, and not yet answered by a round */

    size_t cgroup; /* in this step's sample */
    uint64_t cgroup_id;
    double disk_in_before; /* its pages a second, before the first round */

    struct round {
        bool writing;
        double wanted_pages, written_pages;
        double expected_pages, returned_pages;
        struct progress progress;
    } round;
};

struct pool;

bool trim_applies(struct pool *pool, struct tracks *tracks, const struct step *step);
void trim_act(struct pool *pool, struct tracks *tracks, struct step *step);
