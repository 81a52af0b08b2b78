/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/mode.h"

static double squeezed_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                             const struct step *step) {
    const struct prices *p = step->prices;
    double loss = track->in[FROM_POOL] * p->pool_page_cost;
    double bytes = flushable_bytes(track, cgroup, step);

    if (ages_are_of(&step->sample->module.fullest, cgroup->id))
        loss = total(p->ram_loss);
    return loss >= NOTABLE_LOSS && total(p->ram_loss) > 0 && step_matters(step, bytes) ? bytes : 0;
}

static void keep_accounts(struct trim *trim, const struct step *step) {
    const struct prices *p = step->prices;
    /* A pool that gives back more than it takes is emptying by itself. */
    double emptying = MAX(0, p->in[FROM_POOL] - p->pool_out) * p->pool_page_cost;

    if (trim->round.writing)
        trim->owed_seconds -= p->written_pages * prices_at_risk(p);
    /* Pages that a program has only just filled look idle, whatever it means to do with them. */
    if (!prices_show_filling(p))
        trim->owed_seconds += MAX(0, total(p->ram_loss) - emptying) * p->seconds;
}

/* A flush drops the cgroup's page cache first. */
static bool can_afford(const struct trim *trim, const struct cgroup_sample *cgroup, double pages,
                       double page_seconds, const struct step *step) {
    return (pages + step_pages(step, cgroup->file_bytes)) * page_seconds <= trim->owed_seconds;
}

static void begin_round(struct trim *trim, double pages) {
    trim->round = (struct round){.writing = true, .wanted_pages = pages};
}

static bool go_by_ages(struct trim *trim, const struct cgroup_sample *cgroup, const struct step *step) {
    double idle_pages = ages_idle_pages(&trim->ages, cgroup);
    double increment_pages = step_increment_bytes(step) / step->page_bytes;

    /* Starting a flush drops the page cache, so the bar for starting is higher than for going on. */
    if (trim->round.writing)
        trim->round.writing = idle_pages >= increment_pages && trim->owed_seconds > 0;
    else if (idle_pages >= CLEARLY * increment_pages &&
             can_afford(trim, cgroup, increment_pages, prices_at_risk(step->prices), step))
        begin_round(trim, idle_pages);
    return trim->round.writing;
}

static bool begin_trying(struct trim *trim, const struct track *track, const struct cgroup_sample *cgroup,
                         const struct step *step) {
    const struct prices *p = step->prices;
    double pages = MAX(FIRST_TRIM_SHARE * step_pages(step, cgroup->stored_bytes), BATCH_PAGES);

    /* While much else is read from disk, zswapd could not tell whether the trimmed pages come back. */
    if (!backoff_is_over(&trim->backoff, step) || CLEARLY * p->loss[FROM_DISK] >= p->loss[FROM_POOL] ||
        !can_afford(trim, cgroup, pages, p->disk_page_cost / GUESS_SHARE, step))
        return false;
    trim->disk_in_before = track->in[FROM_DISK];
    begin_round(trim, pages);
    return true;
}

static bool go_on_trying(struct trim *trim, const struct track *track, const struct cgroup_sample *cgroup,
                         const struct step *step) {
    const struct prices *p = step->prices;
    struct round *round = &trim->round;
    double stored_pages = step_pages(step, cgroup->stored_bytes);

    round->expected_pages += p->pages[FROM_POOL] * track->shares[FROM_POOL] *
                             share(round->written_pages, round->written_pages + stored_pages);
    round->returned_pages +=
        p->pages[FROM_DISK] * track->shares[FROM_DISK] - trim->disk_in_before * p->seconds;
    round->written_pages += p->written_pages;
    round->writing &= round->written_pages < round->wanted_pages;

    /* A disk that is kept busy cannot deliver more than before, so its loss is a sign as well. */
    if (round->returned_pages > RETURNED_SHARE * MAX(round->expected_pages, TELLING_LOADS) ||
        p->loss[FROM_DISK] > MAX(p->loss[FROM_POOL], NOTABLE_LOSS) ||
        (round->writing && is_stuck(&round->progress, -round->written_pages, step))) {
        trim->owed_seconds = 0;
        backoff_fail(&trim->backoff, step);
        return false;
    }

    /* The next round waits until the time that has been lost pays for one that is as large as the last. */
    double affordable_pages = trim->owed_seconds / prices_at_risk(p);
    if (!round->writing && round->expected_pages >= TELLING_LOADS && affordable_pages >= round->wanted_pages)
        begin_round(trim, MIN(2 * round->written_pages, affordable_pages));
    return true;
}

bool trim_applies(struct pool *pool, struct tracks *tracks, const struct step *step) {
    struct trim *trim = &pool->trim;
    size_t i = trim->cgroup = tracks_find(tracks, squeezed_bytes, step);
    const struct cgroup_sample *cgroup = i == NO_CGROUP ? NULL : &step->sample->cgroups[i];
    bool under_way = cgroup && TAKE(trim->cgroup_id, cgroup->id) == cgroup->id && pool->mode == MODE_TRIM;

    trim->round.writing &= under_way;
    ages_update(&trim->ages, step);
    keep_accounts(trim, step);
    if (!cgroup || (pool->mode == MODE_TRIM && !under_way))
        return false;
    if (ages_are_of(&step->sample->module.fullest, cgroup->id))
        return go_by_ages(trim, cgroup, step);
    return (under_way ? go_on_trying : begin_trying)(trim, &tracks->items[i], cgroup, step);
}

/* Between rounds the shrinker is off, since pages that it wrote would spoil the count. */
void trim_act(struct pool *pool, struct tracks *tracks, struct step *step) {
    tracks->items[pool->trim.cgroup].watched = true;
    if (pool->trim.round.writing)
        flush_cgroup(tracks, pool->trim.cgroup, PRIORITY_SPEED, REASON_SQUEEZED, step);
    else
        want_shrinker(step, false, PRIORITY_SPEED, REASON_SQUEEZED);
}
