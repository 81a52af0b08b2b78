/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/drain.h"

#include "policy/reclaim.h"

/* What a step wants of the two knobs; UNKNOWN for nothing. */
struct wish {
    uint64_t limit, shrinker;
    enum reason reason;
};

/* Less is not worth a cgroup's page cache. */
static double crumb_bytes(const struct step *step) {
    return BATCH_PAGES * step->page_bytes;
}

static bool is_stuck(struct progress *progress, double bytes, const struct step *step) {
    if (progress->time == 0 || bytes < progress->least_bytes)
        *progress = (struct progress){bytes, step->now};
    return step->now - progress->time >= STUCK_SECONDS;
}

static bool is_below(const struct sample *sample, size_t i, size_t top) {
    while (i != top && sample->cgroups[i].parent < i)
        i = sample->cgroups[i].parent;
    return top == NO_CGROUP || i == top;
}

/* The leaf at or below top with the most in the pool. A parent's reclaim would hit all its children. */
static size_t find_largest(const struct tracks *tracks, size_t top, const struct step *step) {
    size_t largest = NO_CGROUP;
    double most_bytes = top == NO_CGROUP ? crumb_bytes(step) : 0;

    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        double bytes = amount(cgroup->pool_bytes);

        if (bytes > most_bytes && !cgroup->has_children && cgroup->writeback_effective != 0 &&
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

static enum drain_state push_on(struct drain *drain, struct wish *wish, struct tracks *tracks,
                                struct step *step, size_t top, enum reason reason) {
    const struct drain_status *status = &step->plan->drain;
    uint64_t stored = top == NO_CGROUP ? step->zswap.stored_bytes : step->sample->cgroups[top].stored_bytes;
    double excess = (double)status->pool_bytes - (double)status->target_bytes;
    /* A little is in the pool for small or vanished cgroups, and for the allocator itself. */
    enum drain_state at_rest = top == NO_CGROUP && !step_matters(step, excess) ? DRAIN_DONE : DRAIN_STUCK;

    if (excess <= 0 || amount(stored) <= crumb_bytes(step))
        return DRAIN_DONE;
    if (!step_has_shrinker(step))
        return DRAIN_UNSUPPORTED;
    if (!step_may_borrow(step, KNOB_SHRINKER_ENABLED))
        return DRAIN_FORBIDDEN;
    if (is_stuck(&drain->progress, (double)stored, step))
        return at_rest;

    /* The root's reclaim reaches every page. It can break memory.low, but so does hibernation's own. */
    size_t i = reason == REASON_HIBERNATION ? NO_CGROUP : find_largest(tracks, top, step);
    if (i != NO_CGROUP)
        tracks->items[i].watched = true;
    else if (reason != REASON_HIBERNATION)
        return at_rest;
    wish->shrinker = 1;
    wish->reason = reason;
    reclaim_flush(tracks, i, reason, step);
    return DRAIN_RUNNING;
}

static void serve_request(struct drain *drain, struct wish *wish, struct tracks *tracks, struct step *step) {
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
        drain->state = push_on(drain, wish, tracks, step, top, reason);
    step->plan->drain.state = drain->state;

    /* Writeback needs free pages, and the kernel leaves none while it gathers room for the image. */
    if (hibernating && !known(wish->shrinker) &&
        step->config->parameters[KNOB_SHRINKER_ENABLED].steer == STEER_AUTO)
        wish->shrinker = 0;

    /* The kernel swaps out before it makes an image, and would fill the pool again. */
    if ((hibernating || (drain->state == DRAIN_RUNNING && top == NO_CGROUP)) &&
        may_close_pool(step->sample)) {
        wish->limit = MIN(percent, step->zswap.max_pool_percent);
        wish->reason = reason;
    }
}

void drain_begin_step(const struct drain *drain, struct step *step) {
    step->borrowed_knobs |= (uint64_t)drain->limit.out << KNOB_MAX_POOL_PERCENT;
    step->borrowed_knobs |= (uint64_t)drain->shrinker.out << KNOB_SHRINKER_ENABLED;
}

bool drain_steer(struct drain *drain, struct tracks *tracks, struct step *step, bool relief) {
    struct wish wish = {UNKNOWN, UNKNOWN, REASON_MEMORY_MAX};

    if (relief && step->config->parameters[KNOB_SHRINKER_ENABLED].steer == STEER_AUTO)
        wish.shrinker = 1;
    if (step->sample->drain.kind != DRAIN_NONE)
        serve_request(drain, &wish, tracks, step);

    step_borrow(step, &drain->limit, KNOB_MAX_POOL_PERCENT, wish.limit, wish.reason);
    step_borrow(step, &drain->shrinker, KNOB_SHRINKER_ENABLED, wish.shrinker, wish.reason);
    return step->sample->drain.kind != DRAIN_NONE && drain->state == DRAIN_RUNNING;
}
