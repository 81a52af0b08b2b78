/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/cgroup/writeback.h"

/* Below this a page in the pool takes about the RAM that it left. A ratio of 0 is not known. */
static bool incompressible(double ratio) {
    return ratio > 0 && ratio < 1 / NEARLY_ALL;
}

static struct shielded count_shields(const struct tracks *tracks, const struct sample *sample) {
    struct shielded shielded = {.weakest = NO_CGROUP};
    double weakest_rank = -1;

    for (size_t i = 0; i < tracks->n; i++) {
        if (!track_guarded(&tracks->items[i]))
            continue;

        double pool_bytes = amount(sample->cgroups[i].pool_bytes);
        /* Any "auto" goes before any "protect", and the larger before the smaller. */
        double rank = tracks->items[i].mode == WRITEBACK_AUTO ? pool_bytes * 1e15 : pool_bytes;

        shielded.n++;
        shielded.pool_bytes += pool_bytes;
        shielded.auto_pool_bytes += tracks->items[i].mode == WRITEBACK_AUTO ? pool_bytes : 0;
        shielded.anon_bytes += amount(sample->cgroups[i].anon_bytes);
        if (rank > weakest_rank) {
            weakest_rank = rank;
            shielded.weakest = i;
        }
    }
    return shielded;
}

static bool set_shield(struct track *track, size_t i, struct step *step, bool shielded, enum reason reason) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];

    if (!want(step, (struct want){KNOB_WRITEBACK, i, !shielded, .reason = reason,
                                  .evidence = EVIDENCE({"pool_bytes", amount(cgroup->pool_bytes)},
                                                       {"ratio", track->ratio > 0 ? track->ratio : NAN},
                                                       {"disk_in_pages_per_second", track->in[FROM_DISK]},
                                                       {"refused_pages", track->refused_pages},
                                                       {"stall_percent", 100 * track->stall})}))
        return false;

    track->reason = reason;
    track->shielded = shielded;
    track->changed_time = step->now;
    track->stuck_seconds = 0;
    return true;
}

static void release_and_wait(struct track *track, size_t i, struct step *step, enum reason reason) {
    if (set_shield(track, i, step, false, reason))
        backoff_fail(&track->backoff, step);
}

/* Whether the mode, the place in the tree and the state of zswap allow a shield at all. */
static bool eligible(const struct tracks *tracks, size_t i, const struct step *step,
                     enum reason *ret_reason) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    const struct track *parent = cgroup->parent < i ? &tracks->items[cgroup->parent] : NULL;
    enum writeback_mode mode = tracks->items[i].mode;
    bool inherits = parent && step->sample->cgroup_support == CGROUP_INHERITED_WRITEBACK;

    if (mode == WRITEBACK_KEEP || mode == WRITEBACK_ALWAYS)
        *ret_reason = REASON_CONFIGURED;
    else if (step->sample->unguarded)
        *ret_reason = REASON_CONTAINER;
    else if (step->sample->drain.kind == DRAIN_HIBERNATION)
        *ret_reason = REASON_HIBERNATION;
    else if (inherits && (parent->shielded || (mode != WRITEBACK_AUTO && parent->mode == mode)))
        *ret_reason = REASON_ANCESTOR;
    else if (mode != WRITEBACK_NEVER && step->plan->activity == ACTIVITY_INACTIVE)
        *ret_reason = step->plan->reason;
    else if (mode == WRITEBACK_AUTO && cgroup->has_children)
        *ret_reason = REASON_PARENT;
    else
        return true;
    return false;
}

static void review_shield(struct track *track, size_t i, struct step *step, const struct shielded *shielded) {
    bool automatic = track->mode == WRITEBACK_AUTO;
    enum reason reason, need = REASON_CONFIGURED;
    bool earned = !automatic || use_earns_pool(track, step, &need);

    if (earned)
        track->reason = need;

    if (track->mode != WRITEBACK_NEVER && guard_trips(track, i, step, shielded, &reason))
        release_and_wait(track, i, step, reason);
    else if (!earned)
        set_shield(track, i, step, false, need);
    else if (step->sample->cgroups[i].writeback == 1)
        set_shield(track, i, step, true, track->reason); /* it was reset, or is still to be written */
}

/* A cgroup's ratio lags when its data turns random, so a second try also goes by the pool's latest growth. */
static bool compresses_poorly(const struct track *track, enum reason need, const struct step *step) {
    if (incompressible(track->ratio) ||
        (track->backoff.wait_seconds > 0 && incompressible(step->prices->ratio)))
        return true;
    /* A service at work may have found the pool closed all along, and then its ratio is not known. */
    if (need == REASON_SERVES)
        return track->ratio > 0 && track->ratio < SHIELD_RATIO_MIN;
    return need == REASON_WAKES &&
           (track->ratio < SHIELD_RATIO_MIN || track->refused_pages > MAX(track->stored_pages, 1));
}

/* Whether an eligible cgroup should get a shield now. */
static bool deserves_shield(const struct track *track, const struct cgroup_sample *cgroup,
                            const struct step *step, const struct shielded *shielded,
                            enum reason *ret_reason) {
    bool automatic = track->mode == WRITEBACK_AUTO;
    double taken_bytes = shielded->pool_bytes - (automatic ? 0 : shielded->auto_pool_bytes);
    double need_bytes = amount(cgroup->pool_bytes);
    enum reason limit_reason, need = REASON_CONFIGURED;
    bool limited = guard_limiter(track, &limit_reason) != NO_CGROUP;

    /* "auto" must have room for all that the cgroup has swapped; "protect" gets what there is. */
    if (automatic)
        need_bytes = MAX(need_bytes, amount(cgroup->swap_bytes) / MAX(track->ratio, SHIELD_RATIO_MIN));

    if (automatic && !use_earns_pool(track, step, &need))
        *ret_reason = need;
    else if (limit_reason != REASON_MEMORY_MAX) /* a cap's refusals look like a poor ratio */
        *ret_reason = limit_reason;
    else if (compresses_poorly(track, need, step))
        *ret_reason = REASON_POOR_RATIO;
    else if (limited)
        *ret_reason = REASON_MEMORY_MAX;
    else if (need == REASON_WAKES && !step_matters(step, amount(cgroup->pool_bytes)))
        *ret_reason = REASON_AWAKE;
    else if (shielded->n >= SHIELDS_MAX / (automatic ? 2 : 1)) /* "protect" must always find a place. */
        *ret_reason = REASON_TOO_MANY;
    else if (taken_bytes + need_bytes > NEARLY_ALL * guard_pool_room_bytes(step))
        *ret_reason = REASON_POOL_SHARE;
    else if (guard_memory_low(step, shielded))
        *ret_reason = REASON_MEMORY_LOW;
    else {
        *ret_reason = need;
        return true;
    }
    return false;
}

static void consider_shield(struct track *track, size_t i, struct step *step, struct shielded *shielded) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];

    if (track->mode == WRITEBACK_NEVER) {
        set_shield(track, i, step, true, REASON_CONFIGURED);
    } else if (backoff_is_over(&track->backoff, step) &&
               deserves_shield(track, cgroup, step, shielded, &track->reason) &&
               set_shield(track, i, step, true, track->reason)) {
        shielded->n++;
        shielded->pool_bytes += amount(cgroup->pool_bytes);
    }
}

static void review(struct tracks *tracks, size_t i, struct step *step, const struct shielded *shielded) {
    struct track *track = &tracks->items[i];
    enum reason reason;

    if (step->sample->cgroups[i].held) {
        track->shielded = false;
        track->changed_time = 0;
    } else if (track->shielded && eligible(tracks, i, step, &reason)) {
        review_shield(track, i, step, shielded);
    } else if (track->shielded) {
        set_shield(track, i, step, false, reason);
    }
}

static void consider(struct tracks *tracks, size_t i, struct step *step, struct shielded *shielded) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    struct track *track = &tracks->items[i];

    if (!known(cgroup->writeback))
        track->reason = REASON_UNSUPPORTED;
    else if (cgroup->held || cgroup->writeback == 0)
        track->reason = REASON_HELD;
    else if (track->mode == WRITEBACK_AUTO && cgroup->writeback_blocker < i)
        track->reason = REASON_ANCESTOR;
    else if (eligible(tracks, i, step, &track->reason))
        consider_shield(track, i, step, shielded);
}

struct shielded writeback_steer(struct tracks *tracks, struct step *step) {
    struct shielded shielded = count_shields(tracks, step->sample);

    /* A release can make room for another shield. */
    for (size_t i = 0; i < tracks->n; i++)
        review(tracks, i, step, &shielded);

    shielded = count_shields(tracks, step->sample);
    for (size_t i = 0; i < tracks->n; i++)
        if (!tracks->items[i].shielded && tracks->items[i].changed_time != step->now)
            consider(tracks, i, step, &shielded);
    return shielded;
}
