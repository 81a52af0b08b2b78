/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/brake.h"

#include "policy/track.h"

/* A job whose pool has filled its swap limit this often does not fit with a pool, and does without. */
#define PAUSES_MAX 2

/*
 * Where the pool cannot be emptied it may take this share of the swap limit. Data that compresses to a
 * quarter then runs as on stock, and with Docker's default limits a job can use seven eighths of their sum.
 */
#define STUCK_POOL_SHARE 0.25

/* In a container nothing would end the pause if the daemon were killed. */
static bool can_pause(const struct track *track, const struct cgroup_sample *cgroup,
                      const struct step *step) {
    return step_can_flush(step) && step_may_shrink(step) && !step->sample->unguarded &&
           track->mode != WRITEBACK_KEEP && !(cgroup->held_caps >> CAP_SWAP_HIGH & 1);
}

static double slots_left(const struct cgroup_sample *cgroup) {
    return MAX(0, amount(cgroup->swap_max_bytes) - amount(cgroup->swap_bytes));
}

/* `acting` keeps the answer from changing with every sample. */
static bool is_at_risk(const struct track *track, const struct cgroup_sample *cgroup, bool acting) {
    return track->bounds.has_swap_limit && known(cgroup->swap_max_bytes) &&
           track->bounds.fullness >= (acting ? MOST : AT_LIMIT);
}

/* With zswap off, pages on their way to disk count against both limits too. A smaller pool costs no more. */
static bool pool_will_matter(const struct track *track, const struct cgroup_sample *cgroup, bool acting) {
    return amount(cgroup->pool_bytes) + slots_left(cgroup) / MAX(track->ratio, 1) >=
           (acting ? NEARLY_ALL : 1) * IN_FLIGHT_BYTES;
}

static bool is_about_to_run_out(const struct track *track, const struct cgroup_sample *cgroup) {
    return slots_left(cgroup) < MAX(track->growth_bytes * STUCK_SECONDS, RECLAIM_SLACK_BYTES);
}

static bool pause_is_over(struct track *track, const struct cgroup_sample *cgroup, const struct step *step) {
    return amount(cgroup->stored_bytes) <= step_crumb_bytes(step) ||
           is_stuck(&track->caps.brake.progress, amount(cgroup->stored_bytes), step);
}

double brake_swap_high(struct track *track, const struct cgroup_sample *cgroup, double current,
                       const struct step *step) {
    struct brake *brake = &track->caps.brake;
    double swap = amount(cgroup->swap_bytes), most = amount(cgroup->swap_max_bytes);
    bool braking = isfinite(current);

    if (swap < MOST * most || !can_pause(track, cgroup, step) || !is_at_risk(track, cgroup, braking))
        *brake = (struct brake){0};
    /* systemd-oomd takes the wait for pressure, and would kill for a long one. */
    if (brake->pausing && !track->bounds.near_oomd && !pause_is_over(track, cgroup, step))
        return 0;
    brake->pauses += TAKE(brake->pausing, false);
    if (!can_pause(track, cgroup, step) || !is_at_risk(track, cgroup, braking) ||
        brake->pauses >= PAUSES_MAX || track->bounds.near_oomd || !pool_will_matter(track, cgroup, braking))
        return HUGE_VAL;

    /* A job that has come to rest above the brake must not be slowed, so the brake moves half-way to the
     * limit. */
    double next = swap > NEARLY_ALL * most ? (swap + most) / 2 : NEARLY_ALL * most;
    if (!braking || current == 0 || swap < MOST * most)
        return next;
    if (swap <= current || !track->fresh || step->sample->glance)
        return current;
    if (!is_about_to_run_out(track, cgroup))
        return next;
    *brake = (struct brake){.pausing = true, .pauses = brake->pauses};
    return 0;
}

double brake_pool_cap(const struct track *track, const struct cgroup_sample *cgroup, bool capped,
                      const struct step *step) {
    if (!is_at_risk(track, cgroup, capped))
        return HUGE_VAL;
    if (can_pause(track, cgroup, step))
        return track->caps.brake.pauses >= PAUSES_MAX ? 0 : HUGE_VAL;
    return MAX(STUCK_POOL_SHARE * amount(cgroup->swap_max_bytes), IN_FLIGHT_BYTES);
}
