/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The cgroups that the daemon has any business with, sorted by id. */

#include "zswapd/keeper/writeback-file.h"

#define CLAIMS_MAX 4096

struct claim {
    uint64_t id;
    bool ours;           /* the 0 is ours, and is in the undo log */
    bool taken;          /* someone else chose its writeback */
    uint64_t retry_usec; /* hands off until then */
    bool listed;         /* in the last sample */
    bool touched;        /* its file has changed since the last sample */
    bool watched;        /* the host reads it at every sample */

    /* Its caps; the undo log says which are ours. */
    uint8_t taken_caps; /* bit (1 << cap): someone else set it */
    bool capped;
    int caps_watch;
    uint64_t capped_usec, caps_manager_usec, caps_retry_usec;

    /* Only while its writeback is ours. */
    struct writeback_file file; /* open, and with the keeper, if it is guarded */
    bool modified;              /* by a writer that still has the file open */
    int writeback_watch;
    int manager_watch;
    uint64_t manager_usec; /* when its manager last rewrote its settings */
};

struct claims {
    size_t n, capacity;
    struct claim *items;
};

struct claim *claims_find(const struct claims *claims, uint64_t id);

/* Finds or adds; NULL if there is no room. Adding moves the others. */
struct claim *claims_get(struct claims *claims, uint64_t id);

/* Removes those that no longer say anything. */
void claims_sweep(struct claims *claims, uint64_t time_usec);
