/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Turns what the policy measures into tallies. Like the policy, it opens no file and reads no clock.
 *
 * A shortage begins when pages are swapped out, when time is lost or when the kernel kills. It ends after a
 * minute with none of that. One in which little moved and nobody waited is forgotten.
 */

#include "policy/policy.h"
#include "record/tally.h"

struct observer {
    struct tally open;     /* since the last one was taken */
    struct tally shortage; /* the parts of the present shortage that have been taken */
    bool has_sure_cause;   /* some cgroup has been seen to grow during it */
    double in_bytes;       /* that have come back from swap during it */
    double file_bytes;     /* that have been read again during it */
    double least_used_bytes;
    double ram_bytes;
    uint64_t kills, written_back_pages; /* the kernel's counters, at the last sample */
};

void observer_init(struct observer *observer);

/* Call it after each step of the policy. */
void observer_step(struct observer *observer, const struct policy *policy, const struct plan *plan,
                   const struct sample *sample, bool dry_run);

/* Whether the open tally should be taken: a shortage is over, or there are some minutes of news. */
bool observer_is_due(const struct observer *observer);
bool observer_shortage_is_over(const struct observer *observer);

/* Gives the open tally, without a shortage that is too slight to tell of. */
void observer_peek(const struct observer *observer, struct tally *ret);

/* The same, and it begins the next. A shortage goes on in that, unless `ends` says otherwise. */
void observer_take(struct observer *observer, bool ends, struct tally *ret);
