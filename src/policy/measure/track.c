/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/track.h"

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
    static const struct track root = {.cold.budget = RECLAIM_STALL_DEFAULT_PPM / 1e6F};
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    const struct track *parent = cgroup->parent < i ? &tracks->items[cgroup->parent] : &root;
    const struct cgroup_rule *rules[RULE_KEY_COUNT];
    struct track *track = &tracks->items[i];

    for (enum rule_key key = 0; key < RULE_KEY_COUNT; key++)
        rules[key] = config_match(step->config, key, cgroup->path, cgroup->name);

    enum writeback_mode mode = rules[RULE_WRITEBACK] ? rules[RULE_WRITEBACK]->writeback : parent->mode;
    if (mode != track->mode)
        track->backoff = (struct backoff){0};
    track->mode = mode;
    if (track->named != (*cgroup->name != '\0'))
        track->use.key = 0;
    track->named = *cgroup->name;

    track->restore.on = rules[RULE_RESTORE] ? rules[RULE_RESTORE]->restore
                        : parent == &root   ? step->config->restore
                                            : parent->restore.on;

    bool cold = rules[RULE_RECLAIM] ? rules[RULE_RECLAIM]->reclaim == RECLAIM_COLD : parent->cold.on;
    if (cold != track->cold.on)
        track->cold = (struct cold){.on = cold, .reason = REASON_STARTING};
    track->cold.budget =
        rules[RULE_RECLAIM_STALL] ? (float)rules[RULE_RECLAIM_STALL]->stall_ppm / 1e6F : parent->cold.budget;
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
        *track = (struct track){
            .id = sample->cgroups[i].id, .reason = REASON_NO_NEED, .bounds.no_room = NO_CGROUP};
        memset(&track->last, 0xff, sizeof(track->last));
        tracks->birth_time = step->now;
        work_init(&track->work, &sample->cgroups[i], step);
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
    if (scanned >= TELLING_PAGES && scanned > FUTILE_SCANS_PER_PAGE * reclaimed &&
        may_be_refused_unseen(track, now, step))
        return kept;
    return MIN(kept, step->prices->refused_pages);
}

static uint64_t machine_pages(const struct step *step, enum source source) {
    const struct counter_sample *all = &step->sample->counters;

    return source == FROM_POOL   ? all->zswap_in_pages
           : source == FROM_DISK ? all->disk_in_pages
                                 : all->refault_file_pages;
}

static void count_returns(struct track *track, const struct cgroup_sample *now, const struct step *step) {
    double *pages = track->pages;

    pages[FROM_POOL] = grown(now->zswap_in_pages, track->last.zswap_in_pages);
    pages[FROM_DISK] = grown(now->disk_in_pages, track->last.disk_in_pages);
    pages[FROM_FILE] = grown(now->refault_file_pages, track->last.refault_file_pages);

    /* Where a cgroup has no count of its own, what refaulted and was not in the pool came from disk. */
    if (!known(now->disk_in_pages))
        pages[FROM_DISK] =
            CLAMP(grown(now->refault_anon_pages, track->last.refault_anon_pages) - pages[FROM_POOL], 0,
                  grown(machine_pages(step, FROM_DISK), track->last.all_pages[FROM_DISK]));

    if (track->restore.stage != RESTORE_NONE)
        pages[FROM_POOL] = pages[FROM_DISK] = 0;

    for (enum source source = 0; source < SOURCE_COUNT; source++) {
        double all = grown(machine_pages(step, source), track->last.all_pages[source]);

        smooth(&track->in[source], pages[source], track->seconds);
        if (all > 0)
            track->shares[source] = share(pages[source], all);
    }
}

static void measure(struct track *track, const struct cgroup_sample *now, const struct step *step) {
    double seconds = recent(track->seconds);

    count_returns(track, now, step);
    track->stored_pages = grown(now->zswap_out_pages, track->last.zswap_out_pages);
    track->swap_growth_bytes = grown(now->swap_bytes, track->last.swap_bytes) / seconds;
    track->pool_growth_bytes = grown(now->pool_bytes, track->last.pool_bytes) / seconds;
    track->refused_pages = refused_pages(track, now, step);
    if (grown(now->scanned_pages, track->last.scanned_pages) > 0)
        track->scanned_time = step->now;
    track->stalled_pages = grown(now->stalled_anon_pages, track->last.stalled_pages);
    track->stalled_seconds = seconds_between(now->pressure.some_usec, track->last.some_usec);
    track->stall =
        known(now->pressure.some_usec) ? share(track->stalled_seconds, seconds) : step->prices->stall;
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
        track->shares[FROM_FILE] = or_zero(now->refault_file_pages) > 0;
        track->scanned_time = or_zero(now->scanned_pages) > 0 ? step->now : 0;
    }

    track->seconds = seconds_between(now->time_usec, track->last.time_usec);
    track->fresh = track->seconds > 0;
    if (track->fresh)
        measure(track, now, step);
    if (or_zero(now->pool_bytes) > 0 && amount(now->stored_bytes) >= TELLING_PAGES * step->page_bytes)
        track->ratio = (double)now->stored_bytes / (double)now->pool_bytes;

    track->last.time_usec = now->time_usec;
    track->last.swap_bytes = now->swap_bytes;
    track->last.pool_bytes = now->pool_bytes;
    track->last.some_usec = now->pressure.some_usec;
    track->last.zswap_in_pages = now->zswap_in_pages;
    track->last.zswap_out_pages = now->zswap_out_pages;
    track->last.disk_in_pages = now->disk_in_pages;
    track->last.refault_anon_pages = now->refault_anon_pages;
    track->last.refault_file_pages = now->refault_file_pages;
    track->last.stalled_pages = now->stalled_anon_pages;
    track->last.scanned_pages = now->scanned_pages;
    track->last.reclaimed_pages = now->reclaimed_pages;
    track->last.rejected_pages = now->rejected_pages;
    for (enum source source = 0; source < SOURCE_COUNT; source++)
        track->last.all_pages[source] = machine_pages(step, source);
}

void tracks_update(struct tracks *tracks, const struct step *step) {
    bool new_rules = tracks->config_generation != step->config->generation;

    if (!same_cgroups(tracks, step->sample))
        rearrange(tracks, step);

    tracks->config_generation = step->config->generation;
    for (size_t i = 0; i < tracks->n; i++) {
        /* A container gets its name a moment after its cgroup, and a rule may then match it and those below.
         */
        new_rules |= tracks->items[i].named != (*step->sample->cgroups[i].name != '\0');
        if (new_rules)
            find_mode(tracks, i, step);
        if (step->sample->glance)
            continue;
        update(&tracks->items[i], &step->sample->cgroups[i], step, tracks->woke_usec);
        work_update(&tracks->items[i], &step->sample->cgroups[i], step);
    }
}

double tracks_confined(struct tracks *tracks, enum source source, const struct step *step) {
    double sum = 0;

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        bool above = cgroup->parent < i && tracks->items[cgroup->parent].confined[source];
        /* Where most of the pool is under the same limit, emptying it does help a reader. */
        bool own_pool = source == FROM_FILE && amount(cgroup->pool_bytes) > step->pool_bytes / 2;
        bool confined = near_its_limit(cgroup) && !own_pool;

        if (confined && !above)
            sum += tracks->items[i].shares[source];
        tracks->items[i].confined[source] = confined || above;
    }
    return share(sum, NEARLY_ALL);
}

size_t tracks_find(const struct tracks *tracks, score_t *score, const struct step *step) {
    size_t best = NO_CGROUP;
    double highest = 0;

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        double points = cgroup->has_children ? 0 : score(&tracks->items[i], cgroup, step);

        if (points > highest) {
            highest = points;
            best = i;
        }
    }
    return best;
}
