/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the parts of the policy share during one step. */

#include <math.h>

#include "policy/measure/prices.h"
#include "policy/policy.h"

/* The kernel's default max_pool_percent. */
#define STOCK_PERCENT 20

/* A loss that nobody would notice, and one that is worth acting on. */
#define SLIGHT_LOSS 0.01
#define NOTABLE_LOSS 0.05

/* A shorter wait is not felt. */
#define FELT_SECONDS 1

/* One step of the limit, and the most that a reclaim frees ahead of need: just over stock's band. */
#define STRIDE_PERCENT 3

/* Counters are not read at one instant, and levels hover below their limits, so this is taken for all. */
#define NEARLY_ALL 0.9
#define MOST 0.5

/* Swapping or reclaim that has paused for this long is over. */
#define LINGER_SECONDS 5

/* Longer than the gaps in any one piece of work, and than the time between two readings of a cgroup. */
#define ASLEEP_SECONDS 10

/* A program takes most of its memory this soon after it starts, or after it last grew. */
#define STIRRING_SECONDS 60

/* The kernel reclaims this many pages at a time. */
#define BATCH_PAGES 64

/* Reclaim needs a few batches of pages to work with, and a huge page is 2 MiB. */
#define RECLAIM_SLACK_BYTES (4.0 * MIB)

/* Long enough for the part of a flush that frees no pool: dropping page cache, and the shrinker's first pass.
 */
#define STUCK_SECONDS 15

struct step {
    const struct config *config;
    const struct sample *sample;
    const struct prices *prices;
    const struct bounds *bounds;
    struct arbiter *arbiter;
    struct zswap_sample zswap; /* the sample's, with the wants that have won so far */
    double now;                /* in seconds */
    uint64_t stock_percent;    /* the limit that the machine had before zswapd */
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

static inline double step_stride_bytes(const struct step *step) {
    return step_limit_bytes(step, STRIDE_PERCENT);
}

/* Whether so much RAM is worth acting for. */
static inline bool step_matters(const struct step *step, double bytes) {
    return bytes >= step_stride_bytes(step) / 2;
}

static inline bool step_has_shrinker(const struct step *step) {
    return known(step->zswap.shrinker_enabled);
}

/* Whether zswapd can have one cgroup's part of the pool written to disk, and leave its other pages alone. */
static inline bool step_can_flush(const struct step *step) {
    return step_has_shrinker(step) && step->sample->vm.reclaim_support != RECLAIM_SIZE;
}

/* So little is left of a pool that it is not worth a cgroup's page cache to write that back. */
static inline double step_crumb_bytes(const struct step *step) {
    return BATCH_PAGES * step->page_bytes;
}

struct progress {
    double least_bytes, time;
};

/* Whether a flush has stopped bringing a figure down. */
static inline bool is_stuck(struct progress *progress, double bytes, const struct step *step) {
    if (progress->time == 0 || bytes < progress->least_bytes)
        *progress = (struct progress){bytes, step->now};
    return step->now - progress->time >= STUCK_SECONDS;
}

/* Counts the seconds for which a condition has held, up to `most`; a lapse takes away as much. */
static inline void persist(double *seconds, bool holds, double most, const struct step *step) {
    double t = step->prices->seconds;

    *seconds = holds ? MIN(*seconds + recent(t), most) : MAX(*seconds - t, 0);
}
