/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The cgroups that the daemon has any business with, sorted by id. */

#include "base/knob.h"
#include "zswapd/keeper/writeback-file.h"

#define CLAIMS_MAX 4096

struct cap_claim {
    bool ours; /* it is in the undo log; the rest holds only then */
    int watch; /* for its manager's rewrites */
    uint64_t since_usec, manager_usec;
};

struct claim {
    uint64_t id;
    bool ours;           /* the 0 is ours, and is in the undo log */
    bool taken;          /* someone else chose its writeback */
    uint64_t retry_usec; /* hands off until then */
    bool listed;         /* in the last sample */
    bool touched;        /* its file has changed since the last sample */
    bool watched;        /* the host reads it at every sample */

    /* Its caps. */
    uint8_t taken_caps; /* bit (1 << cap): someone else set it */
    bool capped;        /* some cap is ours */
    struct cap_claim caps[CAP_COUNT];
    uint64_t caps_retry_usec;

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
