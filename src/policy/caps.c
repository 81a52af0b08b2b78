/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/caps.h"

#include "policy/track.h"

/*
 * The kernel adds up a capped cgroup's statistics at every store, so a cap waits until the pool could reach
 * it before pressure has woken the daemon. A CPU makes up to 256 MiB of pool a second, and PSI takes 2 s.
 */
#define REACH_BYTES_PER_CPU (512.0 * MIB)

/* A cap moves once it is off by this part of what it reserves, so a pool this near the most is at its cap. */
#define CAP_TOLERANCE 0.2
#define FULL_SHARE 0.97

/* Under a swap limit the cap leads the pool by this share of the smaller limit, or by half the pool. */
#define STEP_SHARE (1.0 / 16)

/* A job that would take such a step in this long is growing, until it has paused for a while. */
#define GROWING_STEP_SECONDS 8
#define GROWING_PAUSE_SECONDS 1

static uint64_t current_bytes(const struct caps *caps, const struct cgroup_sample *cgroup, enum cap cap,
                              const struct step *step) {
    if (!step->config->dry_run)
        return cgroup->caps[cap].bytes;
    return caps->pretended >> cap & 1 ? caps->bytes[cap] : cgroup->caps[cap].original_bytes;
}

static bool may_write(const struct track *track, const struct cgroup_sample *cgroup, enum cap cap) {
    return track->mode != WRITEBACK_KEEP && !(cgroup->held_caps >> cap & 1);
}

/* With HUGE_VAL it goes back to the administrator's value, which is never exceeded. */
static void set_cap(struct track *track, size_t i, struct step *step, enum cap cap, double bytes,
                    enum reason reason) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    uint64_t page = step->sample->page_bytes, original = cgroup->caps[cap].original_bytes;
    uint64_t from = current_bytes(&track->caps, cgroup, cap, step), to = original;

    if (may_write(track, cgroup, cap) && bytes < (double)original)
        to = (uint64_t)bytes / page * page;
    if (to == from || cgroup->held_caps >> cap & 1)
        return;

    uint64_t limit = reason == REASON_SWAP_MAX ? cgroup->swap_max_bytes : cgroup->memory_max_bytes;
    if (step_set_cap(step, i, cap, from, to, to == original ? REASON_WITHIN_LIMITS : reason,
                     EVIDENCE({"limit_bytes", known(limit) ? (double)limit : NAN},
                              {"pool_bytes", amount(cgroup->pool_bytes)},
                              {"swap_bytes", amount(cgroup->swap_bytes)}))) {
        track->caps.pretended |= 1U << cap;
        track->caps.bytes[cap] = to;
    }
}

/* Where its pages may never go to disk, a cap would only bring the end sooner. */
static bool can_use_disk(const struct tracks *tracks, size_t i, const struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    size_t blocker = cgroup->writeback_blocker;

    if (tracks->items[i].mode == WRITEBACK_NEVER)
        return false;
    return cgroup->writeback_effective != 0 || (blocker <= i && tracks->items[blocker].changed_time > 0);
}

static bool is_within_reach(const struct track *track, const struct cgroup_sample *cgroup, bool capped,
                            const struct step *step) {
    bool steered = step->config->parameters[KNOB_MAX_POOL_PERCENT].steer == STEER_AUTO;
    uint64_t percent =
        MAX(or_zero(step->zswap.max_pool_percent), steered ? step->config->pool_ceiling_percent : 0);
    double reach = REACH_BYTES_PER_CPU * (double)MAX(or_zero(step->sample->n_cpus), 1) * (capped ? 2 : 1);

    return track->bounds.pool_max_bytes <
           MIN(step_limit_bytes(step, percent), amount(cgroup->pool_bytes) + reach);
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
    if (!is_within_reach(track, cgroup, isfinite(current), step))
        return HUGE_VAL;
    if (fabs(current - wanted) > CAP_TOLERANCE * reserve && (current > wanted || pool >= current / 2))
        return wanted;
    return current;
}

/* The cap that its swap limit calls for. */
static double swap_cap(struct track *track, const struct cgroup_sample *cgroup, double current,
                       const struct step *step) {
    double pool = amount(cgroup->pool_bytes), room = track->bounds.swap_room_bytes;
    double least_step = STEP_SHARE * (double)MIN(cgroup->swap_max_bytes, cgroup->memory_max_bytes);
    double lead = MIN(MAX(least_step, pool / 2), room);

    if (track->growth_bytes * GROWING_STEP_SECONDS > least_step)
        track->caps.grew_time = step->now;
    if (step->now < track->caps.grew_time + GROWING_PAUSE_SECONDS || room <= 0)
        return 0;

    /* Near the end of the room the pool sits at its cap, which need not follow every page. */
    double wanted = pool + lead, tolerance = MAX(lead, least_step) / 2;
    return current > 0 && fabs(current - wanted) <= tolerance ? current : wanted;
}

static bool needs_shrinker(const struct track *track, const struct cgroup_sample *cgroup,
                           const struct step *step) {
    double pool = amount(cgroup->pool_bytes), wanted = pool_allowance(track);
    bool uncapped =
        !may_write(track, cgroup, CAP_ZSWAP_MAX) && (double)cgroup->caps[CAP_ZSWAP_MAX].bytes > wanted;

    return pool > (uncapped ? wanted / 2 : wanted) && (uncapped || track->caps.overfull) &&
           step->now < track->scanned_time + LINGER_SECONDS;
}

static void lift_caps(struct track *track, size_t i, struct step *step) {
    track->caps.overfull = track->caps.crowded = false;
    for (enum cap cap = 0; cap < CAP_COUNT; cap++)
        set_cap(track, i, step, cap, HUGE_VAL, REASON_WITHIN_LIMITS);
}

static void steer_cgroup(struct track *track, size_t i, struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    uint64_t cap = current_bytes(&track->caps, cgroup, CAP_ZSWAP_MAX, step);
    double current = known(cap) ? (double)cap : HUGE_VAL;
    double by_memory =
        isfinite(track->bounds.room_bytes) ? memory_cap(track, cgroup, current, step) : HUGE_VAL;
    double by_swap =
        isfinite(track->bounds.swap_room_bytes) ? swap_cap(track, cgroup, current, step) : HUGE_VAL;
    uint64_t margin = bounds_shield_margin(&track->bounds, cgroup);

    if (track->caps.bypassed)
        set_cap(track, i, step, CAP_ZSWAP_MAX, 0, REASON_IDLE_MEMORY);
    else
        set_cap(track, i, step, CAP_ZSWAP_MAX, MIN(by_memory, by_swap),
                by_swap < by_memory ? REASON_SWAP_MAX : REASON_MEMORY_MAX);
    set_cap(track, i, step, CAP_MEMORY_HIGH, known(margin) ? (double)margin : HUGE_VAL, REASON_SHIELD_MARGIN);

    /* Half-way to where the shrinker may have to stand in. */
    track->watched |= amount(cgroup->pool_bytes) > track->bounds.pool_max_bytes / 4 ||
                      (isfinite(by_swap) && or_zero(cgroup->swap_bytes) > 0);
}

bool caps_steer(struct tracks *tracks, struct step *step) {
    bool shrinker = false;

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        struct track *track = &tracks->items[i];

        /* A kernel that does not count a cgroup's pool has no cap for it either. */
        if (step->plan->activity == ACTIVITY_INACTIVE || !known(cgroup->pool_bytes) ||
            !track->bounds.may_swap || !can_use_disk(tracks, i, step)) {
            lift_caps(track, i, step);
            continue;
        }
        steer_cgroup(track, i, step);
        shrinker |= needs_shrinker(track, cgroup, step);
    }
    return shrinker;
}
