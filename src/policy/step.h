/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the parts of the policy share during one step, and how they add decisions to its plan. */

#include <math.h>

#include "policy/cost.h"
#include "policy/policy.h"

/* The kernel's default max_pool_percent. */
#define STOCK_PERCENT 20

struct step {
    const struct config *config;
    const struct sample *sample;
    const struct costs *costs;
    const struct bounds *bounds;
    uint64_t borrowed_knobs;   /* bit (1 << knob): a drain has it, so nothing else sets it */
    struct zswap_sample zswap; /* the sample's, as it will be after the decisions so far */
    double now;                /* in seconds */
    double total_bytes;
    double pool_bytes;
    struct plan *plan;
};

/* A list of {"name", value} pairs. One whose value is NAN is not known, and is left out. */
#define EVIDENCE(...) ((const struct evidence[EVIDENCE_MAX]){__VA_ARGS__})
#define NO_EVIDENCE EVIDENCE({0})

/* Whether the kernel has this parameter, and both its administrator and the config leave it to the policy. */
bool step_steers(const struct step *step, enum knob knob);

/* The same, but a value that the config fixes may be set aside for a while. */
bool step_may_borrow(const struct step *step, enum knob knob);

/* These do nothing if the parameter has that value, is missing, held or borrowed. */
void step_set_number(struct step *step, enum knob knob, uint64_t value, enum reason reason,
                     const struct evidence *evidence);
void step_set_name(struct step *step, enum knob knob, const char *name);

struct loan {
    bool out;
    uint64_t before;
};

/* Holds a parameter at a value; with UNKNOWN, puts back what it was before. */
void step_borrow(struct step *step, struct loan *loan, enum knob knob, uint64_t value, enum reason reason);

/* These two give false if the plan is full. */
bool step_set_cap(struct step *step, size_t cgroup, enum cap cap, uint64_t from, uint64_t to,
                  enum reason reason, const struct evidence *evidence);
bool step_set_writeback(struct step *step, size_t cgroup, bool on, enum reason reason,
                        const struct evidence *evidence);
struct decision *step_reclaim(struct step *step, size_t cgroup, uint64_t bytes, enum reason reason,
                              const struct evidence *evidence);

/* The pool's limit in bytes, at a given max_pool_percent. */
static inline double step_limit_bytes(const struct step *step, uint64_t percent) {
    return step->total_bytes * (double)or_zero(percent) / 100;
}

static inline bool step_pool_may_be_closed(const struct step *step) {
    return step->pool_bytes >= (double)or_zero(sample_resume_bytes(step->sample));
}

static inline uint64_t step_percent_of(const struct step *step, double bytes) {
    return (uint64_t)CLAMP(bytes * 100 / step->total_bytes, 0, 100);
}

/* Counts, up to 6, the seconds for which a condition has held, by its weight; a lapse costs twice its length.
 */
static inline void persist(double *seconds, double weight, const struct step *step) {
    double t = MIN(step->costs->seconds, MAX(2, (double)step->config->interval_usec / USEC_PER_SEC));

    *seconds = weight > 0 ? MIN(*seconds + weight * t, 6) : MAX(*seconds - 2 * step->costs->seconds, 0);
}
