/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "policy/budget.h"

/* Refaults of code during a burst cost up to 2% of the time; a starved reader lost 25 to 75%. */
#define STARVED_LOSS 0.05

/* From this file loss on, laundering goes before other users of the disk. A fast disk's starved reader lost
 * 22%. */
#define SHORTFALL_LOSS 0.2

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

/*
 * Decides whether to launder. It writes nothing: the pool's limit and the shrinker follow from it. What went
 * to disk since the last step is billed to write_budget if it was laundering, or making room.
 */
void laundry_update(struct laundry *laundry, const struct step *step, bool made_room);
