/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/cgroup/caps.h"

#include "policy/measure/track.h"

/* The cap that zswapd has set; HUGE_VAL if it has set none. */
static double current_or_none(const struct cap_sample *cap) {
    return cap->bytes < cap->original_bytes ? (double)cap->bytes : HUGE_VAL;
}

static bool may_write(const struct track *track, const struct cgroup_sample *cgroup, enum cap cap) {
    return track->mode != WRITEBACK_KEEP && !(cgroup->held_caps >> cap & 1);
}

/* With HUGE_VAL the cap goes back to the administrator's value. */
static void set_cap(const struct track *track, size_t i, struct step *step, enum cap cap, double bytes,
                    enum reason reason) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    bool lowers = may_write(track, cgroup, cap) && bytes < (double)UNKNOWN;
    uint64_t limit = reason == REASON_SWAP_MAX || reason == REASON_SWAP_FULL ? cgroup->swap_max_bytes
                                                                             : cgroup->memory_max_bytes;

    want(step, (struct want){cap_knob(cap), i, lowers ? (uint64_t)bytes : UNKNOWN, .reason = reason,
                             .evidence = EVIDENCE({"limit_bytes", known(limit) ? (double)limit : NAN},
                                                  {"pool_bytes", amount(cgroup->pool_bytes)},
                                                  {"swap_bytes", amount(cgroup->swap_bytes)})});
}

/* With a cap in place the tests are wider, so that it does not come and go with every sample. */
static bool could_fill_limit(const struct track *track, const struct cgroup_sample *cgroup, bool capped,
                             const struct step *step) {
    bool steered = step->config->parameters[KNOB_MAX_POOL_PERCENT].steer == STEER_AUTO;
    uint64_t percent =
        MAX(or_zero(step->zswap.max_pool_percent), steered ? step->config->pool_ceiling_percent : 0);
    double pool = amount(cgroup->pool_bytes), most = track->bounds.pool_max_bytes;
    /* At worst each slot that is left takes a page that does not compress. */
    double reach =
        MIN(MAX(REACH_BYTES, REACH_SECONDS * track->pool_growth_bytes), track->bounds.swap_free_bytes);

    return (cgroup_fullness(cgroup) >= (capped ? MOST : AT_LIMIT) || pool > most / 2) &&
           most < step_limit_bytes(step, percent) && pool + reach > (capped ? 1 - CAP_TOLERANCE : 1) * most;
}

/*
 * Data that fills the cap does not fit compressed. From then on each store means writeback, whose pages need
 * RAM until they are on disk, so the pool gets only half.
 */
static double pool_allowance(const struct track *track) {
    const struct cgroup_bounds *b = &track->bounds;

    return track->caps.crowded ? MIN(b->pool_max_bytes, b->room_bytes / 2) : b->pool_max_bytes;
}

/* The cap that its memory limit calls for. It moves in steps, since kernel memory never rests. */
static double memory_cap(struct track *track, const struct cgroup_sample *cgroup, double current,
                         const struct step *step) {
    double pool = amount(cgroup->pool_bytes), most = track->bounds.pool_max_bytes;

    if (pool > FULL_SHARE * most)
        track->caps.crowded = true;
    else if (amount(cgroup->swap_bytes) < most / 2)
        track->caps.crowded = false;

    /* At the cap, Linux 6.12 writes back one page for each that it stores, whatever their sizes. */
    double wanted = pool_allowance(track), reserve = track->bounds.room_bytes - wanted;
    track->caps.overfull = pool > wanted + (track->caps.overfull ? 0 : reserve / 2);

    if (track->caps.overfull)
        return 0;
    if (!could_fill_limit(track, cgroup, isfinite(current), step))
        return HUGE_VAL;
    if (fabs(current - wanted) > CAP_TOLERANCE * reserve && (current > wanted || pool >= current / 2))
        return wanted;
    return current;
}

static bool needs_shrinker(const struct track *track, const struct cgroup_sample *cgroup,
                           const struct step *step) {
    double pool = amount(cgroup->pool_bytes), wanted = pool_allowance(track);
    bool uncapped = (!may_write(track, cgroup, CAP_ZSWAP_MAX) || track->bounds.diskless) &&
                    (double)cgroup->caps[CAP_ZSWAP_MAX].bytes > wanted;

    return pool > (uncapped ? wanted / 2 : wanted) && (uncapped || track->caps.overfull) &&
           step->now < track->scanned_time + LINGER_SECONDS;
}

static void lift_caps(struct track *track, size_t i, struct step *step) {
    track->caps.overfull = track->caps.crowded = false;
    track->caps.brake = (struct brake){0};
    set_cap(track, i, step, CAP_ZSWAP_MAX, HUGE_VAL, REASON_WITHIN_LIMITS);
    set_cap(track, i, step, CAP_SWAP_HIGH, HUGE_VAL, REASON_WITHIN_LIMITS);
}

static void steer_cgroup(struct track *track, size_t i, struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    double current = current_or_none(&cgroup->caps[CAP_ZSWAP_MAX]);
    double by_memory =
        isfinite(track->bounds.room_bytes) ? memory_cap(track, cgroup, current, step) : HUGE_VAL;
    double swap_high = brake_swap_high(track, cgroup, current_or_none(&cgroup->caps[CAP_SWAP_HIGH]), step);
    double by_swap = brake_pool_cap(track, cgroup, isfinite(current), step);

    /* A pool with room takes evicted pages more cheaply. A full one would write back others, one by one. */
    track->caps.bypassed = track->evicted && (track->caps.bypassed || step_pool_is_full(step));
    if (track->caps.bypassed)
        set_cap(track, i, step, CAP_ZSWAP_MAX, 0, REASON_IDLE_MEMORY);
    else
        set_cap(track, i, step, CAP_ZSWAP_MAX, MIN(by_memory, by_swap),
                by_swap < by_memory ? REASON_SWAP_MAX : REASON_MEMORY_MAX);
    set_cap(track, i, step, CAP_SWAP_HIGH, swap_high, swap_high == 0 ? REASON_SWAP_FULL : REASON_SWAP_MAX);
    track->watched |= isfinite(swap_high) && or_zero(cgroup->swap_bytes) > 0;
}

/* A kernel that does not count a cgroup's pool has no cap for it either. */
static bool can_use_pool(const struct track *track, const struct cgroup_sample *cgroup,
                         const struct step *step) {
    return step->plan->activity != ACTIVITY_INACTIVE && known(cgroup->pool_bytes) && track->bounds.may_swap;
}

struct relief caps_steer(struct tracks *tracks, struct step *step) {
    struct relief relief = {.paused = NO_CGROUP};

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        struct track *track = &tracks->items[i];

        /* A cap covers all descendants, and would leave one with writeback off nowhere to swap to. */
        if (can_use_pool(track, cgroup, step) && !track->bounds.diskless)
            steer_cgroup(track, i, step);
        else
            lift_caps(track, i, step);
        if (!can_use_pool(track, cgroup, step) || (track->bounds.diskless && !cgroup->has_children))
            continue;

        /* From half-way to where the shrinker may have to stand in, or from reaching its limit for as long as
         * its pool grows. */
        track->watched |= amount(cgroup->pool_bytes) > track->bounds.pool_max_bytes / 4 ||
                          (near_its_limit(cgroup) &&
                           (step->sample->glance || track->pool_growth_bytes > step_batch_bytes(step)));
        relief.shrinker |= needs_shrinker(track, cgroup, step);
        if (track->caps.brake.pausing)
            relief.paused = i;
    }
    return relief;
}

void caps_steer_margins(struct tracks *tracks, struct step *step) {
    bounds_note_shields(tracks, step);
    for (size_t i = 0; i < tracks->n; i++) {
        uint64_t margin = bounds_shield_margin(&tracks->items[i].bounds, &step->sample->cgroups[i], step);

        set_cap(&tracks->items[i], i, step, CAP_MEMORY_HIGH, known(margin) ? (double)margin : HUGE_VAL,
                REASON_SHIELD_MARGIN);
    }
}
