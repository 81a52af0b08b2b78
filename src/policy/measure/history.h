/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Who sleeps, who wakes, and what that costs. A unit's record is kept under its path, so it outlives a
 * restart of the unit.
 */

#include "policy/step.h"

#define UNITS_MAX 64

/* A unit that has woken and waited for the disk. */
struct unit {
    uint64_t key;
    unsigned wakings;
    double woke_time;
    double worth_seconds; /* what its last waking cost, or would have with every page on disk */
    double lost_seconds;  /* by others since then, for lack of RAM */
};

struct history {
    struct unit units[UNITS_MAX];
};

/* What the policy remembers of one cgroup's use of its swap. */
struct use {
    double spared_time; /* until when its last waking makes an eviction too dear */

    /* Since it last slept. */
    bool woke, counted;
    double swapped_pages; /* the most that it had in swap */
    double pages, disk_pages;

    uint64_t key;
    struct unit *unit; /* may since have gone to another key */
};

struct track;
struct tracks;

void history_update(struct history *history, struct tracks *tracks, const struct step *step);

/* NULL if it has no record. */
const struct unit *use_record(const struct use *use);

/* Whether its pages should stay off the disk for its next waking. Gives the reason either way. */
bool use_earns_pool(const struct track *track, const struct step *step, enum reason *ret_reason);
