/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/mode.h"

#include "policy/pool/reclaim.h"

/* A loss is a state and no burst of reclaim once it has outlasted the smoothing. */
#define LASTING_SECONDS 3

/* Under reclaim the kernel keeps under a tenth of RAM free. With this much, nobody is short of it. */
#define FREE_ENOUGH_SHARE 0.15

/* Whether a condition has lasted. After that it holds until it has been false for a while. */
static bool lasts(double *seconds, bool condition, bool had_lasted, const struct step *step) {
    persist(seconds, condition, LASTING_SECONDS, step);
    return had_lasted ? *seconds > 0 : *seconds >= LASTING_SECONDS;
}

/* While far more goes out than comes back, something is growing, and the kernel is making room already. */
static bool is_hurting(const struct course *course, const struct step *step) {
    const struct prices *p = step->prices;
    bool making_room = course->mode != MODE_EVICT && p->pool_out + p->disk_out > 2 * total(p->in);

    return total(p->ram_loss) >= NOTABLE_LOSS && !making_room &&
           amount(step->sample->memory.free_bytes) < FREE_ENOUGH_SHARE * step->total_bytes;
}

/* The RAM that a cgroup holds without using its swap. One that may wake soon gives up only what stock would
 * have taken. */
static double sleeping_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                             const struct step *step) {
    if (!use_asleep(&track->use, step) ||
        (step->now < track->use.spared_time && !step_is_above_stock(step, step->pool_bytes)))
        return 0;
    return reclaim_evictable_bytes(track, cgroup, step);
}

static double idle_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                         const struct step *step) {
    return work_is_idle(&track->work, cgroup, step) ? sleeping_bytes(track, cgroup, step) : 0;
}

static bool cache_is_starving(const struct step *step) {
    const struct prices *p = step->prices;
    double at_stake = p->in[FROM_POOL] * p->disk_page_cost + p->loss[FROM_DISK];

    return step_is_above_stock(step, step->pool_bytes) &&
           p->ram_loss[FROM_FILE] > MAX(NOTABLE_LOSS, 2 * at_stake);
}

static double disk_reads(const struct track *track, _unused_ const struct cgroup_sample *cgroup,
                         _unused_ const struct step *step) {
    return track->in[FROM_DISK];
}

/* The swapped pages of the cgroup that reads most from disk, or else those of the whole machine. */
struct demand {
    const double *in;
    double stored_bytes, disk_bytes;
    double ratio;
};

static struct demand find_demand(const struct tracks *tracks, const struct step *step) {
    const struct prices *p = step->prices;
    size_t i = tracks_find(tracks, disk_reads, step);

    if (i == NO_CGROUP || tracks->items[i].shares[FROM_DISK] <= MOST)
        return (struct demand){
            p->in, amount(step->zswap.stored_bytes),
            amount(difference(sample_swapped_bytes(step->sample), or_zero(step->zswap.stored_bytes))),
            p->ratio};

    const struct track *track = &tracks->items[i];
    return (struct demand){track->in, amount(step->sample->cgroups[i].stored_bytes),
                           amount(cgroup_away_bytes(&step->sample->cgroups[i])),
                           track->ratio > 0 ? MIN(p->ratio, track->ratio) : p->ratio};
}

/*
 * Whether a larger pool should take the pages that are now read from disk. Pages that come back once push out
 * idle ones, which then fill the pool. So what is in it must be about as much in demand as what is on disk.
 */
static bool larger_pool_pays(const struct demand *d, const struct prices *p) {
    bool in_demand = d->in[FROM_POOL] * d->disk_bytes >= d->in[FROM_DISK] * d->stored_bytes / 2;

    /* A page of pool holds `ratio` pages, and takes the place of one. */
    return in_demand && (d->ratio - 1) * p->disk_page_cost > d->ratio * p->pool_page_cost;
}

/* Whether the disk holds few pages, or pages that are about as much in demand as those in the pool. */
static bool all_is_in_use(const struct demand *d, const struct step *step) {
    return d->in[FROM_POOL] * step->prices->disk_page_cost >=
               MAX(NOTABLE_LOSS, step->prices->ram_loss[FROM_FILE]) &&
           d->in[FROM_DISK] * d->stored_bytes >=
               d->in[FROM_POOL] * (d->disk_bytes - step_stride_bytes(step)) / 2;
}

/*
 * Room in the pool is earned by pages that come back from disk, and a slow disk takes minutes to deliver
 * them. So where all is in use the first step is given in advance. It also covers the RAM that zswapd itself
 * takes, which could otherwise close a pool that stays open on stock.
 */
static bool overflows(struct course *course, const struct tracks *tracks, const struct step *step) {
    const struct prices *p = step->prices;
    struct demand demand = find_demand(tracks, step);
    double stride = step_stride_bytes(step);

    if (step->zswap.max_pool_percent >= step->bounds->ceiling_percent || !larger_pool_pays(&demand, p))
        return false;
    if (step->zswap.max_pool_percent <= step->stock_percent && step_pool_is_full(step) &&
        all_is_in_use(&demand, step))
        course->earned_bytes = MAX(course->earned_bytes, stride / 2);
    else if (p->loss[FROM_DISK] < MAX(SLIGHT_LOSS, p->ram_loss[FROM_FILE]))
        return false;
    course->earned_bytes =
        MIN(course->earned_bytes + p->pages[FROM_DISK] * step->page_bytes / (demand.ratio - 1), stride);
    return step_pool_is_full(step) || course->mode == MODE_GROW;
}

static enum mode choose(struct course *course, struct tracks *tracks, const struct step *step) {
    bool may_write = step->budget_bytes > 0;
    bool hurting =
        lasts(&course->hurting_seconds, is_hurting(course, step), course->mode == MODE_EVICT, step);
    bool starving = lasts(&course->starving_seconds, cache_is_starving(step), false, step);
    bool steers_limit = may_steer(step, KNOB_MAX_POOL_PERCENT);

    if (step->draining)
        return MODE_DRAIN;
    if (step->plan->activity != ACTIVITY_ACTIVE)
        return MODE_QUIET;
    if (may_write && hurting && (course->cgroup = tracks_find(tracks, idle_bytes, step)) != NO_CGROUP)
        return MODE_EVICT;
    if (may_write && steers_limit && starving)
        return MODE_SHRINK;
    if (may_write && (course->cgroup = trim_by_ages(&course->trim, &course->ages, tracks, step)) != NO_CGROUP)
        return MODE_TRIM;
    if (!course->trim.under_way && steers_limit && overflows(course, tracks, step))
        return MODE_GROW;
    if (may_write && (course->cgroup = trim_update(&course->trim, tracks, step)) != NO_CGROUP)
        return MODE_TRIM;
    return MODE_STEADY;
}

void mode_choose(struct course *course, struct tracks *tracks, const struct step *step) {
    course->cgroup = NO_CGROUP;
    ages_update(&course->ages, step);
    course->mode = choose(course, tracks, step);
    if (course->mode != MODE_TRIM)
        trim_interrupt(&course->trim, course->mode == MODE_QUIET);

    bool calm = course->mode <= MODE_STEADY && total(step->prices->ram_loss) < SLIGHT_LOSS;
    cold_choose(&course->chill, tracks, step, calm);
    if (course->chill.cgroup != NO_CGROUP) {
        course->mode = MODE_COLD;
        course->cgroup = course->chill.cgroup;
    }
    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        struct track *track = &tracks->items[i];

        /* Only a fresh reading of its CPU time shows whether a cgroup that could be evicted is idle. */
        track->watched |= i == course->cgroup || (course->hurting_seconds > 0 && !cgroup->has_children &&
                                                  sleeping_bytes(track, cgroup, step) > 0);
        track->evicted = i == course->cgroup && course->mode == MODE_EVICT;
        /* A pool with room takes them more cheaply. A full one would write back older pages, one by one. */
        track->caps.bypassed = track->evicted && (track->caps.bypassed || step_pool_is_full(step));
    }
}
