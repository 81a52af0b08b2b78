/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/policy.h"

#include <errno.h>

#include "policy/drain.h"
#include "policy/headroom.h"
#include "policy/pool.h"
#include "policy/schedule.h"
#include "policy/shrinker.h"
#include "policy/threshold.h"
#include "policy/writeback.h"

/* Slower swapping than this fills no pool and costs no time. */
#define BUSY_PAGES_PER_SECOND 16
#define BUSY_LINGER_SECONDS 5

struct policy {
    struct costs costs;
    struct tracks tracks;
    struct bounds bounds;
    struct drain drain;
    struct laundry laundry;
    struct shrinker shrinker;
    struct pool pool;
    struct schedule schedule;

    bool enabled_by_policy;
    bool making_room, draining, hibernating;
    enum activity activity;
    uint64_t slept_usec;
    double now, busy_until;

    /* In a dry run: what the parameters would be by now. */
    bool pretending;
    struct zswap_sample pretended;
};

int policy_new(struct policy **ret) {
    struct policy *policy = calloc(1, sizeof(*policy));

    if (!policy)
        return -ENOMEM;
    costs_init(&policy->costs);
    policy->slept_usec = UNKNOWN;
    *ret = policy;
    return 0;
}

void policy_free(struct policy *policy) {
    if (policy)
        tracks_done(&policy->tracks);
    free(policy);
}

static struct zswap_sample parameters(const struct policy *policy, const struct config *config,
                                      const struct sample *sample) {
    struct zswap_sample zswap = config->dry_run && policy->pretending ? policy->pretended : sample->zswap;

    zswap.pool_bytes = sample->zswap.pool_bytes;
    zswap.stored_bytes = sample->zswap.stored_bytes;
    return zswap;
}

static void steer_enabled(struct policy *policy, struct step *step) {
    bool zram = or_zero(step->sample->swap.zram_bytes) > 0;

    if (!step_steers(step, KNOB_ENABLED))
        return;
    if (zram && (policy->enabled_by_policy || step->sample->changed_knobs >> KNOB_ENABLED & 1)) {
        policy->enabled_by_policy = false;
        step_set_number(step, KNOB_ENABLED, 0, REASON_ZRAM, NO_EVIDENCE);
    } else if (!zram && step->zswap.enabled == 0 && step->sample->boot_disabled != 1) {
        policy->enabled_by_policy = true;
        step_set_number(step, KNOB_ENABLED, 1, REASON_ENABLE, NO_EVIDENCE);
    }
}

/* In the knobs' order, so "enabled" first: before that the kernel accepts any compressor's name. */
static void set_fixed_values(struct step *step) {
    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++) {
        const struct setting *setting = &step->config->parameters[knob];

        if (setting->steer == STEER_FIXED && knob_type(knob) == KNOB_TYPE_NAME)
            step_set_name(step, knob, setting->name);
        else if (setting->steer == STEER_FIXED)
            step_set_number(step, knob, setting->value, REASON_CONFIGURED, NO_EVIDENCE);
    }
}

static void judge_activity(struct policy *policy, struct step *step) {
    const struct costs *c = step->costs;
    struct plan *plan = step->plan;
    struct sample after = *step->sample;

    after.zswap = step->zswap;
    plan->activity = activity_of_sample(&after, &plan->reason);
    if (plan->activity == ACTIVITY_INACTIVE)
        return;

    double swapped = c->pool_in + c->pool_out + c->disk_in + c->disk_out;
    if (swapped + (step->pool_bytes > 0 ? c->file_refaults : 0) >= BUSY_PAGES_PER_SECOND ||
        c->growth_bytes >= MIB / 4.0)
        policy->busy_until = step->now + BUSY_LINGER_SECONDS;

    bool busy = step->now < policy->busy_until;
    plan->activity = busy ? ACTIVITY_ACTIVE : ACTIVITY_IDLE;
    plan->reason = busy ? REASON_SWAPPING : REASON_QUIET;
}

/* Hibernation swaps out a great deal while the daemon is frozen, even if it then fails. */
static void measure(struct policy *policy, const struct step *step) {
    const struct sample *sample = step->sample;
    bool hibernating = sample->drain.kind == DRAIN_HIBERNATION;
    bool woke = slept_between(TAKE(policy->slept_usec, sample->power.slept_usec), sample->power.slept_usec);

    if ((TAKE(policy->hibernating, hibernating) && !hibernating) || woke) {
        costs_forget_last(&policy->costs);
        policy->tracks.woke_usec = sample->time_usec;
    }
    costs_update(&policy->costs, sample);
    tracks_update(&policy->tracks, step);

    /* A drain drops page cache, and its refaults are no sign of a shortage. */
    if (policy->draining || hibernating)
        policy->costs.all_file_loss = 0;
    costs_discount(&policy->costs, tracks_confined(&policy->tracks, step));
}

static void steer_pool(struct policy *policy, struct step *step, const struct shields *shields) {
    enum activity activity = step->plan->activity;

    laundry_update(&policy->laundry, step, policy->making_room);
    shrinker_steer(&policy->shrinker, &policy->laundry, &policy->tracks, step);
    if (activity != ACTIVITY_INACTIVE)
        pool_steer(&policy->pool, step, &policy->laundry, policy->shrinker.draining, shields);
    policy->making_room =
        activity == ACTIVITY_ACTIVE && headroom_steer(&policy->pool, &policy->laundry, &policy->tracks, step);
    if (activity == ACTIVITY_ACTIVE && pool_filling(step) && !policy->drain.limit.out)
        threshold_steer(step, &policy->pool);
}

static bool knows_sizes(const struct step *step) {
    return step->total_bytes > 0 && or_zero(step->sample->page_bytes) > 0;
}

static void steer(struct policy *policy, struct step *step) {
    measure(policy, step);
    drain_begin_step(&policy->drain, step);
    steer_enabled(policy, step);
    set_fixed_values(step);
    judge_activity(policy, step);
    bounds_update(&policy->bounds, &policy->tracks, step);
    policy->draining = knows_sizes(step) &&
                       drain_steer(&policy->drain, &policy->tracks, step, caps_steer(&policy->tracks, step));

    struct shields shields = writeback_steer(&policy->tracks, step);
    if (knows_sizes(step))
        steer_pool(policy, step, &shields);
    schedule_next(
        &policy->schedule, &policy->tracks, step,
        (struct doings){policy->laundry.running, policy->making_room, policy->draining, shields.n > 0});
    policy->activity = step->plan->activity;
    step->plan->ceiling_percent = policy->bounds.ceiling_percent;
    step->plan->ceiling_reason = policy->bounds.ceiling_reason;
}

static void glance(struct policy *policy, struct step *step) {
    step->plan->activity = policy->activity;
    tracks_update(&policy->tracks, step);
    bounds_update(&policy->bounds, &policy->tracks, step);
    if (knows_sizes(step))
        caps_steer(&policy->tracks, step);
    schedule_watches(&policy->tracks, step);
}

void policy_step(struct policy *policy, const struct config *config, const struct sample *sample,
                 struct plan *ret) {
    struct step step = {
        .config = config,
        .sample = sample,
        .costs = &policy->costs,
        .bounds = &policy->bounds,
        .zswap = parameters(policy, config, sample),
        .now = (double)sample->time_usec / USEC_PER_SEC,
        .total_bytes = (double)or_zero(sample->memory.total_bytes),
        .pool_bytes = (double)or_zero(sample->zswap.pool_bytes),
        .plan = ret,
    };

    /* The knobs are restored when a dry run begins, and were never written when it ends. */
    if (config->dry_run != policy->pretending) {
        tracks_done(&policy->tracks);
        policy->drain = (struct drain){0};
    }

    ret->n_decisions = 0;
    if (sample->glance)
        glance(policy, &step);
    else
        steer(policy, &step);

    policy->now = step.now;
    policy->pretending = config->dry_run;
    policy->pretended = step.zswap;
}

struct verdict policy_verdict(const struct policy *policy, size_t cgroup) {
    if (cgroup >= policy->tracks.n)
        return (struct verdict){.reason = REASON_TOO_MANY, .limited_by = NO_CGROUP, .retry_usec = UNKNOWN};

    const struct track *track = &policy->tracks.items[cgroup];
    enum reason limit_reason = REASON_COUNT;
    size_t limiter = guard_limiter(track, &limit_reason);
    return (struct verdict){
        .mode = track->mode,
        .shielded = track->shielded,
        .guarded = track_guarded(track),
        .watched = track->watched,
        .reason = track->reason,
        .limited_by = limit_reason == track->reason ? limiter : NO_CGROUP,
        .retry_usec =
            track->retry_time > policy->now ? (uint64_t)(track->retry_time * USEC_PER_SEC) : UNKNOWN,
    };
}
