/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/drain.h"

static bool is_below(const struct sample *sample, size_t i, size_t top) {
    while (i != top && sample->cgroups[i].parent < i)
        i = sample->cgroups[i].parent;
    return top == NO_CGROUP || i == top;
}

/* What a flush writes back can take a cgroup far over its memory.max, which only a paused job survives. */
static bool may_flush_unasked(const struct track *track, const struct cgroup_sample *cgroup) {
    return !cgroup->held && (track->bounds.hard_limit == NO_CGROUP || track->bounds.paused);
}

/* The leaf at or below top with the most in the pool. A parent's reclaim would hit all its children. */
static size_t find_largest(const struct tracks *tracks, size_t top, bool asked, const struct step *step) {
    size_t largest = NO_CGROUP;
    double most_bytes = top == NO_CGROUP ? step_batch_bytes(step) : 0;

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        double bytes = amount(cgroup->pool_bytes);

        if (bytes > most_bytes && !cgroup->has_children && cgroup->writeback_effective != 0 &&
            (asked || may_flush_unasked(&tracks->items[i], cgroup)) &&
            (tracks->items[i].mode != WRITEBACK_KEEP || i == top) &&
            bounds_drain_bytes(&tracks->items[i].bounds, cgroup) > 0 && is_below(step->sample, i, top)) {
            most_bytes = bytes;
            largest = i;
        }
    }
    return largest;
}

static size_t find_requested(const struct tracks *tracks, const struct drain_request *request) {
    for (size_t i = 0; i < tracks->n && request->kind == DRAIN_CGROUP; i++)
        if (tracks->items[i].id == request->cgroup_id)
            return i;
    return NO_CGROUP;
}

/* A cgroup with writeback off could not swap at all if the pool were closed. */
static bool may_close_pool(const struct sample *sample) {
    for (size_t i = 0; i < sample->n_cgroups; i++)
        if (sample->cgroups[i].writeback_effective == 0)
            return sample->drain.kind == DRAIN_HIBERNATION;
    return true;
}

/* Returns false if nothing at or below top may be flushed. */
static bool flush_largest(struct tracks *tracks, struct step *step, size_t top, enum reason reason) {
    size_t i = find_largest(tracks, top, reason == REASON_DRAIN, step);

    if (i == NO_CGROUP)
        return false;
    tracks->items[i].watched = true;
    flush_cgroup(tracks, i, PRIORITY_PROMISE, reason, step);
    return true;
}

static bool is_near_oomd(const struct tracks *tracks, size_t top) {
    for (size_t i = 0; i < tracks->n; i++)
        if (tracks->items[i].bounds.near_oomd && (top == NO_CGROUP || i == top))
            return true;
    return false;
}

static enum drain_state push_on(struct drain *drain, struct tracks *tracks, struct step *step, size_t top,
                                enum reason reason) {
    const struct drain_status *status = &step->plan->drain;
    uint64_t stored = top == NO_CGROUP ? step->zswap.stored_bytes : step->sample->cgroups[top].stored_bytes;
    double excess = (double)status->pool_bytes - (double)status->target_bytes;
    /* A little is in the pool for small or vanished cgroups, and for the allocator itself. */
    enum drain_state at_rest = top == NO_CGROUP && !step_matters(step, excess) ? DRAIN_DONE : DRAIN_STUCK;

    if (excess <= 0 || amount(stored) <= step_batch_bytes(step))
        return DRAIN_DONE;
    /* Before Linux 6.11 a flush swaps pages in use too, and only a closed pool keeps those out. */
    if (!step_has_shrinker(step) ||
        (!step_can_flush(step) && (top != NO_CGROUP || !may_close_pool(step->sample))))
        return DRAIN_UNSUPPORTED;
    if (!may_borrow(step, KNOB_SHRINKER_ENABLED))
        return DRAIN_FORBIDDEN;
    if (is_stuck(&drain->progress, (double)stored, step))
        return at_rest;

    if (reason != REASON_HIBERNATION && is_near_oomd(tracks, top))
        return DRAIN_PRESSURE;
    if (reason != REASON_HIBERNATION)
        return flush_largest(tracks, step, top, reason) ? DRAIN_RUNNING : at_rest;

    /* The root's reclaim reaches every page. It can break memory.low, but so does hibernation's own. */
    flush_cgroup(tracks, NO_CGROUP, PRIORITY_PROMISE, reason, step);
    return DRAIN_RUNNING;
}

/*
 * A refused store starts the kernel's own writeback, down to the limit, and nothing can stop that. So a drain
 * that someone may end keeps the limit only just below the pool, where a flush can do the work.
 */
static uint64_t closing_percent(const struct step *step) {
    uint64_t pool_percent = step_percent_of(step, step->pool_bytes),
             limit = step->sample->zswap.max_pool_percent;

    if (!step_can_flush(step))
        return 0;
    return limit < pool_percent ? limit : difference(pool_percent, INCREMENT_PERCENT);
}

static void serve_request(struct drain *drain, struct tracks *tracks, struct step *step) {
    const struct drain_request *request = &step->sample->drain;
    bool hibernating = request->kind == DRAIN_HIBERNATION;
    enum reason reason = hibernating ? REASON_HIBERNATION : REASON_DRAIN;
    uint64_t percent = hibernating ? step->bounds->hibernation_percent : MIN(request->percent, 100);
    size_t top = find_requested(tracks, request);
    double pool_bytes = request->kind == DRAIN_CGROUP ? 0 : step->pool_bytes;

    if (TAKE(drain->serial, request->serial) != request->serial) {
        drain->state = DRAIN_RUNNING;
        drain->progress = (struct progress){0};
    }
    if (top != NO_CGROUP) {
        pool_bytes = amount(step->sample->cgroups[top].pool_bytes);
        tracks->items[top].watched = true;
    }
    step->plan->drain.pool_bytes = (uint64_t)pool_bytes;
    step->plan->drain.target_bytes = (uint64_t)step_limit_bytes(step, percent);
    if (drain->state == DRAIN_RUNNING)
        drain->state = push_on(drain, tracks, step, top, reason);
    step->plan->drain.state = drain->state;

    /* Writeback needs free pages, and the kernel leaves none while it gathers room for the image. */
    if (hibernating && !step->flush->wanted &&
        step->config->parameters[KNOB_SHRINKER_ENABLED].steer == STEER_AUTO)
        want_shrinker(step, false, PRIORITY_PROMISE, reason);

    /* The kernel swaps out before it makes an image, and would fill the pool again. */
    if ((hibernating || (drain->state == DRAIN_RUNNING && top == NO_CGROUP)) && may_close_pool(step->sample))
        want(step, (struct want){KNOB_MAX_POOL_PERCENT,
                                 .number = MIN(MAX(percent, hibernating ? 0 : closing_percent(step)),
                                               step->sample->zswap.max_pool_percent),
                                 .priority = PRIORITY_PROMISE, .reason = reason,
                                 .evidence = EVIDENCE({"pool_bytes", step->pool_bytes})});
}

/*
 * A lower limit alone writes nothing back, since the kernel does that only when it refuses a store. With the
 * shrinker on, whoever needs RAM frees it from the pool. A flush makes the room before anyone has to wait.
 */
static void keep_to_bound(struct drain *drain, struct tracks *tracks, struct step *step) {
    double excess = step->pool_bytes - step_limit_bytes(step, step->bounds->ceiling_percent);
    enum reason reason = step->bounds->ceiling_reason;

    /* A drain starts one increment above the bound, as a change of the limit does, and runs down to it. */
    drain->over_bound = may_steer(step, KNOB_MAX_POOL_PERCENT) && step->plan->activity != ACTIVITY_INACTIVE &&
                        excess > (drain->over_bound ? 0 : step_increment_bytes(step));
    if (!drain->over_bound)
        drain->to_bound = (struct progress){0};
    else if (!step_can_flush(step) || is_stuck(&drain->to_bound, step->pool_bytes, step) ||
             !flush_largest(tracks, step, NO_CGROUP, reason))
        want_shrinker(step, true, PRIORITY_PROMISE, reason);
}

bool drain_steer(struct drain *drain, struct tracks *tracks, struct step *step, struct relief relief) {
    bool requested = step->sample->drain.kind != DRAIN_NONE;
    bool relieves = !requested && may_shrink(step), paused = relieves && relief.paused != NO_CGROUP;

    if (requested)
        serve_request(drain, tracks, step);
    else if (relieves && !(paused && flush_largest(tracks, step, relief.paused, REASON_SWAP_FULL)))
        keep_to_bound(drain, tracks, step);

    /* A cgroup that would be killed cannot wait for a flush to end its rest. */
    if (relief.shrinker && may_shrink(step))
        want_shrinker(step, true, PRIORITY_PROMISE, REASON_MEMORY_MAX);

    /* A pause takes effect with the next sample, and its flush begins then. */
    step->flush->wanted |= paused;
    return requested || step->flush->wanted;
}
