/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/cgroup/restore.h"

#include "policy/pool/mode.h"

static double machine_room_bytes(const struct step *step) {
    return room_to_restore(step->sample->memory.total_bytes, step->sample->memory.free_bytes);
}

/* A program that is taking its memory may soon want all that is free. */
static bool is_calm(const struct step *step) {
    const struct prices *p = step->prices;

    return p->kswapd_pages == 0 &&
           p->stored_pages + p->written_pages <= BUSY_PAGES_PER_SECOND * MAX(p->seconds, 1) &&
           !step_matters(step, p->grown_bytes) && machine_room_bytes(step) > 0;
}

static void note_use(struct track *track, const struct cgroup_sample *cgroup, const struct step *step) {
    struct restore *restore = &track->restore;
    double claimed_bytes = amount(cgroup->claimed_bytes);

    restore->least_claimed_bytes = MIN(restore->least_claimed_bytes, claimed_bytes);
    if (!restore->untouched ||
        claimed_bytes - restore->least_claimed_bytes < USED_SHARE * restore->asked_bytes)
        return;

    struct unit *unit = use_make_record(&track->use, step);
    restore->untouched = false;
    unit->used_restores++;
    unit->credit = 1;
}

/*
 * What goes out while RAM is not short was sent by the cgroup's own limit, or by someone on purpose. On its
 * way from the pool to the disk it passes through RAM, and that must not make it a page that is owed.
 */
static void note_swap(struct track *track, const struct cgroup_sample *cgroup, bool is_short,
                      const struct step *step) {
    struct restore *restore = &track->restore;
    double swapped_bytes = amount(cgroup_swapped_bytes(cgroup));
    double more_bytes = MAX(0, swapped_bytes - restore->swapped_bytes);
    double used_bytes = (track->pages[FROM_POOL] + track->pages[FROM_DISK]) * step->page_bytes;

    restore->swapped_bytes = swapped_bytes;
    restore->sent_bytes = CLAMP(restore->sent_bytes - used_bytes + (is_short ? 0 : more_bytes), 0,
                                restore->stage == RESTORE_NONE ? amount(cgroup->swap_bytes) : swapped_bytes);
    restore->owed_bytes =
        MIN(restore->owed_bytes + (is_short ? more_bytes : 0), MAX(0, swapped_bytes - restore->sent_bytes));
}

void restore_account(struct restores *restores, struct tracks *tracks, const struct step *step) {
    if (step->prices->kswapd_pages > 0)
        restores->short_time = step->now;
    if (!is_calm(step))
        restores->calm_time = 0;
    else if (restores->calm_time == 0)
        restores->calm_time = step->now;

    for (size_t i = 0; i < tracks->n; i++) {
        struct track *track = &tracks->items[i];

        if (!track->fresh)
            continue;
        note_swap(track, &step->sample->cgroups[i],
                  restores->short_time > 0 &&
                      restores->short_time + LINGER_SECONDS >= step->now - track->seconds,
                  step);
        if (track->restore.stage == RESTORE_ENDED)
            track->restore.stage = RESTORE_NONE;
        note_use(track, &step->sample->cgroups[i], step);
    }
}

/* The helper works right up to the margin, so a little more than that is needed for it to be worth asking. */
static bool has_room(const struct cgroup_sample *cgroup, const struct step *step) {
    for (size_t i = (size_t)(cgroup - step->sample->cgroups); i != NO_CGROUP;
         i = step->sample->cgroups[i].parent)
        if (cgroup_own_room_to_restore(&step->sample->cgroups[i]) < RECLAIM_SLACK_BYTES)
            return false;
    return step_matters(step, machine_room_bytes(step));
}

static bool is_allowed(const struct track *track, const struct step *step) {
    return track->restore.on && !track->cold.on && track->mode != WRITEBACK_KEEP && !step->draining &&
           !step->sample->unguarded && step->plan->activity != ACTIVITY_INACTIVE;
}

/* The helper cannot tell a page in the pool from one on disk, so it would bring back both. */
static bool would_pin(const struct cgroup_sample *cgroup, const struct step *step) {
    return pins_pages_from_pool(step->sample->vm.reclaim_support) &&
           amount(cgroup->stored_bytes) >= RECLAIM_SLACK_BYTES;
}

/* Those that have woken most often go first. Among equals, one that is at work goes before an idle one. */
static double rank(const struct track *track, const struct cgroup_sample *cgroup, const struct step *step) {
    const struct unit *unit = use_record(&track->use);

    if (track->restore.owed_bytes < RECLAIM_SLACK_BYTES || !is_allowed(track, step) ||
        !has_room(cgroup, step) || would_pin(cgroup, step))
        return 0;
    return (unit ? (double)unit->wakings + unit->used_restores : 0) +
           (track->work.state == WORK_IDLE ? MOST : 1);
}

/* If the helper has ended while there is room, what is left in swap is nothing that it can ask for. */
static bool goes_on(struct track *track, const struct cgroup_sample *cgroup, bool calm,
                    const struct step *step) {
    struct restore *restore = &track->restore;
    bool running = step->sample->restoring == 1;

    if (running && calm && is_allowed(track, step))
        return true;
    restore->stage = RESTORE_ENDED;
    if (!running && has_room(cgroup, step)) {
        restore->owed_bytes = 0;
        restore->untouched = true;
    }
    return false;
}

bool restore_applies(struct pool *pool, struct tracks *tracks, const struct step *step) {
    struct restores *restores = &pool->restores;
    bool calm = restores->calm_time > 0 && step->now - restores->calm_time >= ASLEEP_SECONDS;

    for (size_t i = 0; i < tracks->n; i++)
        if (tracks->items[i].restore.stage == RESTORE_RUNNING &&
            goes_on(&tracks->items[i], &step->sample->cgroups[i], calm, step)) {
            restores->cgroup = i;
            return true;
        }

    /* If the helper is busy now, its cgroup has gone or is no longer wanted. Leaving the mode stops it. */
    restores->cgroup = calm && step->sample->restoring != 1 ? tracks_find(tracks, rank, step) : NO_CGROUP;
    return restores->cgroup != NO_CGROUP;
}

void restore_act(struct pool *pool, struct tracks *tracks, struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[pool->restores.cgroup];
    struct track *track = &tracks->items[pool->restores.cgroup];
    struct restore *restore = &track->restore;

    track->watched = true;
    if (TAKE(restore->stage, RESTORE_RUNNING) == RESTORE_RUNNING)
        return;
    if (TAKE(restore->untouched, false)) {
        struct unit *unit = use_make_record(&track->use, step);

        unit->credit = MAX(unit->credit - 1, LEAST_CREDIT);
    }

    const struct unit *unit = use_record(&track->use);
    restore->asked_bytes = ldexp(restore->owed_bytes, unit ? MIN(unit->credit, 0) : 0);
    restore->least_claimed_bytes = amount(cgroup->claimed_bytes);
    want_job(step, (struct job){JOB_RESTORE, pool->restores.cgroup, restore->asked_bytes, REASON_RAM_FREE,
                                EVIDENCE({"swapped_bytes", restore->swapped_bytes},
                                         {"free_bytes", amount(step->sample->memory.free_bytes)})});
}

void restore_schedule(const struct restores *restores, const struct tracks *tracks, const struct step *step) {
    struct plan *plan = step->plan;
    double seconds = ASLEEP_SECONDS - (restores->calm_time > 0 ? step->now - restores->calm_time : 0);

    if (plan->mode != MODE_RESTORE && tracks_find(tracks, rank, step) == NO_CGROUP)
        return;
    /* A glance comes when a cgroup has gone, and so may be the first to show free RAM. */
    if (step->sample->glance)
        seconds = 0;
    plan->sleep_usec = MIN(plan->sleep_usec,
                           MAX((uint64_t)(MAX(seconds, 0) * USEC_PER_SEC) + 1, step->config->interval_usec));
}
