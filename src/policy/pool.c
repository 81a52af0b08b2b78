/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The limit costs nothing until the pool reaches it, and both mistakes are slow to undo: a page in use that
 * went to disk comes back at one request each, and so does an idle page leave the pool. So the limit opens
 * wide, in one write, when programs' own memory grows, and shuts early when it is the page cache that grows.
 */

#include "policy/pool.h"

/*
 * How far a burst may go with no sign that its pages are used again: until the pool holds one RAM's worth,
 * within these limits. A hot set beside idle ballast ran at 21,300 a second under 50% and 6,200 under 80%;
 * one that compresses 1.3 to 1 needed 54%, and ran at 7,700 under 50% and 12,400 above it.
 */
#define BURST_MIN_PERCENT 50
#define BURST_MAX_PERCENT 65

/* Where a wrong guess cannot be undone: the pool cannot be drained, or swap is too full to take it. */
#define CAREFUL_BURST_PERCENT 35
#define SWAP_NEARLY_FULL 0.9

/*
 * What idle pages may keep while the page cache grows, until files are read twice. At 20% a reader's first
 * pass lost 45 MiB of its 300, and needed over 30 s to read them again; at 5% it lost nothing.
 */
#define DISPLACED_PERCENT 10

/* While Redis loaded a file, 1.3% of RAM in refaults of that file once passed for a growing page cache. */
#define DISPLACING_RAM_SHARE 0.02

/*
 * A pool that yields is wanted again once programs have grown by this much, or their returning pages are
 * worth this much of the disk's time. With no such bounds, 70 pages opened it for 2 s.
 */
#define WANTED_RAM_SHARE 0.01
#define WANTED_SECONDS 0.25

/* A raise comes this long before the pool would be full: the longest gap between two samples. */
#define LOOKAHEAD_SECONDS 30

/* Overflow that costs this much, for this long, earns one more step. Redis's cost 6%, a hot set's 15 to 45%.
 */
#define OVERFLOW_LOSS 0.05
#define OVERFLOW_SECONDS 1.5
#define HOT_STEP_PERCENT 10

/* Ballast's pages on disk came back at half the rate of those in the pool; all-hot data gives 1. */
#define AS_HOT 0.75

/* A raise or a cut by less is not worth a write. */
#define CHANGE_MIN_PERCENT 3

/* An idle guest moved under 40 pages a second; the gentlest load, a build, 400. */
#define MOVING_PAGES_PER_SECOND 100

/* Between two cuts that follow a draining pool down: at 4 MB/s it falls a point or two in that time. */
#define CUT_SECONDS 5

bool pool_filling(const struct step *step) {
    double limit_bytes = step_limit_bytes(step, step->zswap.max_pool_percent);

    return step->pool_bytes + step->costs->growth_bytes * LOOKAHEAD_SECONDS >= 0.85 * limit_bytes;
}

static void set_limit(struct pool *pool, struct step *step, uint64_t percent, enum reason reason) {
    const struct costs *c = step->costs;

    percent = CLAMP(percent, step->config->pool_floor_percent, step->bounds->ceiling_percent);
    if (percent == step->zswap.max_pool_percent)
        return;

    pool->overflow_seconds = 0;
    step_set_number(
        step, KNOB_MAX_POOL_PERCENT, percent, reason,
        EVIDENCE({"pool_bytes", step->pool_bytes}, {"ratio", c->ratio > 0 ? c->ratio : NAN},
                 {"pool_out_pages_per_second", c->pool_out}, {"pool_in_pages_per_second", c->pool_in},
                 {"disk_loss_percent", 100 * c->disk_loss}, {"file_loss_percent", file_loss_percent(c)}));
}

static uint64_t burst_percent(const struct step *step) {
    const struct swap_sample *swap = &step->sample->swap;
    double ratio = step->costs->ratio;

    if (!kernel_can_drain(step) ||
        (double)or_zero(swap->used_bytes) > SWAP_NEARLY_FULL * (double)swap->total_bytes)
        return CAREFUL_BURST_PERCENT;
    return (uint64_t)CLAMP(ratio > 0 ? 100 / ratio : 0, BURST_MIN_PERCENT, BURST_MAX_PERCENT);
}

/* One step up; with the module, straight to the size of what comes back, if that is more. */
static uint64_t hot_percent(const struct step *step) {
    uint64_t stepped = MAX(step->zswap.max_pool_percent + HOT_STEP_PERCENT, burst_percent(step));

    return MAX(stepped, step_percent_of(step, step->costs->live_bytes));
}

/*
 * Whether what a full pool turns away is in use. If not, the disk is the place for it: beside ballast, two
 * raises for pages that were on disk already took a fifth of the RAM that the hot set had.
 */
static bool overflow_returns(const struct step *step) {
    const struct costs *c = step->costs;
    double stored_bytes = (double)or_zero(step->zswap.stored_bytes);
    double disk_bytes = (double)or_zero(sample_swapped_bytes(step->sample)) - stored_bytes;

    if (c->disk_loss < OVERFLOW_LOSS || c->disk_out < MOVING_PAGES_PER_SECOND)
        return false;
    return c->disk_in >= c->disk_out / 2 || c->disk_in * stored_bytes >= AS_HOT * c->pool_in * disk_bytes;
}

/* Whose growth pushes pages out: the page cache's, or that of programs' own memory. */
static void observe_displacement(struct pool *pool, const struct step *step) {
    const struct costs *c = step->costs;
    double file_bytes = (double)or_zero(step->sample->memory.file_bytes);
    bool unused = c->swapped_in < c->swapped_growth / 10;
    bool swapping = c->swapped_growth >= MOVING_PAGES_PER_SECOND;
    bool returning = !unused && c->swapped_in * c->disk_page_cost > MAX(OVERFLOW_LOSS, c->file_loss);
    /* A program that loads a file into its own memory grows both, and counts as a burst. */
    bool burst = swapping && c->anon_growth >= c->swapped_growth / 4;

    if (burst)
        pool->wanted += c->anon_growth * c->seconds * (double)step->sample->page_bytes /
                        (WANTED_RAM_SHARE * step->total_bytes);
    if (returning)
        pool->wanted += c->swapped_in * c->seconds * c->disk_page_cost / WANTED_SECONDS;
    if (pool->wanted >= 1)
        pool->displaced = false;

    pool->least_file_bytes = burst || returning ? file_bytes : MIN(pool->least_file_bytes, file_bytes);
    if (swapping && unused && c->file_growth >= c->swapped_growth / 5 &&
        file_bytes - pool->least_file_bytes >= DISPLACING_RAM_SHARE * step->total_bytes) {
        pool->displaced = true;
        pool->wanted = 0;
    }
}

static void observe_overflow(struct pool *pool, const struct step *step) {
    const struct costs *c = step->costs;
    bool full = step->pool_bytes >= 0.85 * step_limit_bytes(step, step->zswap.max_pool_percent);

    pool->overflow_returns = overflow_returns(step);
    persist(&pool->overflow_seconds, full && pool->overflow_returns && c->disk_loss > c->file_loss, step);
}

static void lower(struct pool *pool, struct step *step, uint64_t percent, enum reason reason) {
    if (percent + CHANGE_MIN_PERCENT <= step->zswap.max_pool_percent)
        set_limit(pool, step, percent, reason);
}

/* To the pool's size and no further: the kernel drains to the threshold of a lower limit, and cannot be
 * stopped. */
static void close_pool(struct pool *pool, struct step *step, uint64_t percent) {
    if (percent < step->zswap.max_pool_percent && step->now >= pool->cut_time + CUT_SECONDS) {
        pool->cut_time = step->now;
        set_limit(pool, step, percent, REASON_POOL_COLD);
    }
}

static void raise_to(struct pool *pool, struct step *step, uint64_t percent, enum reason reason) {
    percent = MIN(percent, step->bounds->ceiling_percent);
    if (percent >= step->zswap.max_pool_percent + CHANGE_MIN_PERCENT)
        set_limit(pool, step, percent, reason);
}

void pool_steer(struct pool *pool, struct step *step, const struct laundry *laundry, bool draining,
                const struct shields *shields) {
    const struct costs *c = step->costs;
    uint64_t limit = step->zswap.max_pool_percent, used = step_percent_of(step, step->pool_bytes);
    uint64_t needed =
        shields->pool_bytes > 0 ? step_percent_of(step, guard_limit_needed_bytes(shields)) + 1 : 0;
    /* Holes can spoil the ratio of growth too, so a second sign must agree. */
    bool useless =
        incompressible(c->ratio) &&
        (c->bloating || incompressible((double)or_zero(step->zswap.stored_bytes) / MAX(step->pool_bytes, 1)));
    bool storing = c->growth_bytes > 0 || c->disk_out - c->written_back >= MOVING_PAGES_PER_SECOND;

    observe_displacement(pool, step);
    observe_overflow(pool, step);
    pool->yielding = laundry->starved || (pool->displaced && !laundry->earning);
    if (!step_steers(step, KNOB_MAX_POOL_PERCENT))
        return;

    if (limit < step->config->pool_floor_percent || limit > step->config->pool_ceiling_percent)
        set_limit(pool, step, limit, REASON_BOUNDS);
    else if (limit >= step->bounds->ceiling_percent + CHANGE_MIN_PERCENT)
        set_limit(pool, step, limit, step->bounds->ceiling_reason);
    else if (limit < needed && limit < step->bounds->ceiling_percent)
        set_limit(pool, step, needed + HOT_STEP_PERCENT / 2, REASON_SHIELD_ROOM);
    else if (laundry->starved && laundry->running)
        close_pool(pool, step, MAX(draining ? used : used + 1, needed));
    else if (laundry->starved) /* no writeback is wanted now, so only its growth is stopped */
        lower(pool, step, MAX(used + used / 8 + 1, needed), REASON_POOL_COLD);
    else if (pool->yielding)
        lower(pool, step, MAX(MAX(used + 1, DISPLACED_PERCENT), needed), REASON_CACHE_GROWING);
    else if (useless && c->growth_bytes > 0)
        lower(pool, step, MAX(used, needed), REASON_POOR_RATIO);
    else if (pool->overflow_seconds >= OVERFLOW_SECONDS && !useless)
        raise_to(pool, step, hot_percent(step), REASON_POOL_HOT);
    else if (storing && pool_filling(step) && !useless)
        raise_to(pool, step, burst_percent(step), REASON_BURST);
}
