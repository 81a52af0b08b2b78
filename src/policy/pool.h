/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "policy/guard.h"
#include "policy/laundry.h"

struct pool {
    bool displaced;          /* the last pages to be swapped made way for the page cache */
    bool yielding;           /* the pool is held at its size, for the sake of the page cache */
    bool overflow_returns;   /* what goes to disk is in use */
    double wanted;           /* signs that programs want the pool again; at 1 it is no longer displaced */
    double least_file_bytes; /* since the last such sign */
    double cut_time;
    double overflow_seconds; /* for which a full pool has been sending pages in use to disk */
};

/* Decides max_pool_percent. */
void pool_steer(struct pool *pool, struct step *step, const struct laundry *laundry, bool draining,
                const struct shields *shields);

/* Whether the pool is at its limit, or will be soon. */
bool pool_filling(const struct step *step);
