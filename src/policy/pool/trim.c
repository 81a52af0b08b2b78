/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/trim.h"

#include "policy/pool/reclaim.h"

/* Four standard deviations of this many are the half that decides. */
#define VERDICT_PAGES 64

/* The wait doubles until tries cost well under SLIGHT_LOSS. */
#define DOUBLINGS_MAX 5

static double squeezed_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                             const struct step *step) {
    bool squeezed = track->in[FROM_POOL] * step->prices->pool_page_cost >= NOTABLE_LOSS;

    return squeezed ? reclaim_trimmable_bytes(track, cgroup, step) : 0;
}

static void begin_round(struct trim *trim, double pages, const struct step *step) {
    /* Until it is reclaimed, what was written back takes RAM at its full size. */
    trim->wanted_pages = MIN(pages, step_stride_bytes(step) / step->page_bytes);
    trim->under_way = trim->writing = true;
    trim->written_pages = trim->seconds = trim->expected_pages = trim->returned_pages = 0;
}

/* A try is made when the most that it could cost is a small part of what has been lost. */
static void consider(struct trim *trim, const struct cgroup_sample *cgroup, const struct step *step) {
    const struct prices *p = step->prices;
    double pages = MAX(SLIGHT_LOSS * amount(cgroup->stored_bytes) / step->page_bytes, VERDICT_PAGES);
    double dearest_seconds = (pages + amount(cgroup->file_bytes) / step->page_bytes) * p->disk_page_cost;
    /* A pool that gives back more than it takes is emptying by itself. */
    double emptying = MAX(0, p->in[FROM_POOL] - p->pool_out) * p->pool_page_cost;

    trim->lost_seconds = MAX(0, trim->lost_seconds + (p->ram_loss[FROM_POOL] - emptying) * p->seconds);
    if (2 * NOTABLE_LOSS * trim->lost_seconds < ldexp(dearest_seconds, (int)trim->failures))
        return;
    if (ages_are_of(&step->sample->module.fullest, cgroup->id))
        return;
    /* Beside other reads from disk, pages that come back could not be told. */
    if (p->loss[FROM_DISK] >= p->loss[FROM_POOL] / 2)
        return;
    trim->cgroup_id = cgroup->id;
    trim->disk_in_before = p->in[FROM_DISK];
    begin_round(trim, pages, step);
}

static void give_up(struct trim *trim) {
    *trim = (struct trim){.failures = MIN(trim->failures + 1, DOUBLINGS_MAX)};
}

static void judge(struct trim *trim, const struct track *track, const struct cgroup_sample *cgroup,
                  const struct step *step) {
    const struct prices *p = step->prices;
    double stored_pages = amount(cgroup->stored_bytes) / step->page_bytes;

    trim->seconds += p->seconds;
    trim->expected_pages += p->pages[FROM_POOL] * track->shares[FROM_POOL] *
                            share(trim->written_pages, trim->written_pages + stored_pages);
    trim->returned_pages += p->pages[FROM_DISK] - trim->disk_in_before * p->seconds;
    trim->written_pages += p->written_pages;
    trim->writing &= trim->written_pages < trim->wanted_pages;

    /* A disk that is kept busy cannot deliver more than before. */
    if (p->loss[FROM_DISK] > p->loss[FROM_POOL] ||
        trim->returned_pages > MAX(trim->expected_pages, VERDICT_PAGES) / 2 ||
        (trim->writing && trim->seconds >= STUCK_SECONDS))
        give_up(trim);
    else if (!trim->writing && trim->expected_pages >= VERDICT_PAGES)
        begin_round(trim, 2 * trim->written_pages, step);
}

size_t trim_update(struct trim *trim, const struct tracks *tracks, const struct step *step) {
    size_t i = step->prices->ram_loss[FROM_POOL] > 0 ? tracks_find(tracks, squeezed_bytes, step) : NO_CGROUP;

    if (i == NO_CGROUP || (trim->under_way && step->sample->cgroups[i].id != trim->cgroup_id))
        trim_interrupt(trim, false);
    else if (trim->under_way)
        judge(trim, &tracks->items[i], &step->sample->cgroups[i], step);
    else
        consider(trim, &step->sample->cgroups[i], step);
    return trim->under_way ? i : NO_CGROUP;
}

size_t trim_by_ages(struct trim *trim, const struct ages *ages, const struct tracks *tracks,
                    const struct step *step) {
    double least_bytes = step_stride_bytes(step) * (trim->by_ages ? 1 : 4);

    for (size_t i = 0; i < tracks->n && total(step->prices->ram_loss) >= NOTABLE_LOSS; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];

        if (ages_idle_pages(ages, cgroup) * step->page_bytes >= least_bytes && !cgroup->has_children &&
            reclaim_trimmable_bytes(&tracks->items[i], cgroup, step) > 0) {
            *trim = (struct trim){.by_ages = true, .writing = true};
            return i;
        }
    }
    if (trim->by_ages)
        *trim = (struct trim){0};
    return NO_CGROUP;
}

void trim_interrupt(struct trim *trim, bool afresh) {
    if (afresh)
        *trim = (struct trim){0};
    else if (trim->under_way || trim->by_ages)
        *trim = (struct trim){.failures = trim->failures};
}
