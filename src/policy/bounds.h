/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * What must hold whatever is fastest: the cgroups' limits and guarantees, room to hibernate, RAM that cannot
 * be reclaimed, swap slots, and systemd-oomd's patience. They are worked out here, once a step, and every
 * action passes through them. A figure that nothing bounds is HUGE_VAL.
 */

#include "policy/arbiter.h"

struct cgroup_bounds {
    /* These follow from the cgroup's own limits. */
    double room_bytes;     /* what its memory limit leaves for the pool and for pages that can be reclaimed */
    double pool_max_bytes; /* the part of that which the pool may take */
    bool has_swap_limit;   /* which is smaller than the machine's swap */

    /* These also take in every cgroup above it. */
    double unguaranteed_bytes;
    double swap_free_bytes;
    size_t hard_limit; /* the nearest cgroup with a memory.max that can bind, or NO_CGROUP */
    bool may_swap;
    bool near_oomd; /* systemd-oomd may soon look for a victim here */
    bool paused;    /* zswapd holds it still, as brake.h describes */

    /* These include the cgroups below it. */
    double pinned_bytes; /* pages that reclaim may not take */
    double fullness;     /* the highest cgroup_fullness() */
    bool diskless; /* writeback is off, and zswapd will not turn it on, so a closed pool would stop it */

    /* These take in the cgroups above and below it, since a limit on either can stop a shielded one. */
    size_t no_room; /* the cgroup whose limit leaves no room for a shield, or NO_CGROUP */
    enum reason no_room_reason;
    bool near_protect;
    bool near_shield; /* of "protect"; set by bounds_note_shields() */
};

struct bounds {
    uint64_t ceiling_percent; /* for max_pool_percent */
    enum reason ceiling_reason;
    bool needs_open_pool; /* a cgroup with writeback off would be killed at its limit if the pool closed */
    uint64_t hibernation_percent; /* the largest pool beside which an image fits */
    double pinned_bytes;          /* that reclaim may not take, at the last sample */
    double pinning_rate;          /* how fast those grow, in bytes a second */
    double oomd_seconds;          /* for which pressure has been at a limit of systemd-oomd */
    double oomd_until;
};

struct tracks;

void bounds_update(struct bounds *bounds, struct tracks *tracks, const struct step *step);

/* Call this once the step's shields are settled, since the caps depend on them. */
void bounds_note_shields(struct tracks *tracks, const struct step *step);

/* All of swap, or the part that may be used before systemd-oomd kills for it. */
double bounds_usable_swap_bytes(const struct step *step);

/* How much more may be swapped out before systemd would refuse to hibernate. */
double bounds_hibernation_swap_bytes(const struct step *step);

/* The most that may be asked of memory.reclaim for anonymous pages; 0 if it must not be tried. */
double bounds_reclaim_bytes(const struct cgroup_bounds *bounds, const struct cgroup_sample *cgroup,
                            const struct step *step);

/* The most that a drain may ask of it: what leaves every guarantee whole. 0 if it must not be tried. */
double bounds_drain_bytes(const struct cgroup_bounds *bounds, const struct cgroup_sample *cgroup);

/* The memory.high that must stand below its memory.max for as long as a shield does; UNKNOWN for none. */
uint64_t bounds_shield_margin(const struct cgroup_bounds *bounds, const struct cgroup_sample *cgroup,
                              const struct step *step);

/* Whether reclaim in the cgroup is likely to come from its own memory limit. */
bool near_its_limit(const struct cgroup_sample *cgroup);

/* Whether its own memory.zswap.max is about to turn pages away. */
bool near_its_pool_cap(const struct cgroup_sample *cgroup);
