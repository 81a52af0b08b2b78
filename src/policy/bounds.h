/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * What must hold whatever is fastest: the cgroups' limits and guarantees, room to hibernate, RAM that cannot
 * be reclaimed, swap slots, and systemd-oomd's patience. They are worked out here, once a step, and every
 * action passes through them. A figure that nothing bounds is HUGE_VAL.
 */

#include "policy/step.h"

struct cgroup_bounds {
    /* From its own limits. */
    double room_bytes;     /* what its memory limit leaves for the pool and for pages that can be reclaimed */
    double pool_max_bytes; /* the part of that which the pool may take */
    double swap_room_bytes; /* how much more its pool may take, as each byte there pushes another into swap */

    /* Up the whole path. */
    double unguaranteed_bytes;
    double swap_free_bytes;
    size_t hard_limit; /* the nearest cgroup with a memory.max that can bind, or NO_CGROUP */
    bool may_swap;
    bool near_oomd; /* systemd-oomd may soon look for a victim here */

    /* With its descendants. */
    double pinned_bytes; /* pages that reclaim may not take */

    /* Up the path and down, since a shield covers both. */
    size_t no_room; /* the cgroup whose limit leaves no room for a shield, or NO_CGROUP */
    enum reason no_room_reason;
    bool near_protect;
};

struct bounds {
    uint64_t ceiling_percent; /* for max_pool_percent */
    enum reason ceiling_reason;
    uint64_t hibernation_percent; /* the largest pool beside which an image fits */
    double oomd_seconds;          /* for which pressure has been at a limit of systemd-oomd */
    double oomd_until;
};

struct tracks;

void bounds_update(struct bounds *bounds, struct tracks *tracks, const struct step *step);

/* The most that may be asked of memory.reclaim for anonymous pages; 0 if it must not be tried. */
double bounds_reclaim_bytes(const struct cgroup_bounds *bounds, const struct cgroup_sample *cgroup,
                            const struct step *step);

/* The most that a drain may ask of it: what leaves every guarantee whole. 0 if it must not be tried. */
double bounds_drain_bytes(const struct cgroup_bounds *bounds, const struct cgroup_sample *cgroup);

/* The memory.high that must stand below its memory.max before a shield may; UNKNOWN for none. */
uint64_t bounds_shield_margin(const struct cgroup_bounds *bounds, const struct cgroup_sample *cgroup);

/* Whether reclaim in the cgroup is likely to come from its own memory limit. */
bool near_its_limit(const struct cgroup_sample *cgroup);

/* Whether its own memory.zswap.max is about to turn pages away. */
bool near_its_pool_cap(const struct cgroup_sample *cgroup);
