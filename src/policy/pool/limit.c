/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/mode.h"

static void want_limit(uint64_t percent, enum reason reason, struct step *step) {
    const struct prices *p = step->prices;

    if (step->plan->activity == ACTIVITY_INACTIVE)
        return;
    /* The limit is never lowered below what the shielded cgroups need. */
    percent = MAX(percent, MIN(step->zswap.max_pool_percent, step->shielded_percent));
    want(step,
         (struct want){
             KNOB_MAX_POOL_PERCENT, .number = percent, .priority = PRIORITY_SPEED, .reason = reason,
             .evidence = EVIDENCE({"pool_bytes", step->pool_bytes}, {"ratio", p->ratio > 0 ? p->ratio : NAN},
                                  {"pool_in_pages_per_second", p->in[FROM_POOL]}, LOSS_EVIDENCE(p))});
}

/* Room that the pool has left for good is taken back, so that no burst of idle pages inherits it. */
void limit_return_to_stock(struct step *step) {
    uint64_t limit = step->zswap.max_pool_percent, used = step_percent_of(step, step->pool_bytes);

    if (limit < step->stock_percent)
        want_limit(step->stock_percent, REASON_STOCK, step);
    else if (used < limit / 2)
        want_limit(MAX(step->stock_percent, used + used / 2), REASON_STOCK, step);
    else
        want_limit(limit, REASON_BOUNDS, step);
}

/* The limit at which the pool would still have an increment of room above its threshold. */
static uint64_t open_percent(double bytes, const struct step *step) {
    return step_percent_of(step, (step->pool_bytes + bytes + step_increment_bytes(step)) / NEARLY_ALL) + 1;
}

void limit_make_room(double bytes, enum reason reason, struct step *step) {
    if (step->zswap.max_pool_percent < open_percent(bytes, step))
        want_limit(open_percent(bytes, step) + INCREMENT_PERCENT, reason, step);
}

/*
 * A full pool stays closed until writeback has brought it down to the threshold, and meanwhile the newest
 * pages go to disk. So a large pool gets no wider a band than a stock one has.
 */
static void want_threshold(struct step *step) {
    uint64_t limit = CLAMP(step->zswap.max_pool_percent, STOCK_PERCENT, 100);
    uint64_t wanted = 100 - (100 - STOCK_THRESHOLD_PERCENT) * STOCK_PERCENT / limit;
    uint64_t now = step->zswap.accept_threshold_percent;

    if (MAX(wanted, now) - MIN(wanted, now) >= INCREMENT_PERCENT)
        want(step, (struct want){KNOB_ACCEPT_THRESHOLD_PERCENT, .number = wanted, .priority = PRIORITY_SPEED,
                                 .reason = REASON_BAND,
                                 .evidence = EVIDENCE(
                                     {"limit_bytes", step_limit_bytes(step, step->zswap.max_pool_percent)})});
}

void limit_settle(uint64_t unsteered_percent, struct step *step) {
    if (step->zswap.max_pool_percent < step->shielded_percent)
        want_limit(step->shielded_percent + INCREMENT_PERCENT, REASON_SHIELD_ROOM, step);
    if (step->bounds->needs_open_pool)
        limit_make_room(0, REASON_SHIELD_ROOM, step);

    /* The machine's own threshold is taken to suit its own limit. A drain's limit is too brief to follow. */
    uint64_t limit = step->zswap.max_pool_percent;
    enum priority priority = step->arbiter->priorities[KNOB_MAX_POOL_PERCENT];
    if (priority != PRIORITY_PROMISE &&
        (priority == PRIORITY_CONFIG || limit != step->stock_percent || limit != unsteered_percent))
        want_threshold(step);
}

/* A higher limit takes no RAM until pages are stored. So the limit stays ahead, and the pool never closes. */
bool grow_applies(_unused_ struct pool *pool, _unused_ struct tracks *tracks, const struct step *step) {
    return may_steer(step, KNOB_MAX_POOL_PERCENT) && worth_favours_pool(step) &&
           step->zswap.max_pool_percent < step->bounds->ceiling_percent &&
           step->zswap.max_pool_percent <= open_percent(step->prices->pooled_bytes, step) + INCREMENT_PERCENT;
}

void grow_act(_unused_ struct pool *pool, _unused_ struct tracks *tracks, struct step *step) {
    limit_make_room(step->prices->pooled_bytes, REASON_POOL_HOT, step);
}

bool shrink_applies(struct pool *pool, _unused_ struct tracks *tracks, const struct step *step) {
    bool starving = step_is_above_stock(step, step->pool_bytes) &&
                    worth_favours_cache(step, MAX(step->worth->pool, step->worth->more_pool));

    return lasts(&pool->starving_seconds, starving, false, step) && may_steer(step, KNOB_MAX_POOL_PERCENT);
}

/* The kernel's writeback to a lower limit cannot be stopped, so each increment waits for the pool. */
void shrink_act(_unused_ struct pool *pool, _unused_ struct tracks *tracks, struct step *step) {
    uint64_t limit = step->zswap.max_pool_percent, used = step_percent_of(step, step->pool_bytes);

    if (used < limit)
        want_limit(MAX(step->stock_percent, MIN(used, difference(limit, INCREMENT_PERCENT))),
                   REASON_POOL_COLD, step);
}
