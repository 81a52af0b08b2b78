/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/worth.h"

/* Swapped pages, and how many of them come back each second. */
struct demand {
    double pool_in, disk_in;
    double stored_pages, disk_pages;
    double ratio;
};

static double disk_reads(const struct track *track, _unused_ const struct cgroup_sample *cgroup,
                         _unused_ const struct step *step) {
    return track->confined[FROM_DISK] ? 0 : track->in[FROM_DISK];
}

/* More RAM would not help a cgroup at its own limit, so its pages do not count. */
static double unconfined_in(const struct prices *p, enum source source) {
    return p->in[source] * (p->loss[source] > 0 ? p->ram_loss[source] / p->loss[source] : 1);
}

/* Idle cgroups would dilute the means. So if one cgroup does most of the reading, only its pages count. */
static struct demand find_demand(const struct tracks *tracks, const struct step *step) {
    const struct prices *p = step->prices;
    size_t i = tracks_find(tracks, disk_reads, step);
    double ratio = p->ratio > 0 ? p->ratio : ASSUMED_RATIO;

    if (i == NO_CGROUP || tracks->items[i].shares[FROM_DISK] <= MOST) {
        uint64_t stored = or_zero(step->zswap.stored_bytes);

        return (struct demand){
            unconfined_in(p, FROM_POOL), unconfined_in(p, FROM_DISK), step_pages(step, stored),
            step_pages(step, difference(sample_swapped_bytes(step->sample), stored)), ratio};
    }

    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    const struct track *track = &tracks->items[i];
    return (struct demand){track->in[FROM_POOL], track->in[FROM_DISK], step_pages(step, cgroup->stored_bytes),
                           step_pages(step, cgroup_away_bytes(cgroup)),
                           track->ratio > 0 ? MIN(ratio, track->ratio) : ratio};
}

static double in_pool(double use, double ratio, const struct prices *p) {
    return use * MAX(0, p->disk_page_cost - p->pool_page_cost) * ratio;
}

/* Pages that do not compress would take as much RAM in the pool, so moving them frees none. */
static double in_ram(double use, double ratio, const struct prices *p) {
    return ratio > 1 ? use * p->pool_page_cost / (1 - 1 / ratio) : HUGE_VAL;
}

void worth_update(struct worth *worth, const struct tracks *tracks, const struct step *step) {
    const struct prices *p = step->prices;
    struct demand d = find_demand(tracks, step);
    double increment_pages = step_increment_bytes(step) / step->page_bytes;
    double pool_use = d.pool_in / MAX(d.stored_pages, increment_pages);

    /* The next pages to go to disk are like those in the pool, until the disk holds enough to judge by. */
    double disk_use = (d.disk_in + pool_use * increment_pages) / (d.disk_pages + increment_pages);

    /* A cache that is much too small gains little from each page, so it is measured against the pool too. */
    double cache_bytes = MAX(amount(step->sample->memory.file_bytes), step->pool_bytes);

    *worth = (struct worth){
        .resident = in_ram(pool_use, d.ratio, p),
        .cache = p->ram_loss[FROM_FILE] / MAX(cache_bytes / step->page_bytes, increment_pages),
        .pool = in_pool(pool_use, d.ratio, p),
        /* While memory fills, most of what goes out may never be used again. */
        .more_pool = prices_show_filling(p) ? 0 : in_pool(disk_use, d.ratio, p),
    };
}

/*
 * If the pool's own pages are worth far less than those on disk, it needs other pages and not more room. The
 * kernel sees to that, since a full pool writes back its oldest.
 */
bool worth_favours_pool(const struct step *step) {
    const struct worth *w = step->worth;

    return w->more_pool > MAX(w->resident, w->cache) && w->more_pool <= CLEARLY * w->pool &&
           w->more_pool * step_increment_bytes(step) / step->page_bytes >= WORTHWHILE_GAIN;
}

bool worth_favours_cache(const struct step *step, double other) {
    return step->prices->ram_loss[FROM_FILE] >= NOTABLE_LOSS && step->worth->cache > CLEARLY * other;
}

/* A cgroup that may wake soon gives up only what stock zswap would have taken from it. */
double worth_unused_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                          const struct step *step) {
    bool spared = step->now < track->use.spared_time && !step_is_above_stock(step, step->pool_bytes);

    if (track->work.state == WORK_BUSY || spared)
        return 0;
    return amount(cgroup->anon_bytes) + amount(cgroup->pool_bytes);
}
