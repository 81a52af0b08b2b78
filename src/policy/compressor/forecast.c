/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/compressor/forecast.h"

#include "policy/bounds.h"

/* A pool that fills is taken to get so many times what it has. */
#define FILL_GROWTH 2

/* A fill overshoots what stays in the pool. */
#define FITTED_MARGIN 1.2

/* Until a disk has had so many reads, it is taken for a SATA SSD. */
#define GUESS_READS 5
#define UNSEEN_DISK_TO_POOL 20

/* What the load needs, in pages: taken to be used evenly. */
struct demand {
    double ram, most_pool;
    double pages;    /* in RAM, in the pool and on disk */
    double accesses; /* a second, of any of those */
    double disk_page_cost;
};

static double most_pool_bytes(const struct step *step) {
    bool steered = may_steer(step, KNOB_MAX_POOL_PERCENT);

    return NEARLY_ALL *
           step_limit_bytes(step, steered ? step->bounds->ceiling_percent : step->zswap.max_pool_percent);
}

bool pool_is_filling(const struct prices *p) {
    return p->pool_out > 4 * (p->in[FROM_POOL] + p->in[FROM_DISK]);
}

/* 0 if there were too few. */
static double mean_read_seconds(const struct disk_sample *now, const struct disk_sample *first) {
    double reads = grown(now->reads, first->reads);

    return reads >= GUESS_READS ? seconds_between(now->read_usec, first->read_usec) / reads : 0;
}

/* The disk's price is learnt from a spill, which is too late for a pool that fills. */
static double guess_disk_cost(const struct forecast *forecast, const struct step *step) {
    return mean_read_seconds(&step->sample->swap_disks, &forecast->first_swap_disks)
               ?: mean_read_seconds(&step->sample->all_disks, &forecast->first_all_disks)
               ?: UNSEEN_DISK_TO_POOL * step->prices->pool_page_cost;
}

/* Pages on disk count only as far as they come back as often as those in the pool. */
static struct demand find_demand(const struct forecast *forecast, const struct step *step) {
    const struct prices *p = step->prices;
    double stored = amount(step->zswap.stored_bytes) / step->page_bytes;
    double on_disk = MAX(0, amount(sample_swapped_bytes(step->sample)) / step->page_bytes - stored);
    double resident = amount(step->sample->memory.anon_bytes) / step->page_bytes;
    double returns = p->in[FROM_POOL] + p->in[FROM_DISK];
    double disk_page_cost = p->disk_page_cost;

    if (p->in[FROM_POOL] > 0)
        on_disk = MIN(on_disk, stored * p->in[FROM_DISK] / p->in[FROM_POOL]);
    if (pool_is_filling(p)) {
        returns = (1 - LOAD_SHARE) * p->pool_out;
        disk_page_cost = guess_disk_cost(forecast, step);
        /* The one bet. Beyond a size that has fitted before, nothing shows how much will come. */
        if (stored * step->page_bytes > FITTED_MARGIN * forecast->fitted_bytes)
            stored *= FILL_GROWTH;
    }
    return (struct demand){
        .ram = resident + step->pool_bytes / step->page_bytes,
        .most_pool = most_pool_bytes(step) / step->page_bytes,
        .pages = resident + stored + on_disk,
        .accesses = returns * (resident + stored + on_disk) / MAX(stored + on_disk, 1),
        .disk_page_cost = disk_page_cost,
    };
}

/* Seconds a second, once the pool is all its own. `ratio` allows for the allocator. */
static double predict_loss(const struct demand *d, double ratio, double page_cost) {
    double excess = MAX(0, d->pages - d->ram);
    double pool = ratio > 1 ? MIN(excess / (ratio - 1), MIN(d->most_pool, d->ram)) : 0;
    double on_disk = MAX(0, excess - pool * (ratio - 1));

    return d->accesses * (pool * ratio * page_cost + on_disk * d->disk_page_cost) / MAX(d->pages, 1);
}

void forecast_begin(struct forecast *forecast, const struct sample *sample) {
    if (TAKE(forecast->has_begun, true))
        return;
    forecast->first_swap_disks = sample->swap_disks;
    forecast->first_all_disks = sample->all_disks;
}

void forecast_losses(const struct forecast *forecast, struct candidate candidates[CANDIDATE_COUNT],
                     const struct step *step) {
    struct demand demand = find_demand(forecast, step);

    for (struct candidate *c = candidates; c < candidates + CANDIDATE_COUNT; c++)
        if (c->ratio > 0)
            c->loss = predict_loss(&demand, NEARLY_ALL * c->ratio, c->page_cost);
}

/* Somewhat before the bet can call for a switch, so that a trial is over by then. */
bool forecast_needs_room(const struct step *step) {
    return step->prices->loss[FROM_DISK] >= NOTABLE_LOSS ||
           (pool_is_filling(step->prices) && (FILL_GROWTH + 1) * step->pool_bytes > most_pool_bytes(step));
}

void forecast_note_switch(struct forecast *forecast, bool faster, const struct step *step) {
    if (!pool_is_filling(step->prices))
        forecast->fitted_bytes = faster ? amount(step->zswap.stored_bytes) : 0;
}
