/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the parts of the policy share during one step. */

#include <math.h>

#include "policy/measure/prices.h"
#include "policy/policy.h"

struct step {
    const struct config *config;
    const struct sample *sample;
    const struct prices *prices;
    const struct bounds *bounds;
    const struct worth *worth;
    struct arbiter *arbiter;
    struct flush *flush;
    struct memory *memory;
    struct zswap_sample zswap; /* the sample's, with the wants that have won so far */
    double now;                /* in seconds */
    uint64_t stock_percent;    /* the limit that the machine had before zswapd */
    uint64_t shielded_percent; /* the limit that the shields need */
    double page_bytes, total_bytes;
    double pool_bytes;
    double budget_bytes; /* what is left of write_budget */
    bool draining;       /* the pool is being written to disk, on request or to keep a promise */
    struct plan *plan;
};

// clang-format off
#define LOSS_EVIDENCE(prices) {"disk_loss_percent", 100 * (prices)->loss[FROM_DISK]}, \
    {"file_loss_percent", 100 * (prices)->ram_loss[FROM_FILE]}, {"pool_loss_percent", 100 * (prices)->loss[FROM_POOL]}
// clang-format on

/* The pool's limit in bytes, at a given max_pool_percent. */
static inline double step_limit_bytes(const struct step *step, uint64_t percent) {
    return step->total_bytes * amount(percent) / 100;
}

static inline bool step_pool_may_be_closed(const struct step *step) {
    return step->pool_bytes >= amount(sample_resume_bytes(step->sample));
}

static inline uint64_t step_percent_of(const struct step *step, double bytes) {
    return (uint64_t)CLAMP(bytes * 100 / step->total_bytes, 0, 100);
}

static inline bool step_is_above_stock(const struct step *step, double pool_bytes) {
    return step_percent_of(step, pool_bytes) > step->stock_percent;
}

/* Whether the pool is at its limit, or on its way down from there. */
static inline bool step_pool_is_full(const struct step *step) {
    return step->pool_bytes >= NEARLY_ALL * amount(sample_resume_bytes(step->sample));
}

static inline double step_pages(const struct step *step, uint64_t bytes) {
    return amount(bytes) / step->page_bytes;
}

static inline double step_increment_bytes(const struct step *step) {
    return step_limit_bytes(step, INCREMENT_PERCENT);
}

/* Whether so much RAM is worth acting for. */
static inline bool step_matters(const struct step *step, double bytes) {
    return bytes >= step_increment_bytes(step) / 2;
}

static inline bool step_has_shrinker(const struct step *step) {
    return known(step->zswap.shrinker_enabled);
}

/* Whether zswapd can have one cgroup's part of the pool written to disk, and leave its other pages alone. */
static inline bool step_can_flush(const struct step *step) {
    return step_has_shrinker(step) && step->sample->vm.reclaim_support != RECLAIM_SIZE;
}

/* The size of one batch of reclaim. A pool that holds no more counts as empty. */
static inline double step_batch_bytes(const struct step *step) {
    return BATCH_PAGES * step->page_bytes;
}

/* Counts the seconds for which a condition has held, up to `most`. A lapse takes away as much as it lasts. */
static inline void persist(double *seconds, bool holds, double most, const struct step *step) {
    double t = step->prices->seconds;

    *seconds = holds ? MIN(*seconds + recent(t), most) : MAX(*seconds - t, 0);
}

/* Whether a condition has lasted for LASTING_SECONDS. After that it counts until it has been false as long.
 */
static inline bool lasts(double *seconds, bool holds, bool had_lasted, const struct step *step) {
    persist(seconds, holds, LASTING_SECONDS, step);
    return had_lasted ? *seconds > 0 : *seconds >= LASTING_SECONDS;
}
