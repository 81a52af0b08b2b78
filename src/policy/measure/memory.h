/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the policy has learned that is worth keeping from one run to the next. It is plain data. */

#include "host/sample.h"

#define UNITS_MAX 64

/* Times are on the samples' clock, and are negative for what happened before the boot. */
struct unit {
    uint64_t key;      /* 0 if the place is free */
    double noted_time; /* when something was last learned of it */

    /* Its wakings are counted from the first in which it waited for the disk. */
    unsigned wakings;
    double woke_time;
    double worth_seconds; /* what its last waking cost, or would have with every page on disk */
    double lost_seconds;  /* by others since then, for lack of RAM */

    bool serves; /* it has waited for the disk while it answered requests */

    unsigned used_restores;
    int credit; /* 1 after a restore that it used, and one less after each that it did not */
};

/* A price holds only for what it was measured on. */
struct known_price {
    uint64_t key; /* of the swap devices, or of the compressor; 0 if there is no price */
    double seconds;
};

struct memory {
    struct unit units[UNITS_MAX];
    struct known_price disk, pool;
};

/* The key stays the same from one launch of a unit to the next. It is never 0. */
uint64_t memory_key(const struct cgroup_sample *cgroup);

/* Returns the record with this key, or else a free place, or else the record that is oldest. */
struct unit *memory_find(struct memory *memory, uint64_t key);

struct prices;

/* A known price stands in until one is measured, and then the measured one is kept. */
void memory_exchange_prices(struct memory *memory, struct prices *prices, const struct sample *sample);
