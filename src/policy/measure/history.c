/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/history.h"

#include "policy/measure/track.h"

const struct unit *use_record(const struct use *use) {
    return use->unit && use->unit->key == use->key ? use->unit : NULL;
}

const struct unit *use_wakings(const struct use *use) {
    return use_record(use) && use->unit->wakings > 0 ? use->unit : NULL;
}

struct unit *use_make_record(struct use *use, const struct step *step) {
    struct unit *unit = use->unit = memory_find(step->memory, use->key);

    if (unit->key != use->key)
        *unit = (struct unit){.key = use->key};
    unit->noted_time = step->now;
    return unit;
}

static bool is_being_reclaimed(const struct track *track, const struct step *step) {
    return track->scanned_time > 0 && step->now - track->scanned_time < USE_SECONDS;
}

static bool serves(const struct track *track, const struct step *step) {
    const struct unit *unit = use_record(&track->use);

    return unit && unit->serves && track->use.outweighed && track->work.state != WORK_IDLE &&
           is_being_reclaimed(track, step);
}

bool use_earns_pool(const struct track *track, const struct step *step, enum reason *ret_reason) {
    const struct unit *unit = use_wakings(&track->use);

    if (serves(track, step))
        *ret_reason = REASON_SERVES;
    else if (!unit)
        *ret_reason = REASON_NO_NEED;
    else if (track->work.state == WORK_BUSY)
        *ret_reason = REASON_AWAKE;
    else if (step->now - unit->woke_time >= KNOWN_SECONDS)
        *ret_reason = REASON_WENT_COLD;
    else if (unit->lost_seconds / 2 >= unit->worth_seconds) /* on stock they would have lost a part of it */
        *ret_reason = REASON_OTHERS_WAIT;
    else
        *ret_reason = REASON_WAKES;
    return *ret_reason == REASON_WAKES || *ret_reason == REASON_SERVES;
}

static void remember(struct use *use, double worth_seconds, const struct step *step) {
    struct unit *unit = use_make_record(use, step);

    unit->wakings += !TAKE(use->counted, true);
    unit->woke_time = step->now;
    unit->worth_seconds = worth_seconds;
    unit->lost_seconds = 0;
}

static void note_use(struct track *track, const struct step *step) {
    struct use *use = &track->use;
    double price = step->prices->disk_page_cost, pages = track->pages[FROM_POOL] + track->pages[FROM_DISK];

    if (track->work.woke) {
        use->woke = true;
        use->counted = false;
        use->pages = use->disk_pages = 0;
    }
    use->pages += pages;
    use->disk_pages += track->pages[FROM_DISK];

    /* Pages that come back more than once do so for lack of RAM, wherever they slept. */
    double worth_seconds = MIN(use->pages, use->swapped_pages) * price;
    if (!use->woke)
        return;
    use->spared_time = MAX(use->spared_time, step->now + worth_seconds / SLIGHT_LOSS);
    if ((use_wakings(use) ? worth_seconds : use->disk_pages * price) >= FELT_SECONDS)
        remember(use, worth_seconds, step);
}

/* A service rests between requests. A batch job waits for the disk too, but it never rests. */
static void note_requests(struct track *track, const struct step *step) {
    struct use *use = &track->use;

    if (!is_being_reclaimed(track, step))
        use->served_seconds = 0;
    else if (track->work.answers)
        use->served_seconds += track->pages[FROM_DISK] * step->prices->disk_page_cost;
    if (use->served_seconds >= FELT_SECONDS) {
        use_make_record(use, step)->serves = true;
        use->served_seconds = 0;
    }
}

static double footprint(_unused_ const struct track *track, const struct cgroup_sample *cgroup,
                        _unused_ const struct step *step) {
    return amount(footprint_bytes(cgroup));
}

void history_update(struct tracks *tracks, const struct step *step) {
    size_t largest = tracks_find(tracks, footprint, step);
    double most_bytes = largest == NO_CGROUP ? 0 : amount(footprint_bytes(&step->sample->cgroups[largest]));

    for (struct unit *unit = step->memory->units; unit < step->memory->units + UNITS_MAX; unit++)
        unit->lost_seconds += total(step->prices->ram_loss) * step->prices->seconds;

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        struct track *track = &tracks->items[i];
        struct use *use = &track->use;

        if (use->key == 0) {
            use->key = memory_key(cgroup);
            use->unit = memory_find(step->memory, use->key);
        }
        if (track->fresh && track->work.paged)
            note_use(track, step);
        if (track->fresh)
            note_requests(track, step);
        use->outweighed = most_bytes > CLEARLY * amount(footprint_bytes(cgroup));
        use->swapped_pages = MAX(track->work.state == WORK_BUSY ? use->swapped_pages : 0,
                                 amount(cgroup->swap_bytes) / step->page_bytes);
    }
}
