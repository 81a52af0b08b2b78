/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * write_budget. The kernel does not say why a page went to disk. So all that is written counts while zswapd
 * has a job running, has turned the shrinker on, or has cut the limit below the pool's size. A drain that
 * someone has asked for does not count.
 */

#include "policy/step.h"

/* The account keeps one hour more than a day, so that no stretch of 24 hours can overspend. */
#define BUDGET_HOURS 25

struct budget {
    bool reclaiming, cutting;
    bool billing; /* what is written until the next sample */
    uint64_t hour;
    double written_bytes[BUDGET_HOURS];
};

/* Bills what was written since the last sample, and returns what is left. */
double budget_spend(struct budget *budget, const struct step *step);

/* Notes what the step's plan will have written. */
void budget_follow(struct budget *budget, const struct step *step, bool has_job, bool shrinking);
