/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/mode.h"

static bool cold_applies(struct pool *pool, struct tracks *tracks, const struct step *step) {
    pool->cold = cold_choose(tracks, step);
    return pool->cold.bytes > 0;
}

static void cold_act(struct pool *pool, struct tracks *tracks, struct step *step) {
    tracks->items[pool->cold.cgroup].watched = true;
    limit_make_room(pool->cold.bytes, REASON_COLD, step);
    cold_reclaim(tracks, pool->cold, step);
}

/* drain.c has acted already, since the shields must know of it. */
static bool drain_applies(_unused_ struct pool *pool, _unused_ struct tracks *tracks,
                          const struct step *step) {
    return step->draining;
}

static bool quiet_applies(_unused_ struct pool *pool, _unused_ struct tracks *tracks,
                          const struct step *step) {
    return step->plan->activity != ACTIVITY_ACTIVE;
}

/* The load has ended, so what was learned of it no longer holds. */
static void quiet_act(struct pool *pool, _unused_ struct tracks *tracks, _unused_ struct step *step) {
    pool->trim = (struct trim){0};
    pool->evict.short_seconds = pool->starving_seconds = 0;
}

static const struct row {
    enum mode mode;
    bool writes; /* it sends pages to disk, so it needs some of write_budget */
    const char *name, *text;
    bool (*applies)(struct pool *pool, struct tracks *tracks, const struct step *step); /* NULL is always */
    void (*act)(struct pool *pool, struct tracks *tracks, struct step *step);
} rows[MODE_COUNT] = {
    {MODE_RESTORE, false, "restore", "bringing back what a shortage pushed out, now that RAM is free",
     restore_applies, restore_act},
    {MODE_COLD, false, "cold",
     "moving memory that is not being used out of the way, before there is pressure", cold_applies, cold_act},
    {MODE_DRAIN, false, "drain",
     "writing the pool to disk, on request, for hibernation, or because it has taken too much room",
     drain_applies, NULL},
    {MODE_QUIET, false, "quiet", "nothing is being swapped", quiet_applies, quiet_act},
    {MODE_EVICT, true, "evict", "sending an idle cgroup to disk, for others that wait for RAM", evict_applies,
     evict_act},
    {MODE_SHRINK, true, "shrink", "giving RAM back from the pool to the page cache", shrink_applies,
     shrink_act},
    {MODE_TRIM, true, "trim", "writing back the oldest pages in the pool, to see whether they are idle",
     trim_applies, trim_act},
    {MODE_GROW, false, "grow", "making room in the pool for pages in use that would go to disk", grow_applies,
     grow_act},
    {MODE_STEADY, false, "steady", "no change would save time", NULL, NULL},
};

static const struct row *row_of(enum mode mode) {
    const struct row *row = rows;

    while (row->mode != mode)
        row++;
    return row;
}

const char *mode_name(enum mode mode) {
    return row_of(mode)->name;
}

const char *mode_text(enum mode mode) {
    return row_of(mode)->text;
}

static const struct row *choose(struct pool *pool, struct tracks *tracks, const struct step *step) {
    const struct row *row = rows;

    while (row->applies && ((row->writes && step->budget_bytes <= 0) || !row->applies(pool, tracks, step)))
        row++;
    return row;
}

/*
 * A program that cannot swap may take all free RAM between two samples. Only the shrinker can then get RAM
 * out of a pool that nobody uses. So it stands by for as long as such a pool is larger than it would be on
 * stock.
 */
static bool needs_standby(struct pool *pool, double shielded_bytes, const struct step *step) {
    const struct prices *p = step->prices;
    bool in_use =
        pool->mode != MODE_QUIET && p->pages[FROM_POOL] * p->disk_page_cost >= SLIGHT_LOSS * p->seconds;

    if (pool->mode == MODE_COLD)
        pool->resting_time = step->now + 2 * USE_SECONDS;
    else if (p->seconds == 0 || in_use)
        pool->resting_time = MAX(pool->resting_time, step->now + LINGER_SECONDS);
    return step->now >= pool->resting_time && step->budget_bytes > 0 &&
           may_steer(step, KNOB_MAX_POOL_PERCENT) &&
           step_is_above_stock(step, step->pool_bytes - shielded_bytes -
                                         (pool->standing_by ? 0 : step_increment_bytes(step)));
}

/*
 * The shrinker is as the machine has it, unless there is a reason. It does not know the disk's price, so it
 * is off while the pool is worth its RAM. It is also off while cold pages are put there on purpose.
 */
static void steer_shrinker(struct pool *pool, double shielded_bytes, struct step *step) {
    bool own = (step->sample->zswap.shrinker_enabled == 1) !=
               sample_has_changed(step->sample, KNOB_SHRINKER_ENABLED);

    if (lasts(&pool->valued_seconds, worth_favours_pool(step), false, step) || pool->mode == MODE_COLD)
        pool->valued_until = step->now + 2 * USE_SECONDS;
    pool->standing_by = needs_standby(pool, shielded_bytes, step);

    if (pool->standing_by)
        want_shrinker(step, true, PRIORITY_SPEED, REASON_STANDBY);
    else if (!own || step->now < pool->valued_until)
        want_shrinker(step, false, PRIORITY_SPEED,
                      step->budget_bytes > 0 ? REASON_KEEP_POOL : REASON_BUDGET_SPENT);
    else
        want_shrinker(step, true, PRIORITY_SPEED, REASON_OWN_SETTING);
}

void pool_steer(struct pool *pool, struct tracks *tracks, double shielded_bytes, struct step *step) {
    uint64_t unsteered_percent = step->zswap.max_pool_percent;
    const struct row *row = choose(pool, tracks, step);

    pool->mode = row->mode;
    for (size_t i = 0; i < tracks->n; i++)
        tracks->items[i].evicted = false;

    /* Of two wants for one knob the later wins, so the mode's come after these. */
    limit_return_to_stock(step);
    steer_shrinker(pool, shielded_bytes, step);
    if (row->act)
        row->act(pool, tracks, step);
    limit_settle(unsteered_percent, step);
}
