/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/track.h"

/* Below this a cgroup's ratio is that of a few odd pages. */
#define RATIO_MIN_BYTES MIB

/* Timers and log writers touch a page now and then in the idlest service. */
#define USED_PAGES_PER_SECOND 10

/* Reclaim that frees under a tenth of what it scans is getting nowhere. */
#define FUTILE_SCANS_PER_PAGE 10

/* A sample can fall between the scan of a batch of 64 pages and its end. */
#define FUTILE_MIN_PAGES 256

void tracks_done(struct tracks *tracks) {
    free(tracks->items);
    free(tracks->spare);
    free(tracks->slots);
    *tracks = (struct tracks){0};
}

static bool same_cgroups(const struct tracks *tracks, const struct sample *sample) {
    if (tracks->n != sample->n_cgroups)
        return false;
    for (size_t i = 0; i < tracks->n; i++)
        if (tracks->items[i].id != sample->cgroups[i].id)
            return false;
    return true;
}

/* A cgroup with no rule of its own follows its parent's. */
static void find_mode(struct tracks *tracks, size_t i, const struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    const struct cgroup_rule *rule = config_match(step->config, cgroup->path);
    struct track *track = &tracks->items[i];
    enum writeback_mode mode = cgroup->parent < i ? tracks->items[cgroup->parent].mode : WRITEBACK_AUTO;

    if (rule)
        mode = rule->writeback;
    if (mode != track->mode)
        track->retry_time = track->wait_seconds = 0;
    track->mode = mode;
}

static bool grow(void *array, size_t n, size_t size) {
    void *larger = reallocarray(*(void **)array, n, size);

    if (larger)
        *(void **)array = larger;
    return larger;
}

static void reserve(struct tracks *tracks, size_t n) {
    if (n <= tracks->capacity)
        return;
    n += n / 4 + 16;
    if (grow(&tracks->items, n, sizeof(struct track)) && grow(&tracks->spare, n, sizeof(struct track)) &&
        grow(&tracks->slots, 2 * n + 1, sizeof(uint32_t)))
        tracks->capacity = n;
}

/* The slot of a hash table of old tracks (as index + 1) that has this id, or else is empty. */
static uint32_t *find_slot(const struct tracks *tracks, const struct track *old, size_t n_slots,
                           uint64_t id) {
    size_t slot = (size_t)(id * UINT64_C(0x9e3779b97f4a7c15) >> 32) % n_slots;

    while (tracks->slots[slot] && old[tracks->slots[slot] - 1].id != id)
        slot = (slot + 1) % n_slots;
    return &tracks->slots[slot];
}

/* Puts the tracks in the sample's order, in linear time. */
static void rearrange(struct tracks *tracks, const struct step *step) {
    const struct sample *sample = step->sample;

    reserve(tracks, sample->n_cgroups);
    if (tracks->capacity == 0)
        return;

    struct track *old = tracks->items;
    size_t n_slots = 2 * tracks->n + 1;
    memset(tracks->slots, 0, n_slots * sizeof(uint32_t));
    for (size_t i = 0; i < tracks->n; i++)
        *find_slot(tracks, old, n_slots, old[i].id) = (uint32_t)i + 1;

    tracks->items = tracks->spare;
    tracks->spare = old;
    tracks->n = MIN(sample->n_cgroups, tracks->capacity);
    for (size_t i = 0; i < tracks->n; i++) {
        uint32_t found = *find_slot(tracks, old, n_slots, sample->cgroups[i].id);
        struct track *track = &tracks->items[i];

        if (found) {
            *track = old[found - 1];
            continue;
        }
        *track = (struct track){.id = sample->cgroups[i].id,
                                .reason = REASON_NO_NEED,
                                .growth_bytes = HUGE_VAL,
                                .bounds.no_room = NO_CGROUP};
        memset(&track->last, 0xff, sizeof(track->last));
        find_mode(tracks, i, step);
    }
}

/* No counter shows refused huge pages, a pool that is closed below its limit, or a cgroup's own cap. */
static bool may_be_refused_unseen(const struct track *track, const struct cgroup_sample *now,
                                  const struct step *step) {
    return !known(step->sample->rejects[REJECT_POOL_LIMIT]) || or_zero(now->huge_bytes) > 0 ||
           step_pool_may_be_closed(step) || track->bounds.no_room != NO_CGROUP || near_its_pool_cap(now);
}

static double refused_pages(const struct track *track, const struct cgroup_sample *now,
                            const struct step *step) {
    double scanned = grown(now->scanned_pages, track->last.scanned_pages);
    double reclaimed = grown(now->reclaimed_pages, track->last.reclaimed_pages);
    double kept = MAX(0, scanned - reclaimed);

    if (known(now->rejected_pages) && known(track->last.rejected_pages) && !now->has_children)
        return grown(now->rejected_pages, track->last.rejected_pages);
    /* Pages that are all in use make for fruitless scans too. */
    if (scanned >= FUTILE_MIN_PAGES && scanned > FUTILE_SCANS_PER_PAGE * reclaimed &&
        may_be_refused_unseen(track, now, step))
        return kept;
    return MIN(kept, step->costs->refused_pages);
}

static uint64_t footprint_bytes(const struct cgroup_sample *cgroup) {
    return known_sum(cgroup->anon_bytes, difference(cgroup->swap_bytes, or_zero(cgroup->swap_cached_bytes)));
}

static void measure_share(double *share, double own, double all) {
    if (all > 0)
        *share = MIN(1, own / all);
}

static void measure(struct track *track, const struct cgroup_sample *now, const struct step *step) {
    const struct counter_sample *all = &step->sample->counters;
    double t = track->seconds, refaults = grown(now->refault_file_pages, track->last.refault_file_pages);
    double pool_in = grown(now->zswap_in_pages, track->last.zswap_in_pages);
    double disk_in = grown(now->disk_in_pages, track->last.disk_in_pages);

    /* Where a cgroup has no count of its own, what refaulted and was not in the pool came from disk. */
    if (!known(now->disk_in_pages))
        disk_in = CLAMP(grown(now->refault_anon_pages, track->last.refault_anon_pages) - pool_in, 0,
                        2 * step->costs->disk_in * t);

    smooth(&track->pool_in, pool_in / t, t);
    smooth(&track->disk_in, disk_in / t, t);
    smooth(&track->file_refaults, refaults / t, t);
    track->stored_pages = grown(now->zswap_out_pages, track->last.zswap_out_pages);
    track->growth_bytes = grown(footprint_bytes(now), track->last.footprint_bytes) / MIN(t, 2);
    track->refused_pages = refused_pages(track, now, step);
    measure_share(&track->pool_in_share, pool_in, grown(all->zswap_in_pages, track->last.all_zswap_in_pages));
    measure_share(&track->file_refault_share, refaults,
                  grown(all->refault_file_pages, track->last.all_refault_file_pages));
    if (grown(now->scanned_pages, track->last.scanned_pages) > 0)
        track->scanned_time = step->now;
    track->stall = step->costs->stall;
    if (known(now->pressure.some_usec))
        track->stall =
            MIN(1, grown(now->pressure.some_usec, track->last.some_usec) / USEC_PER_SEC / MIN(t, 2));
    if (track->pool_in + track->disk_in >= USED_PAGES_PER_SECOND)
        track->used_time = step->now;
}

static void update(struct track *track, const struct cgroup_sample *now, const struct step *step,
                   uint64_t woke_usec) {
    track->fresh = track->watched = false;
    if (now->time_usec == track->last.time_usec)
        return;
    if (track->last.time_usec < woke_usec)
        track->last.time_usec = UNKNOWN;

    /* Until there is a rate, a cgroup that is busy from birth gets the blame. */
    if (!known(track->last.time_usec)) {
        track->file_refault_share = or_zero(now->refault_file_pages) > 0;
        track->scanned_time = or_zero(now->scanned_pages) > 0 ? step->now : 0;
    }

    track->seconds = grown(now->time_usec, track->last.time_usec) / USEC_PER_SEC;
    track->fresh = track->seconds > 0;
    if (track->fresh)
        measure(track, now, step);
    if (or_zero(now->pool_bytes) > 0 && or_zero(now->stored_bytes) >= RATIO_MIN_BYTES)
        track->ratio = (double)now->stored_bytes / (double)now->pool_bytes;

    track->last.time_usec = now->time_usec;
    track->last.footprint_bytes = footprint_bytes(now);
    track->last.some_usec = now->pressure.some_usec;
    track->last.zswap_in_pages = now->zswap_in_pages;
    track->last.zswap_out_pages = now->zswap_out_pages;
    track->last.disk_in_pages = now->disk_in_pages;
    track->last.refault_anon_pages = now->refault_anon_pages;
    track->last.refault_file_pages = now->refault_file_pages;
    track->last.scanned_pages = now->scanned_pages;
    track->last.reclaimed_pages = now->reclaimed_pages;
    track->last.rejected_pages = now->rejected_pages;
    track->last.all_refault_file_pages = step->sample->counters.refault_file_pages;
    track->last.all_zswap_in_pages = step->sample->counters.zswap_in_pages;
}

void tracks_update(struct tracks *tracks, const struct step *step) {
    bool new_rules = tracks->config_generation != step->config->generation;

    if (!same_cgroups(tracks, step->sample))
        rearrange(tracks, step);

    tracks->config_generation = step->config->generation;
    for (size_t i = 0; i < tracks->n; i++) {
        if (new_rules)
            find_mode(tracks, i, step);
        if (!step->sample->glance)
            update(&tracks->items[i], &step->sample->cgroups[i], step, tracks->woke_usec);
    }
}

/* Adds the share of the topmost cgroup that is confined. */
static bool add_share(double *sum, double share, bool above, bool confined) {
    if (confined && !above)
        *sum += share;
    return confined || above;
}

struct confined tracks_confined(struct tracks *tracks, const struct step *step) {
    struct confined sum = {0};

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        const struct track *parent = cgroup->parent < i ? &tracks->items[cgroup->parent] : NULL;
        struct track *track = &tracks->items[i];
        /* Where most of the pool is under the same limit, emptying it does help a reader. */
        bool holds_pool = (double)or_zero(cgroup->pool_bytes) > step->pool_bytes / 2;

        track->file_confined =
            add_share(&sum.file_refaults, track->file_refault_share, parent && parent->file_confined,
                      near_its_limit(cgroup) && !holds_pool);
        track->pool_confined = add_share(&sum.pool_in, track->pool_in_share, parent && parent->pool_confined,
                                         near_its_limit(cgroup));
    }
    return sum;
}
