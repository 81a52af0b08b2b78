/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * A cgroup with writeback off can only swap into the pool. If zswap refuses its pages it cannot swap at all,
 * and the machine can spin in reclaim for minutes, with swap free and no OOM kill. The guard says when a
 * shield must go.
 */

#include "policy/measure/track.h"

/* The cgroups that have writeback off under the guard. */
struct shielded {
    size_t n;
    size_t weakest;         /* the one to let go first when the pool is short; NO_CGROUP if there is none */
    double pool_bytes;      /* theirs */
    double auto_pool_bytes; /* the part of it that would go first */
    double anon_bytes;
};

bool guard_memory_low(const struct step *step, const struct shielded *shielded);

/* The most of the pool that shielded cgroups may take. */
double guard_pool_room_bytes(const struct step *step);

/* Gives the smallest limit at which the shielded cgroups leave the pool open for the others. */
uint64_t guard_needed_percent(const struct shielded *shielded, const struct step *step);

/* The cgroup whose limit forbids this one a shield, with the reason; or NO_CGROUP, with memory-max. */
size_t guard_limiter(const struct track *track, enum reason *ret_reason);

/* Returns true, with the reason, if this shielded cgroup must get its writeback again. */
bool guard_trips(struct track *track, size_t cgroup, const struct step *step, const struct shielded *shielded,
                 enum reason *ret_reason);
