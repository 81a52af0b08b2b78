/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Gathers reclaims, which come several to a second, into episodes: one for a cgroup and a reason, until a
 * pause. */

#include "report/snapshot.h"

#define EPISODES_MAX 8

struct episode {
    struct history_entry entry; /* its first request */
    uint64_t id, bytes, last_usec;
};

struct episodes {
    size_t n;
    struct episode items[EPISODES_MAX]; /* the latest last */
};

/* There must be room, which episodes_take_ended() makes. */
void episodes_note(struct episodes *episodes, const struct history_entry *request, uint64_t id);

/* Adds freed bytes to the latest episode. */
void episodes_add(struct episodes *episodes, uint64_t bytes);

/* Gives the time at which the next episode ends, or UNKNOWN if none is open. */
uint64_t episodes_next_end(const struct episodes *episodes);

/* Gives one that is over, with its total as the decision's value. At a time of UNKNOWN all are. */
bool episodes_take_ended(struct episodes *episodes, uint64_t time_usec, bool latest_runs,
                         struct history_entry *ret);
