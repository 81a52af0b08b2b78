/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/cgroup/cold.h"

#include "policy/measure/track.h"

double cold_account(struct tracks *tracks, const struct step *step) {
    const struct prices *p = step->prices;
    double rate = 0;

    for (size_t i = 0; i < tracks->n; i++) {
        struct track *track = &tracks->items[i];
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        struct cold *cold = &track->cold;

        cold->steered = cold->on && !cgroup->has_children;
        if (!cold->steered)
            continue;
        cold->freed_bytes =
            CLAMP(amount(cgroup->swap_bytes) - amount(cgroup->swap_cached_bytes) - amount(cgroup->pool_bytes),
                  0, (double)INT64_MAX);
        rate += cold->budget / p->load_page_cost;
        if (!track->fresh)
            continue;

        double lost =
            MAX(track->pages[FROM_POOL] * p->load_page_cost + track->pages[FROM_DISK] * p->disk_page_cost,
                track->stalled_seconds);
        cold->seconds += track->seconds;
        cold->lost_seconds += lost;
        cold->stall_seconds += lost;
        cold->returned_pages += track->pages[FROM_POOL];
    }
    return rate;
}

static double on_disk_bytes(const struct cgroup_sample *cgroup) {
    return amount(cgroup->swap_bytes) - amount(cgroup->stored_bytes) - amount(cgroup->zero_bytes);
}

/* A page that comes back may keep its slot, and so pass for one on disk. */
static bool was_not_stored(const struct cold *cold, const struct cgroup_sample *cgroup,
                           const struct step *step) {
    double half = cold->step_pages * step->page_bytes / 2,
           stored = amount(cgroup->stored_bytes) - cold->stored_bytes;

    return half > 0 &&
           (on_disk_bytes(cgroup) - cold->on_disk_bytes - cold->returned_pages * step->page_bytes > half ||
            (stored > half && stored < COLD_RATIO_MIN * (amount(cgroup->pool_bytes) - cold->pool_bytes)));
}

static double pause_for(struct cold *cold, double seconds, enum reason reason, const struct step *step) {
    cold->next_time = step->now + seconds;
    cold->reason = reason;
    return 0;
}

/* Nothing has changed before the pages in use have been touched again, so the back-off begins then. */
static double rest(struct cold *cold, enum reason reason, const struct step *step) {
    backoff_fail(&cold->rest, step);
    return pause_for(cold, USE_SECONDS + cold->rest.wait_seconds, reason, step);
}

static double settle(struct cold *cold, const struct step *step) {
    cold->stage = COLD_SETTLING;
    cold->rest = (struct backoff){0};
    return pause_for(cold, USE_SECONDS - COLD_CHECK_SECONDS, REASON_SETTLED, step);
}

/*
 * What the next window would cost, as a share of it, if nothing more were taken. Each page comes back only
 * once, so the rate falls, and most slowly if all that are in the pool are alike.
 */
static double coming_loss(const struct cold *cold, const struct cgroup_sample *cgroup,
                          const struct step *step) {
    double bytes = cold->loss * STALL_WINDOW_SECONDS / step->prices->load_page_cost * step->page_bytes;

    return cold->loss / (1 + share(bytes, amount(cgroup->stored_bytes)) / 2);
}

static double sweep(struct cold *cold, const struct cgroup_sample *cgroup, const struct step *step) {
    double surge_pages =
        cold->returned_pages - cold->loss_before / step->prices->load_page_cost * cold->seconds;

    if (was_not_stored(cold, cgroup, step)) {
        cold->proven_pages = 0;
        return rest(cold, REASON_NOT_STORED, step);
    }
    cold->proven_pages = MAX(cold->proven_pages, cold->step_pages);
    /* Pages in use begin to come back at once. */
    if (cold->stage == COLD_SWEEPING && cold->step_pages > 0 &&
        surge_pages > MAX(GUESS_SHARE * cold->step_pages, BATCH_PAGES * MOST))
        return settle(cold, step);
    cold->stage = COLD_SWEEPING;
    if (coming_loss(cold, cgroup, step) > STALL_TARGET_SHARE * cold->budget)
        return pause_for(cold, COLD_CHECK_SECONDS, REASON_STALL_SPENT, step);
    if (amount(cgroup->anon_bytes) < 2 * BATCH_PAGES * step->page_bytes)
        return settle(cold, step);
    pause_for(cold, SWEEP_SECONDS, REASON_COLD, step);
    return MIN(GUESS_SHARE * STALL_WINDOW_SECONDS * cold->budget / step->prices->load_page_cost,
               MAX(2 * cold->proven_pages, BATCH_PAGES));
}

/* The pages that its stall allows to be taken now. Sets the time of the next check. */
static double allowed_pages(struct cold *cold, const struct cgroup_sample *cgroup, const struct step *step) {
    if (cold->next_time == 0 ||
        amount(footprint_bytes(cgroup)) > cold->footprint_bytes / NEARLY_ALL + RECLAIM_SLACK_BYTES) {
        cold->stage = COLD_STARTING;
        return pause_for(cold, 2 * COLD_CHECK_SECONDS, REASON_STARTING, step);
    }
    if (cold->owed_seconds > GUESS_SHARE * STALL_WINDOW_SECONDS * cold->budget) {
        cold->stage = COLD_MARKED;
        return pause_for(cold, MIN(cold->owed_seconds / cold->budget, BACKOFF_MAX_SECONDS),
                         REASON_STALL_SPENT, step);
    }

    switch (cold->stage) {
    case COLD_STARTING:
        cold->stage = COLD_MARKED;
        pause_for(cold, USE_SECONDS, REASON_COLD, step);
        return BATCH_PAGES;
    case COLD_SETTLING:
        cold->stage = COLD_SETTLED;
        return pause_for(cold, COLD_CHECK_SECONDS, REASON_SETTLED, step);
    case COLD_SETTLED:
        /* Where hardly anything keeps coming back, there is nothing to take again. */
        if (cold->loss < cold->budget / 4 && cold->rest.wait_seconds < BACKOFF_MAX_SECONDS)
            return rest(cold, REASON_SETTLED, step);
        return sweep(cold, cgroup, step);
    default:
        return sweep(cold, cgroup, step);
    }
}

/* systemd-oomd picks the cgroup in which most was scanned, wherever one above it is under pressure. */
static bool has_pressure_above(const struct sample *sample, size_t i) {
    for (; i != NO_CGROUP; i = sample->cgroups[i].parent)
        if (amount(sample->cgroups[i].pressure.some_avg10) / 10000 >= NOTABLE_LOSS)
            return true;
    return false;
}

/* How much more the pool can take of this cgroup, before compression and at no gain from it. */
static double pool_room_bytes(size_t i, const struct step *step) {
    uint64_t percent = step->zswap.max_pool_percent;

    if (may_steer(step, KNOB_MAX_POOL_PERCENT))
        percent = MAX(percent, step->bounds->ceiling_percent);

    /* Cold pages must leave room in the pool, or it would be closed when real pressure comes. */
    double room =
        NEARLY_ALL * step_limit_bytes(step, percent) - step_increment_bytes(step) - step->pool_bytes;
    for (; i != NO_CGROUP; i = step->sample->cgroups[i].parent) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];

        room = MIN(room, (double)cgroup->caps[CAP_ZSWAP_MAX].bytes - amount(cgroup->pool_bytes));
    }
    return room;
}

static void hold_to(double *bytes, double most, struct cold *cold, enum reason reason,
                    const struct step *step) {
    if (*bytes > 0 && most < BATCH_PAGES * step->page_bytes)
        *bytes = rest(cold, reason, step);
    *bytes = MIN(*bytes, MAX(most, 0));
}

/* Before Linux 6.13 huge pages go to disk, unless the swap device has them split: hot ones many times. */
static bool has_bypassing_pages(const struct cgroup_sample *cgroup, const struct sample *sample) {
    return or_zero(cgroup->huge_bytes) > 0 && sample->takes_huge_pages == 0 &&
           or_zero(sample->counters.huge_out_pages) > 0;
}

static double bounded_bytes(struct track *track, size_t i, double bytes, const struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    const struct swap_sample *swap = &step->sample->swap;
    struct cold *cold = &track->cold;
    double resident = amount(cgroup->anon_bytes);

    if (bytes > 0)
        bytes = MAX(MIN(bytes, resident / 4), BATCH_PAGES * step->page_bytes);
    hold_to(&bytes, resident / 2, cold, REASON_SETTLED, step);
    hold_to(&bytes, track->bounds.may_swap && step->zswap.swappiness != 0 ? HUGE_VAL : 0, cold,
            REASON_NO_SWAPPING, step);
    hold_to(&bytes, has_bypassing_pages(cgroup, step->sample) ? 0 : HUGE_VAL, cold, REASON_NOT_STORED, step);
    hold_to(&bytes, track->bounds.unguaranteed_bytes - RECLAIM_SLACK_BYTES, cold, REASON_GUARANTEED, step);
    /* Half is left for need. systemd-oomd kills the largest user of a swap that is nearly full. */
    hold_to(&bytes,
            MIN(bounds_usable_swap_bytes(step) / 2 - amount(swap->used_bytes),
                track->bounds.swap_free_bytes / 2 - RECLAIM_SLACK_BYTES),
            cold, REASON_SWAP_SHORT, step);
    hold_to(&bytes, bounds_hibernation_swap_bytes(step), cold, REASON_HIBERNATION_SWAP, step);
    hold_to(&bytes, pool_room_bytes(i, step), cold, REASON_POOL_ROOM, step);
    hold_to(&bytes, bounds_reclaim_bytes(&track->bounds, cgroup, step), cold,
            track->bounds.near_oomd ? REASON_OOMD : REASON_PAGE_CACHE, step);
    return bytes;
}

static double check(struct track *track, size_t i, const struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    struct cold *cold = &track->cold;
    double bytes;

    if (cold->seconds > 0)
        cold->loss += (cold->lost_seconds / cold->seconds - cold->loss) *
                      share(cold->seconds, COLD_SMOOTH_SECONDS + cold->seconds / 2);
    cold->owed_seconds = MAX(0, cold->owed_seconds + cold->lost_seconds - cold->budget * cold->seconds);

    if (step->plan->activity == ACTIVITY_INACTIVE)
        bytes = pause_for(cold, USE_SECONDS, step->plan->reason, step);
    else if (track->mode == WRITEBACK_KEEP)
        bytes = pause_for(cold, USE_SECONDS, REASON_HELD, step);
    else if (step->draining || total(step->prices->ram_loss) >= SLIGHT_LOSS ||
             has_pressure_above(step->sample, i))
        bytes = pause_for(cold, USE_SECONDS, REASON_PRESSURE, step);
    else
        bytes = bounded_bytes(track, i, allowed_pages(cold, cgroup, step) * step->page_bytes, step);

    cold->step_pages = bytes / step->page_bytes;
    cold->loss_before = cold->loss;
    cold->seconds = cold->lost_seconds = cold->returned_pages = 0;
    cold->footprint_bytes = amount(footprint_bytes(cgroup));
    cold->pool_bytes = amount(cgroup->pool_bytes);
    cold->stored_bytes = amount(cgroup->stored_bytes);
    cold->on_disk_bytes = on_disk_bytes(cgroup);
    return bytes;
}

struct cold_job cold_choose(struct tracks *tracks, const struct step *step) {
    struct cold_job job = {NO_CGROUP, 0};

    for (size_t i = 0; i < tracks->n && job.bytes <= 0 && step->sample->reclaimer.busy != 1; i++) {
        struct track *track = &tracks->items[i];

        if (track->cold.due && track->fresh && step->now >= track->cold.next_time)
            job = (struct cold_job){i, check(track, i, step)};
    }
    return job;
}

void cold_reclaim(const struct tracks *tracks, struct cold_job job, struct step *step) {
    want_job(step, (struct job){JOB_COLD, job.cgroup, job.bytes, REASON_COLD,
                                EVIDENCE({"anon_bytes", amount(step->sample->cgroups[job.cgroup].anon_bytes)},
                                         {"stall_percent", 100 * tracks->items[job.cgroup].cold.loss})});
}

void cold_schedule(struct tracks *tracks, const struct step *step) {
    struct plan *plan = step->plan;
    double next_time = step->now + (double)plan->sleep_usec / USEC_PER_SEC;
    size_t first = NO_CGROUP;

    /* Only one can be reclaimed from at a time, so only one is read: the one that has waited longest. */
    for (size_t i = 0; i < tracks->n; i++) {
        struct cold *cold = &tracks->items[i].cold;

        cold->due = false;
        if (cold->steered && cold->next_time <= next_time) {
            next_time = cold->next_time;
            first = i;
        }
    }
    if (first == NO_CGROUP)
        return;
    tracks->items[first].cold.due = plan->wants_cgroups = true;
    plan->sleep_usec = MIN(plan->sleep_usec, MAX((uint64_t)(MAX(next_time - step->now, 0) * USEC_PER_SEC) + 1,
                                                 step->config->interval_usec));
}
