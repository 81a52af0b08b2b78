/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/budget.h"

double budget_spend(struct budget *budget, const struct step *step) {
    uint64_t hour = step->sample->time_usec / USEC_PER_HOUR;
    double left = (double)step->config->write_budget_bytes;

    for (uint64_t i = MIN(difference(hour, budget->hour), BUDGET_HOURS); i > 0; i--)
        budget->written_bytes[(budget->hour + i) % BUDGET_HOURS] = 0;
    budget->hour = hour;
    if (budget->billing)
        budget->written_bytes[hour % BUDGET_HOURS] += step->prices->written_pages * step->page_bytes;

    for (size_t i = 0; i < BUDGET_HOURS; i++)
        left -= budget->written_bytes[i];
    return MAX(left, 0);
}

void budget_follow(struct budget *budget, const struct step *step, bool has_job, bool shrinking) {
    uint64_t limit = step->zswap.max_pool_percent;

    budget->reclaiming = has_job || (budget->reclaiming && step->sample->reclaimer.busy == 1);
    budget->cutting = (budget->cutting || limit < step->sample->zswap.max_pool_percent) &&
                      step->pool_bytes > step_limit_bytes(step, limit);
    budget->billing =
        (budget->reclaiming || budget->cutting || shrinking) && step->sample->drain.kind == DRAIN_NONE;
}
