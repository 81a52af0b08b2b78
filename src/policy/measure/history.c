/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/history.h"

#include "policy/measure/track.h"

/* So that a daily job is still known when it has missed a day. */
#define KNOWN_SECONDS (2 * 24 * 3600 + 3600)

const struct unit *use_record(const struct use *use) {
    return use->unit && use->unit->key == use->key ? use->unit : NULL;
}

bool use_asleep(const struct use *use, const struct step *step) {
    return !use->busy && step->now - use->busy_time >= ASLEEP_SECONDS;
}

bool use_earns_pool(const struct use *use, const struct step *step, enum reason *ret_reason) {
    const struct unit *unit = use_record(use);

    if (!unit)
        *ret_reason = REASON_NO_NEED;
    else if (!use_asleep(use, step))
        *ret_reason = REASON_AWAKE;
    else if (step->now - unit->woke_time >= KNOWN_SECONDS)
        *ret_reason = REASON_WENT_COLD;
    else if (unit->lost_seconds / 2 >= unit->worth_seconds) /* on stock they would have lost a part of it */
        *ret_reason = REASON_OTHERS_WAIT;
    else
        *ret_reason = REASON_WAKES;
    return *ret_reason == REASON_WAKES;
}

/* FNV-1a. 0 is no key. */
static uint64_t key_of(const char *path) {
    uint64_t key = UINT64_C(0xcbf29ce484222325);

    for (; *path; path++)
        key = (key ^ (unsigned char)*path) * UINT64_C(0x100000001b3);
    return key | 1;
}

/* The record with this key, or else the one that woke longest ago. */
static struct unit *find_unit(struct history *history, uint64_t key) {
    struct unit *oldest = history->units;

    for (struct unit *unit = history->units; unit < history->units + UNITS_MAX; unit++) {
        if (unit->key == key)
            return unit;
        if (unit->woke_time < oldest->woke_time)
            oldest = unit;
    }
    return oldest;
}

static void remember(struct history *history, struct use *use, double worth_seconds,
                     const struct step *step) {
    struct unit *unit = use->unit = find_unit(history, use->key);
    unsigned wakings = (unit->key == use->key ? unit->wakings : 0) + !TAKE(use->counted, true);

    *unit = (struct unit){use->key, wakings, step->now, worth_seconds, .lost_seconds = 0};
}

/* Its figures are not read at one instant, so they wobble by what is on its way to swap. */
static bool has_grown(struct use *use, const struct cgroup_sample *cgroup) {
    double bytes = amount(footprint_bytes(cgroup));
    bool grew = bytes > use->least_bytes + RECLAIM_SLACK_BYTES;

    use->least_bytes = grew ? bytes : MIN(use->least_bytes, bytes);
    return grew;
}

static void note_use(struct history *history, struct track *track, bool grew, const struct step *step) {
    struct use *use = &track->use;
    double price = step->prices->disk_page_cost, pages = track->pages[FROM_POOL] + track->pages[FROM_DISK];

    /* Timers and log writers touch a page now and then in the idlest service. */
    use->busy = grew || pages * price >= SLIGHT_LOSS * track->seconds;
    if (!use->busy)
        return;
    if (step->now - track->seconds - use->busy_time >= ASLEEP_SECONDS) {
        use->woke = true;
        use->counted = false;
        use->pages = use->disk_pages = 0;
    }
    use->busy_time = step->now;
    use->pages += pages;
    use->disk_pages += track->pages[FROM_DISK];

    /* Pages that come back more than once do so for lack of RAM, wherever they slept. */
    double worth_seconds = MIN(use->pages, use->swapped_pages) * price;
    if (!use->woke)
        return;
    use->spared_time = MAX(use->spared_time, step->now + worth_seconds / SLIGHT_LOSS);
    if ((use_record(use) ? worth_seconds : use->disk_pages * price) >= FELT_SECONDS)
        remember(history, use, worth_seconds, step);
}

void history_update(struct history *history, struct tracks *tracks, const struct step *step) {
    for (struct unit *unit = history->units; unit < history->units + UNITS_MAX; unit++)
        unit->lost_seconds += total(step->prices->ram_loss) * step->prices->seconds;

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        struct track *track = &tracks->items[i];
        struct use *use = &track->use;

        if (use->key == 0) {
            use->key = key_of(cgroup->path);
            use->unit = find_unit(history, use->key);
        }
        if (track->fresh && !cgroup->has_children) {
            bool grew = has_grown(use, cgroup) && !track->evicted;

            note_use(history, track, grew, step);
            work_update(&track->work, cgroup, use->busy, grew, step);
        }
        use->swapped_pages = MAX(use_asleep(use, step) ? 0 : use->swapped_pages,
                                 amount(cgroup->swap_bytes) / step->page_bytes);
    }
}
