/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Finds out whether a busy cgroup's part of the pool is partly idle, which no counter shows. It has the
 * oldest pages written back, and waits until it would have seen them return if they were as much in use as
 * the rest. If they stay away, the next round is twice as large. If not, the next try waits twice as long.
 * With zswapmon it need not try: the ages of the pages show which are idle.
 */

#include "policy/measure/ages.h"
#include "policy/measure/track.h"

struct trim {
    bool under_way, writing;
    bool by_ages;
    uint64_t cgroup_id;
    unsigned failures;
    double lost_seconds; /* to compression, since the last try */

    /* Of this round. */
    double wanted_pages, written_pages, seconds;
    double expected_pages, returned_pages;
    double disk_in_before;
};

/* Returns the cgroup that is being tried, or NO_CGROUP. */
size_t trim_update(struct trim *trim, const struct tracks *tracks, const struct step *step);

/* Returns the cgroup whose idle pages the module has shown, and that is worth trimming; or NO_CGROUP. */
size_t trim_by_ages(struct trim *trim, const struct ages *ages, const struct tracks *tracks,
                    const struct step *step);

/* `afresh` is for when the load has ended, and what was learned of it no longer holds. */
void trim_interrupt(struct trim *trim, bool afresh);
