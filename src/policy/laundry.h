/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "policy/budget.h"

/* From this file loss on, the gain outweighs whatever laundering takes from other users of the disk. */
#define SHORTFALL_LOSS 0.25

/* Laundering: writing idle pages from the pool to disk, because their RAM is wanted. */
struct laundry {
    bool starved; /* the page cache needs the pool's RAM more than the pool does */
    bool earning; /* the pool has lately saved more time than it has cost the page cache */
    bool running, was_running;
    enum reason reason;  /* for starting, or for stopping */
    double budget_bytes; /* what is left of write_budget */

    double credit_seconds;
    double starved_seconds;
    double squeezed_loss; /* seconds lost to compression since laundering was last tried */
    double disk_in_before;
    double retry_time;
    double wait_seconds;
    struct budget budget;
};

/* Decides whether to launder. It writes nothing: the pool's limit and the shrinker follow from it. */
void laundry_update(struct laundry *laundry, const struct step *step);
