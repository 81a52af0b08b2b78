/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/laundry.h"

/* Longer than one burst of reclaim, which come about a second apart. */
#define STARVED_SECONDS 1.5

/* A smaller pool has little RAM to give, and closing it sends the start of the next burst to disk. */
#define POOL_MATTERS 0.05

/* At 53 us for a fault from the pool, a build lost 2% of its time, and a hot set beside ballast 25%. */
#define SQUEEZED_LOSS 0.1

/* The module's estimate errs by up to 22 points, so a smaller idle share may not exist. */
#define LIVE_SHARE 0.75

/* Beside writeback a swap read took 2.5 ms in place of 0.4, so a disk in demand gets none. */
#define DISK_BUSY 0.5

/* Under reclaim the guests kept 1 to 8% of RAM free. With this much, nobody is short of the pool's. */
#define FREE_ENOUGH 0.15

/* A pool that nobody uses has no credit left after this long. */
#define CREDIT_LIFE_SECONDS 600

/* Five times the smoothing, so that the figures that started one run cannot start the next. */
#define PAUSE_SECONDS 10

/* A failed try costs a hot pool a few seconds; at these waits it keeps over 97% of its speed in tests/sim. */
#define WAIT_FIRST_SECONDS 60
#define WAIT_MAX_SECONDS 3600

static double stored_pages(const struct step *step) {
    return (double)or_zero(step->zswap.stored_bytes) / (double)step->sample->page_bytes;
}

/*
 * Pages that were in use a moment ago will likely be again: a service that lost its pool to 30 s of file
 * reading ran at 580 a second afterwards, against 8,500. So the pool banks the time that it saves, up to the
 * price of writing it out and reading it back, and keeps its RAM until the page cache has lost as much.
 */
static void update_credit(struct laundry *laundry, const struct step *step) {
    const struct costs *c = step->costs;
    double price = stored_pages(step) * (c->disk_write_cost + c->disk_page_cost);
    double rate = c->pool_gain - c->file_loss - price / CREDIT_LIFE_SECONDS;

    laundry->credit_seconds = CLAMP(laundry->credit_seconds + rate * c->seconds, 0, price);
    laundry->earning = laundry->credit_seconds >= 1;
}

static void observe(struct laundry *laundry, const struct step *step) {
    const struct costs *c = step->costs;
    bool tight = (double)or_zero(step->sample->memory.free_bytes) < FREE_ENOUGH * step->total_bytes;
    bool matters = laundry->starved || step->pool_bytes >= POOL_MATTERS * step->total_bytes;

    update_credit(laundry, step);
    /* A burst evicts programs' code, whose refaults must not close the pool that the burst needs. */
    bool bursting =
        c->swapped_growth > 0 && c->anon_growth >= MAX(c->swapped_growth / 4, c->file_refaults / 4);
    double weight = MIN(1, c->file_loss / (4 * STARVED_LOSS)) * (bursting ? 0.2 : 1);
    persist(&laundry->starved_seconds,
            tight && matters && !laundry->earning && c->file_loss >= STARVED_LOSS &&
                    c->file_loss > 2 * (c->pool_gain + c->disk_loss)
                ? weight
                : 0,
            step);
    laundry->starved = laundry->starved_seconds >= (laundry->starved ? 0.1 : STARVED_SECONDS);

    if (tight && c->pool_loss >= SQUEEZED_LOSS)
        laundry->squeezed_loss += c->pool_loss * c->seconds;
    else
        laundry->squeezed_loss = MAX(0, laundry->squeezed_loss - c->seconds);
}

static bool came_back(const struct laundry *laundry, const struct costs *c) {
    double extra = c->disk_in - laundry->disk_in_before;

    return extra * c->disk_page_cost >= STARVED_LOSS / 2 && extra >= c->written_back / 5;
}

/* Compression is cheap, so it must have lost as much time as reading the whole pool back would. */
static bool squeezed(const struct laundry *laundry, const struct step *step) {
    /* Without the module only a try shows whether any of the pool is idle. */
    if (step->costs->live_bytes >= LIVE_SHARE * step->pool_bytes)
        return false;
    if (laundry->running)
        return laundry->reason == REASON_SQUEEZED && step->costs->pool_loss >= SQUEEZED_LOSS / 4;
    return step->costs->pool_loss >= SQUEEZED_LOSS &&
           laundry->squeezed_loss >=
               MAX(stored_pages(step) * step->costs->disk_page_cost, WAIT_FIRST_SECONDS);
}

/* What the disk can write back before the next two samples. */
static double round_bytes(const struct step *step) {
    double pages = MAX(1 / step->costs->disk_write_cost, step->costs->disk_out);

    return 2 * pages * (double)step->sample->page_bytes * (double)step->config->interval_usec / USEC_PER_SEC;
}

static bool should_run(const struct laundry *laundry, const struct step *step, enum reason *ret) {
    const struct costs *c = step->costs;
    bool shortfall = laundry->starved && c->file_loss >= SHORTFALL_LOSS;

    if (step->plan->activity == ACTIVITY_INACTIVE)
        *ret = step->plan->reason;
    else if (!(laundry->starved || (squeezed(laundry, step) && known(step->zswap.shrinker_enabled))) ||
             step->pool_bytes <= step_limit_bytes(step, step->config->pool_floor_percent))
        *ret = REASON_KEEP_POOL;
    else if (step->now < laundry->retry_time || (laundry->running && came_back(laundry, c)))
        *ret = REASON_CAME_BACK;
    else if (laundry->budget_bytes <= round_bytes(step))
        *ret = REASON_BUDGET_SPENT;
    else if (!shortfall && c->disk_busy >= (laundry->running ? 1.5 : 1) * DISK_BUSY)
        *ret = REASON_DISK_BUSY;
    else {
        *ret = laundry->starved ? REASON_POOL_COLD : REASON_SQUEEZED;
        return true;
    }
    return false;
}

/* Every stop is followed by a pause, so that nothing flaps; one that was forced, by ever longer ones. */
static void rest(struct laundry *laundry, const struct step *step) {
    bool forced = laundry->reason != REASON_KEEP_POOL;

    laundry->wait_seconds =
        forced ? CLAMP(2 * laundry->wait_seconds, WAIT_FIRST_SECONDS, WAIT_MAX_SECONDS) : 0;
    laundry->retry_time = step->now + MAX(laundry->wait_seconds, PAUSE_SECONDS);
    laundry->squeezed_loss = 0;
}

void laundry_update(struct laundry *laundry, const struct step *step, bool made_room) {
    const struct costs *c = step->costs;
    double written_bytes =
        laundry->running || made_room ? c->written_pages * (double)step->sample->page_bytes : 0;

    laundry->was_running = laundry->running;
    laundry->budget_bytes = budget_spend(&laundry->budget, step, written_bytes);
    observe(laundry, step);
    laundry->running = should_run(laundry, step, &laundry->reason);
    if (laundry->running && !laundry->was_running)
        laundry->disk_in_before = c->disk_in;
    if (laundry->was_running && !laundry->running)
        rest(laundry, step);
}
