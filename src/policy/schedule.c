/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/schedule.h"

#include "policy/pool.h"

/* Pressure wakes the daemon, so an idle sample only catches what comes without it. */
#define IDLE_SLEEP_USEC (30 * USEC_PER_SEC)

/* Without PSI nothing wakes it. */
#define BLIND_SLEEP_USEC (2 * USEC_PER_SEC)

/* The guard needs two samples after the one that pressure brings, within 3 s. */
#define GUARD_SLEEP_USEC (500 * USEC_PER_MSEC)

/* At 7% of RAM a second, a reader had pushed the pool from 14% to 21% before the next sample showed it. */
#define RACING_RAM_PER_SECOND 0.02
#define QUICK_SLEEP_USEC (250 * USEC_PER_MSEC)

/* One program's burst ends and the next one's begins: a second of delay there cost 4% of RAM. */
#define RACING_LINGER_SECONDS 2

/*
 * Many machines swap a little through the pool for months. Once that has been all for this long, samples come
 * half as often; but only with room in the pool for the fastest burst seen, 7% of RAM a second, in between.
 */
#define STEADY_SECONDS 10
#define STEADY_LOSS 0.01
#define BURST_RAM_PER_SECOND 0.07

/* Reading cgroups is most of a sample's cost, and only the disk gives a reason to look often. */
#define CGROUP_SECONDS 5

/* Each is read in every sample. */
#define WATCHED_MAX 32

static bool is_steady(const struct schedule *schedule, const struct step *step, const struct doings *doings) {
    const struct costs *c = step->costs;
    double room_bytes = step_limit_bytes(step, step->zswap.max_pool_percent) - step->pool_bytes;
    double seconds = 2 * (double)step->config->interval_usec / USEC_PER_SEC;

    return schedule->alert && step->plan->n_decisions == 0 && !doings->laundering &&
           c->disk_loss + c->file_loss < STEADY_LOSS && !pool_filling(step) &&
           room_bytes > BURST_RAM_PER_SECOND * seconds * step->total_bytes;
}

/* While there is something to watch. */
static uint64_t alert_sleep_usec(const struct schedule *schedule, const struct step *step) {
    uint64_t usec = step->config->interval_usec;

    /* A burst can fill the default pool in 1.5 s, and the sample that pressure brings is too early to show
     * it. */
    if (!schedule->alert || step->now < schedule->racing_until)
        return MIN(usec, QUICK_SLEEP_USEC);
    return step->now >= schedule->unsteady_time + STEADY_SECONDS ? 2 * usec : usec;
}

static void schedule_sleep(struct schedule *schedule, const struct step *step, const struct doings *doings) {
    const struct costs *c = step->costs;
    struct plan *plan = step->plan;
    bool has_psi = known(step->sample->pressure.some_usec);
    bool blind = !has_psi && plan->activity != ACTIVITY_INACTIVE;
    /* A stall may be the first sign of a burst, and a refused cgroup stalls without swapping a page. */
    bool alert =
        plan->activity == ACTIVITY_ACTIVE || (plan->activity == ACTIVITY_IDLE && has_psi && c->stall > 0.002);

    if (!is_steady(schedule, step, doings))
        schedule->unsteady_time = step->now;
    if (c->growth_bytes > RACING_RAM_PER_SECOND * step->total_bytes || doings->making_room)
        schedule->racing_until = step->now + RACING_LINGER_SECONDS;

    plan->sleep_usec = alert ? alert_sleep_usec(schedule, step)
                             : MAX(blind ? BLIND_SLEEP_USEC : IDLE_SLEEP_USEC, step->config->interval_usec);
    plan->ignores_pressure = alert && plan->sleep_usec <= 2 * USEC_PER_SEC;
    if (doings->guarding && (alert || !has_psi))
        plan->sleep_usec = MIN(plan->sleep_usec, GUARD_SLEEP_USEC);
    if (doings->draining)
        plan->sleep_usec = MIN(plan->sleep_usec, QUICK_SLEEP_USEC);
    if (plan->n_decisions > 0)
        plan->sleep_usec = MIN(plan->sleep_usec, step->config->interval_usec);
    schedule->alert = alert;
}

static bool has_moving_caps(const struct tracks *tracks) {
    for (size_t i = 0; i < tracks->n; i++)
        if (isfinite(tracks->items[i].bounds.swap_room_bytes) || tracks->items[i].caps.overfull)
            return true;
    return false;
}

void schedule_watches(struct tracks *tracks, const struct step *step) {
    size_t n = 0;

    for (size_t i = 0; i < tracks->n; i++) {
        struct track *track = &tracks->items[i];

        track->watched = (track->watched || known(step->sample->cgroups[i].oomd_limit)) &&
                         step->plan->activity == ACTIVITY_ACTIVE && n++ < WATCHED_MAX;
    }
}

static void schedule_cgroups(struct schedule *schedule, const struct tracks *tracks, const struct step *step,
                             const struct doings *doings) {
    const struct costs *c = step->costs;
    bool urgent =
        c->disk_loss + c->all_file_loss >= STARVED_LOSS || doings->laundering || has_moving_caps(tracks);
    bool always = doings->making_room || doings->draining || !schedule->alert;
    double gap_seconds = always ? 0 : urgent ? 1 : CGROUP_SECONDS;

    if (schedule->wanted_cgroups)
        schedule->cgroups_time = step->now;

    double seconds = step->now + (double)step->plan->sleep_usec / USEC_PER_SEC - schedule->cgroups_time;
    schedule->wanted_cgroups = step->plan->wants_cgroups = seconds >= gap_seconds || seconds < 0;
}

void schedule_next(struct schedule *schedule, struct tracks *tracks, const struct step *step,
                   struct doings doings) {
    schedule_watches(tracks, step);
    schedule_sleep(schedule, step, &doings);
    schedule_cgroups(schedule, tracks, step, &doings);
}
