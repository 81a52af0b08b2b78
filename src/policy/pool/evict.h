/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The mode that sends an idle cgroup to disk while others lose time for lack of RAM. Its pages in RAM go
 * first, and then its part of the pool. The cgroup may wake after all, so the mode risks only as much of its
 * time as the others have lost.
 */

#include "policy/pool/flush.h"

struct evict {
    size_t cgroup;        /* in this step's sample */
    double short_seconds; /* for which time has been lost for lack of RAM */
    double owed_seconds;  /* lost by others, and not yet answered by an eviction */
    bool flushing;
};

struct pool;

bool evict_applies(struct pool *pool, struct tracks *tracks, const struct step *step);
void evict_act(struct pool *pool, struct tracks *tracks, struct step *step);
