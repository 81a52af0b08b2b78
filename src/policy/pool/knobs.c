/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/knobs.h"

/* The RAM between a stock pool's limit and its threshold. */
#define STOCK_BAND_PERCENT 2

/* A sweep of cold memory needs the shrinker off, and pauses for up to this long between its steps. */
#define SWEEP_PAUSE_SECONDS 120

struct wish {
    uint64_t limit;
    enum reason limit_reason;
    bool shrinker;
    enum reason shrinker_reason;
    enum {
        NO_RECLAIM,
        EVICTION,
        FLUSH,
        CHILL
    } reclaim;
};

static void wish_limit(struct wish *wish, uint64_t percent, enum reason reason) {
    wish->limit = percent;
    wish->limit_reason = reason;
}

/* A pool that has given up half of its room earns it afresh, so that no burst of idle pages inherits it. */
static void return_to_stock(struct wish *wish, const struct step *step) {
    uint64_t used = step_percent_of(step, step->pool_bytes);

    if (wish->limit < step->stock_percent)
        wish_limit(wish, step->stock_percent, REASON_STOCK);
    else if (used < wish->limit / 2)
        wish_limit(wish, MAX(step->stock_percent, used + used / 2), REASON_STOCK);
}

/* So that the pool stays open, and pressure finds room in it. */
static void make_room(struct wish *wish, double bytes, enum reason reason, const struct step *step) {
    uint64_t needed =
        step_percent_of(step, (step->pool_bytes + bytes + step_stride_bytes(step)) / NEARLY_ALL) + 1;

    if (wish->limit < needed)
        wish_limit(wish, needed + STRIDE_PERCENT, reason);
}

/*
 * A program that cannot swap may take all free RAM between two samples. Only the shrinker can then get RAM
 * out of a pool that nobody uses, so it stands by for as long as such a pool is larger than it would be on
 * stock.
 */
static bool needs_standby(struct course *course, const struct shielded *shielded, const struct step *step) {
    const struct prices *p = step->prices;

    if (course->mode == MODE_COLD)
        course->resting_time = step->now + SWEEP_PAUSE_SECONDS;
    else if (p->seconds == 0 || (course->mode != MODE_QUIET &&
                                 p->pages[FROM_POOL] * p->disk_page_cost >= SLIGHT_LOSS * p->seconds))
        course->resting_time = MAX(course->resting_time, step->now + LINGER_SECONDS);
    return step->now >= course->resting_time && may_steer(step, KNOB_MAX_POOL_PERCENT) &&
           step_is_above_stock(step, step->pool_bytes - shielded->pool_bytes -
                                         (course->standing_by ? 0 : step_stride_bytes(step)));
}

static struct wish follow_mode(struct course *course, struct reclaim *reclaim, struct step *step) {
    uint64_t limit = step->zswap.max_pool_percent, used = step_percent_of(step, step->pool_bytes);
    struct wish wish = {.limit = limit,
                        .limit_reason = REASON_BOUNDS,
                        .shrinker_reason = step->budget_bytes > 0 ? REASON_KEEP_POOL : REASON_BUDGET_SPENT};

    return_to_stock(&wish, step);
    switch (course->mode) {
    case MODE_GROW:
        /* Half in advance: the pages that earn the rest must find room. */
        if (step_pool_is_full(step) && course->earned_bytes >= step_stride_bytes(step) / 2) {
            course->earned_bytes -= step_stride_bytes(step);
            wish_limit(&wish, limit + STRIDE_PERCENT, REASON_POOL_HOT);
        }
        break;
    case MODE_SHRINK:
        /* By steps, since the kernel's writeback to a lower limit cannot be stopped. */
        if (used < limit)
            wish_limit(&wish, MAX(step->stock_percent, MIN(used, difference(limit, STRIDE_PERCENT))),
                       REASON_POOL_COLD);
        break;
    case MODE_EVICT:
        wish.shrinker = reclaim_reckon(reclaim, &step->sample->cgroups[course->cgroup], step);
        wish.shrinker_reason = wish.shrinker ? REASON_IDLE_MEMORY : wish.shrinker_reason;
        wish.reclaim = EVICTION;
        break;
    case MODE_TRIM:
        wish.shrinker = course->trim.writing;
        wish.shrinker_reason = REASON_SQUEEZED;
        wish.reclaim = wish.shrinker ? FLUSH : NO_RECLAIM;
        break;
    case MODE_COLD:
        wish.shrinker = course->chill.bytes == 0;
        wish.shrinker_reason = wish.shrinker ? REASON_COLD_FOR_HOURS : wish.shrinker_reason;
        wish.reclaim = wish.shrinker ? FLUSH : CHILL;
        make_room(&wish, course->chill.bytes, REASON_COLD, step);
        break;
    default:
        break;
    }
    return wish;
}

static void set_limit(struct wish *wish, const struct shielded *shielded, struct step *step) {
    const struct prices *p = step->prices;
    uint64_t limit = step->zswap.max_pool_percent;
    uint64_t needed = guard_needed_percent(shielded, step);

    if (wish->limit < needed)
        wish_limit(wish, limit < needed ? needed + STRIDE_PERCENT : limit, REASON_SHIELD_ROOM);
    if (step->bounds->needs_open_pool)
        make_room(wish, 0, REASON_SHIELD_ROOM, step);
    want(step, (struct want){KNOB_MAX_POOL_PERCENT, .number = wish->limit, .priority = PRIORITY_SPEED,
                             .reason = wish->limit_reason,
                             .evidence = EVIDENCE(
                                 {"pool_bytes", step->pool_bytes}, {"ratio", p->ratio > 0 ? p->ratio : NAN},
                                 {"pool_in_pages_per_second", p->in[FROM_POOL]}, LOSS_EVIDENCE(p))});
}

/*
 * A full pool stays closed until writeback has brought it down to the threshold, and meanwhile the newest
 * pages go to disk. So a large pool gets no wider a band than a stock one has.
 */
static void set_threshold(struct step *step) {
    uint64_t limit = MAX(step->zswap.max_pool_percent, STOCK_PERCENT);
    uint64_t wanted = 100 - 100 * STOCK_BAND_PERCENT / MIN(limit, 100),
             now = step->zswap.accept_threshold_percent;

    if (MAX(wanted, now) - MIN(wanted, now) >= STRIDE_PERCENT)
        want(step, (struct want){KNOB_ACCEPT_THRESHOLD_PERCENT, .number = wanted, .priority = PRIORITY_SPEED,
                                 .reason = REASON_BAND,
                                 .evidence = EVIDENCE(
                                     {"limit_bytes", step_limit_bytes(step, step->zswap.max_pool_percent)})});
}

/* The machine's own threshold is taken to suit its own limit. A drain's limit is too brief to follow. */
static bool threshold_follows(uint64_t unsteered_limit, const struct step *step) {
    enum priority priority = step->arbiter->priorities[KNOB_MAX_POOL_PERCENT];
    uint64_t limit = step->zswap.max_pool_percent;

    return priority != PRIORITY_PROMISE &&
           (priority == PRIORITY_CONFIG || limit != step->stock_percent || limit != unsteered_limit);
}

void knobs_steer(struct course *course, struct reclaim *reclaim, struct tracks *tracks,
                 const struct shielded *shielded, struct step *step) {
    uint64_t limit = step->zswap.max_pool_percent;
    struct wish wish = follow_mode(course, reclaim, step);

    /* A reclaim of zswapd's own needs the shrinker as it has set it. */
    course->standing_by = needs_standby(course, shielded, step) && step->budget_bytes > 0 &&
                          wish.reclaim == NO_RECLAIM && course->mode != MODE_TRIM;
    if (course->standing_by) {
        wish.shrinker = true;
        wish.shrinker_reason = REASON_STANDBY;
    }
    if (step->plan->activity != ACTIVITY_INACTIVE)
        set_limit(&wish, shielded, step);
    if (threshold_follows(limit, step))
        set_threshold(step);

    /* Left on, the shrinker writes a sleeping service to disk for any passing batch job. */
    if (course->mode != MODE_QUIET || course->shrinking || wish.shrinker)
        want(step, (struct want){
                       KNOB_SHRINKER_ENABLED, .number = wish.shrinker, .priority = PRIORITY_SPEED,
                       .reason = wish.shrinker_reason,
                       .evidence = EVIDENCE({"pool_bytes", step->pool_bytes}, LOSS_EVIDENCE(step->prices))});
    course->shrinking = wish.shrinker;
    reclaim->shrinking &= wish.reclaim == EVICTION;

    if (wish.reclaim == EVICTION)
        reclaim_evict(reclaim, tracks, course->cgroup, step);
    else if (wish.reclaim == FLUSH)
        reclaim_flush(tracks, course->cgroup, wish.shrinker_reason, step);
    else if (wish.reclaim == CHILL)
        reclaim_cold(tracks, course->cgroup, course->chill.bytes, step);
}
