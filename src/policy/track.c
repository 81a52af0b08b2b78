/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/track.h"

/* Below this a cgroup's ratio is that of a few odd pages. */
#define RATIO_MIN_BYTES MIB

/* Timers and log writers touch a page now and then in the idlest service. */
#define USED_PAGES_PER_SECOND 10

/* Reclaim frees under a tenth of what it scans only when nothing will leave; hot pages alone leave half. */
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
        *track = (struct track){.id = sample->cgroups[i].id, .reason = REASON_NO_NEED};
        memset(&track->last, 0xff, sizeof(track->last));
        find_mode(tracks, i, step);
    }
}

static double refused_pages(const struct track *track, const struct cgroup_sample *now,
                            const struct step *step) {
    double scanned = grown(now->scanned_pages, track->last.scanned_pages);
    double reclaimed = grown(now->reclaimed_pages, track->last.reclaimed_pages);
    double kept = MAX(0, scanned - reclaimed);

    if (known(now->rejected_pages) && known(track->last.rejected_pages) && !now->has_children)
        return grown(now->rejected_pages, track->last.rejected_pages);
    /* No counter shows refused huge pages, or a pool that is closed below its limit. */
    if (scanned >= FUTILE_MIN_PAGES && scanned > FUTILE_SCANS_PER_PAGE * reclaimed)
        return kept;
    return MIN(kept, step->costs->refused_pages);
}

static void measure(struct track *track, const struct cgroup_sample *now, const struct step *step) {
    double t = track->seconds;
    double pool_in = grown(now->zswap_in_pages, track->last.zswap_in_pages);
    double disk_in = grown(now->disk_in_pages, track->last.disk_in_pages);

    /* Where a cgroup has no count of its own, what refaulted and was not in the pool came from disk. */
    if (!known(now->disk_in_pages))
        disk_in = CLAMP(grown(now->refault_anon_pages, track->last.refault_anon_pages) - pool_in, 0,
                        2 * step->costs->disk_in * t);

    smooth(&track->pool_in, pool_in / t, t);
    smooth(&track->disk_in, disk_in / t, t);
    smooth(&track->file_refaults, grown(now->refault_file_pages, track->last.refault_file_pages) / t, t);
    track->stored_pages = grown(now->zswap_out_pages, track->last.zswap_out_pages);
    track->refused_pages = refused_pages(track, now, step);
    track->stall = step->costs->stall;
    if (known(now->pressure.some_usec))
        track->stall =
            MIN(1, grown(now->pressure.some_usec, track->last.some_usec) / USEC_PER_SEC / MIN(t, 2));
    if (track->pool_in + track->disk_in >= USED_PAGES_PER_SECOND)
        track->used_time = step->now;
}

static void update(struct track *track, const struct cgroup_sample *now, const struct step *step) {
    track->fresh = false;
    if (now->time_usec == track->last.time_usec)
        return;

    track->seconds = grown(now->time_usec, track->last.time_usec) / USEC_PER_SEC;
    track->fresh = track->seconds > 0;
    if (track->fresh)
        measure(track, now, step);
    if (or_zero(now->pool_bytes) > 0 && or_zero(now->stored_bytes) >= RATIO_MIN_BYTES)
        track->ratio = (double)now->stored_bytes / (double)now->pool_bytes;

    track->last.time_usec = now->time_usec;
    track->last.some_usec = now->pressure.some_usec;
    track->last.zswap_in_pages = now->zswap_in_pages;
    track->last.zswap_out_pages = now->zswap_out_pages;
    track->last.disk_in_pages = now->disk_in_pages;
    track->last.refault_anon_pages = now->refault_anon_pages;
    track->last.refault_file_pages = now->refault_file_pages;
    track->last.scanned_pages = now->scanned_pages;
    track->last.reclaimed_pages = now->reclaimed_pages;
    track->last.rejected_pages = now->rejected_pages;
}

void tracks_update(struct tracks *tracks, const struct step *step) {
    bool new_rules = tracks->config_generation != step->config->generation;

    if (!same_cgroups(tracks, step->sample))
        rearrange(tracks, step);

    tracks->config_generation = step->config->generation;
    for (size_t i = 0; i < tracks->n; i++) {
        if (new_rules)
            find_mode(tracks, i, step);
        update(&tracks->items[i], &step->sample->cgroups[i], step);
    }
}
