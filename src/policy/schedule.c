/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/schedule.h"

static bool memory_grows(const struct step *step) {
    return step->prices->grown_bytes > step_limit_bytes(step, 1) / 2;
}

/* Reclaim never runs in a cgroup that cannot swap, so the sampler would take it for quiet as it grows. */
static bool may_crowd_the_pool(const struct track *track, const struct cgroup_sample *cgroup,
                               const struct step *step) {
    return (!track->bounds.may_swap || or_zero(cgroup->memory_min_bytes) > 0) && !cgroup->has_children &&
           step_is_above_stock(step, step->pool_bytes);
}

size_t schedule_watches(struct tracks *tracks, const struct step *step) {
    bool busy = step->plan->activity == ACTIVITY_ACTIVE || step->draining;
    size_t n = 0;

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        struct track *track = &tracks->items[i];

        track->watched = (((track->watched || known(cgroup->oomd_limit)) && busy) ||
                          may_crowd_the_pool(track, cgroup, step)) &&
                         n < SHIELDS_MAX;
        n += track->watched;
    }
    return n;
}

/* Pressure takes 2 s to show, and by then such a job may have taken all the RAM that the pool has left. */
void schedule_latecomers(const struct tracks *tracks, const struct step *step) {
    for (size_t i = 0; i < tracks->n; i++)
        if (may_crowd_the_pool(&tracks->items[i], &step->sample->cgroups[i], step) &&
            step->now < tracks->items[i].work.grew_time + STIRRING_SECONDS)
            step->plan->sleep_usec = MIN(step->plan->sleep_usec, GUARD_SLEEP_USEC);
}

/* While memory grows, any cgroup that is near a cap may be the one whose pool is filling. */
static bool has_pressed_limit(const struct tracks *tracks, const struct step *step) {
    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_bounds *b = &tracks->items[i].bounds;

        if (tracks->items[i].caps.overfull ||
            (memory_grows(step) && b->fullness >= (b->has_swap_limit ? MOST : AT_LIMIT)))
            return true;
    }
    return false;
}

static void schedule_cgroups(struct schedule *schedule, bool urgent, const struct step *step) {
    if (schedule->wanted_cgroups)
        schedule->cgroups_time = step->now;

    double seconds = step->now + (double)step->plan->sleep_usec / USEC_PER_SEC - schedule->cgroups_time;
    schedule->wanted_cgroups = step->plan->wants_cgroups = urgent || seconds >= CGROUP_SLEEP_SECONDS;
}

void schedule_next(struct schedule *schedule, struct tracks *tracks, const struct step *step, bool guarding) {
    const struct prices *p = step->prices;
    struct plan *plan = step->plan;
    uint64_t interval_usec = step->config->interval_usec, window_usec = PSI_WINDOW_USEC;
    bool has_psi = known(step->sample->pressure.some_usec), watching = schedule_watches(tracks, step) > 0;
    /* A stall may be the first sign of a burst, and a refused cgroup stalls without swapping a page. */
    bool alert = plan->activity == ACTIVITY_ACTIVE ||
                 (plan->activity == ACTIVITY_IDLE && has_psi && p->stall > SLIGHT_LOSS / 4);
    bool caps_move = alert && has_pressed_limit(tracks, step);
    bool flushing = step->flush->wanted;
    bool losing = p->loss[FROM_DISK] + p->loss[FROM_FILE] >= SLIGHT_LOSS;
    bool calm = schedule->alert && plan->mode == MODE_STEADY && !losing && !watching && !caps_move;

    if (alert)
        plan->sleep_usec = calm ? 2 * interval_usec : interval_usec;
    else /* without PSI nothing wakes it */
        plan->sleep_usec = MAX(has_psi || plan->activity == ACTIVITY_INACTIVE ? IDLE_SLEEP_USEC : window_usec,
                               interval_usec);
    plan->ignores_pressure = alert && plan->sleep_usec <= window_usec;
    plan->wants_oomd = plan->mode != MODE_QUIET;
    plan->can_wait = alert && !watching && !caps_move && !guarding && !flushing;

    if (guarding && (alert || !has_psi))
        plan->sleep_usec = MIN(plan->sleep_usec, GUARD_SLEEP_USEC);
    if (flushing)
        plan->sleep_usec = MIN(plan->sleep_usec, GUARD_SLEEP_USEC / 2);
    if (plan->n_decisions > 0)
        plan->sleep_usec = MIN(plan->sleep_usec, interval_usec);

    schedule->alert = alert;
    schedule_cgroups(schedule, !alert || losing || caps_move || plan->mode == MODE_DRAIN, step);
}
