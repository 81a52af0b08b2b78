/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/cgroup/brake.h"

#include "policy/measure/track.h"

/* In a container nothing would end the pause if the daemon were killed. */
static bool can_pause(const struct track *track, const struct cgroup_sample *cgroup,
                      const struct step *step) {
    return step_can_flush(step) && may_shrink(step) && !step->sample->unguarded &&
           track->mode != WRITEBACK_KEEP && !(cgroup->held_caps >> CAP_SWAP_HIGH & 1);
}

/* No file shows how a kernel writes back. Of those tried, the one that needs this knows "swappiness=max". */
static bool closes_instead(const struct step *step) {
    return step->sample->vm.reclaim_support == RECLAIM_ANON_ONLY;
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
static bool pool_will_matter(const struct track *track, const struct cgroup_sample *cgroup, bool acting,
                             const struct step *step) {
    double in_flight = closes_instead(step) ? CLOSING_IN_FLIGHT_BYTES : IN_FLIGHT_BYTES;

    return amount(cgroup->pool_bytes) + slots_left(cgroup) / MAX(track->ratio, 1) >=
           (acting ? NEARLY_ALL : 1) * in_flight;
}

/* A shortage of the whole machine also uses up a job's swap, but then the job has room to grow in RAM. */
static bool is_about_to_run_out(const struct track *track, const struct cgroup_sample *cgroup) {
    return is_at_risk(track, cgroup, false) &&
           slots_left(cgroup) < MAX(track->swap_growth_bytes * STUCK_SECONDS, RECLAIM_SLACK_BYTES);
}

/*
 * systemd-oomd takes the wait for pressure, and would kill for a long one. With no slot left, what is written
 * back stays in RAM at its full size.
 */
static void end_pause(struct track *track, const struct cgroup_sample *cgroup, const struct step *step) {
    struct brake *brake = &track->caps.brake;

    if (amount(cgroup->stored_bytes) > step_batch_bytes(step) && !track->bounds.near_oomd &&
        slots_left(cgroup) > step_batch_bytes(step) &&
        !is_stuck(&brake->progress, amount(cgroup->stored_bytes), step))
        return;
    /* A job whose pool has filled its swap limit twice does not fit with a pool. */
    *brake = (struct brake){.has_paused = true, .closed = brake->has_paused};
}

double brake_swap_high(struct track *track, const struct cgroup_sample *cgroup, double current,
                       const struct step *step) {
    struct brake *brake = &track->caps.brake;
    double swap = amount(cgroup->swap_bytes), most = amount(cgroup->swap_max_bytes);
    bool braking = isfinite(current);
    bool applies = can_pause(track, cgroup, step) && is_at_risk(track, cgroup, braking || brake->closed);

    if (swap < MOST * most || !applies)
        *brake = (struct brake){0};
    if (brake->pausing)
        end_pause(track, cgroup, step);
    if (brake->pausing)
        return 0;
    if (!applies || brake->closed || track->bounds.near_oomd ||
        !pool_will_matter(track, cgroup, braking, step))
        return HUGE_VAL;

    /* A job that comes to rest above the brake must not be slowed, so the brake moves half-way up. */
    double first = (closes_instead(step) ? CLOSING_SHARE : NEARLY_ALL) * most;
    double next = swap > first ? (swap + most) / 2 : first;
    if (!braking || current == 0 || swap < MOST * most)
        return next;
    if (swap <= current || !track->fresh || step->sample->glance)
        return current;
    if (!is_about_to_run_out(track, cgroup))
        return next;
    brake->closed = closes_instead(step);
    brake->pausing = !brake->closed;
    return brake->pausing ? 0 : HUGE_VAL;
}

/*
 * While the whole machine is short of RAM, the kernel goes on swapping a paused job, and can use up its last
 * slots. On stock a closed pool limits that risk. So the job gets no part of a pool that has grown past that.
 */
static bool pause_may_fail(bool capped, const struct step *step) {
    return !closes_instead(step) && step->zswap.max_pool_percent > step->stock_percent &&
           step_is_above_stock(step, step->pool_bytes + (capped ? step_increment_bytes(step) : 0));
}

double brake_pool_cap(const struct track *track, const struct cgroup_sample *cgroup, bool capped,
                      const struct step *step) {
    if (track->caps.brake.closed)
        return 0;
    if (can_pause(track, cgroup, step) && !pause_may_fail(capped, step))
        return HUGE_VAL;
    /* A shortage of the whole machine can fill its pool before it has reached its own limit. */
    if (!is_at_risk(track, cgroup, capped || or_zero(cgroup->pool_bytes) > 0))
        return HUGE_VAL;
    return MAX(STUCK_POOL_SHARE * amount(cgroup->swap_max_bytes), IN_FLIGHT_BYTES);
}
