/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Who sleeps, who wakes, and what that costs. A unit's record outlives its cgroup: memory.h has it. */

#include "policy/step.h"

/* What the policy remembers of one cgroup's use of its swap. */
struct use {
    double spared_time; /* until when its last waking makes an eviction too dear */

    /* These are reset when the cgroup falls asleep. */
    bool woke, counted;
    double swapped_pages; /* the most that it had in swap */
    double pages, disk_pages;

    double served_seconds; /* that it has waited for the disk while it answered requests */
    bool outweighed;       /* another cgroup has clearly more memory, and so is the one to go to disk */

    uint64_t key;      /* 0 until it is worked out */
    struct unit *unit; /* may since have gone to another key */
};

struct track;
struct tracks;

void history_update(struct tracks *tracks, const struct step *step);

/* Returns NULL if nothing is remembered of the cgroup's unit. */
const struct unit *use_record(const struct use *use);

/* This also returns NULL if the unit has never waited for the disk on waking. */
const struct unit *use_wakings(const struct use *use);

/* Returns its record to be written to. A new one takes the place of the oldest. */
struct unit *use_make_record(struct use *use, const struct step *step);

/* Whether its pages should stay off the disk, for its requests or for its next waking. Gives the reason
 * either way. */
bool use_earns_pool(const struct track *track, const struct step *step, enum reason *ret_reason);
