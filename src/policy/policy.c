/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The law: RAM goes to whoever loses most time without it. The machine starts as stock zswap, and is moved
 * away from that only for time that was measured as lost, now or at a unit's last waking. Each move is so
 * small that, if it is wrong, undoing it costs about what had been lost.
 *
 *     sample ──> prices ──> bounds ──> mode ──> knobs, and one reclaimer
 */

#include "policy/policy.h"

#include <errno.h>

#include "policy/compressor.h"
#include "policy/drain.h"
#include "policy/huge.h"
#include "policy/knobs.h"
#include "policy/schedule.h"
#include "policy/writeback.h"

/* Slower swapping than this fills no pool. */
#define BUSY_PAGES_PER_SECOND 16

struct policy {
    struct prices prices;
    struct tracks tracks;
    struct history history;
    struct bounds bounds;
    struct drain drain;
    struct course course;
    struct reclaim reclaim;
    struct chooser chooser;
    struct huge huge;
    struct schedule schedule;

    bool enabled_by_policy;
    bool hibernating;
    uint64_t stock_percent;
    enum activity activity;
    uint64_t slept_usec;
    double now, busy_until;
    double cold_return_rate; /* pages a second that reclaim = cold may bring back */

    /* In a dry run: what the parameters would be by now. */
    bool pretending;
    struct zswap_sample pretended;
};

int policy_new(struct policy **ret) {
    struct policy *policy = calloc(1, sizeof(*policy));

    if (!policy)
        return -ENOMEM;
    prices_init(&policy->prices);
    policy->stock_percent = UNKNOWN;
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

/* A trace of an early release does not say what the limit was before zswapd wrote it. */
static uint64_t stock_percent(struct policy *policy, const struct sample *sample) {
    bool changed = sample->changed_knobs >> KNOB_MAX_POOL_PERCENT & 1;

    if (known(sample->own_pool_percent))
        policy->stock_percent = sample->own_pool_percent;
    else if (!known(policy->stock_percent))
        policy->stock_percent = changed ? STOCK_PERCENT : sample->zswap.max_pool_percent;
    return policy->stock_percent;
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
            step_set_name(step, knob, setting->name, REASON_CONFIGURED, NO_EVIDENCE);
        else if (setting->steer == STEER_FIXED)
            step_set_number(step, knob, setting->value, REASON_CONFIGURED, NO_EVIDENCE);
    }
}

static void judge_activity(struct policy *policy, struct step *step) {
    const struct prices *p = step->prices;
    struct plan *plan = step->plan;
    struct sample after = *step->sample;

    after.zswap = step->zswap;
    plan->activity = activity_of_sample(&after, &plan->reason);
    if (plan->activity == ACTIVITY_INACTIVE)
        return;

    /* Counted and not smoothed, since after a long sleep a burst has only just begun. */
    double pages = MAX(0, p->pages[FROM_POOL] - 2 * policy->cold_return_rate * p->seconds) +
                   p->pages[FROM_DISK] + p->stored_pages +
                   (policy->course.mode == MODE_COLD ? 0 : p->written_pages);
    if (pages > BUSY_PAGES_PER_SECOND * MAX(p->seconds, 1) || total(p->ram_loss) >= NOTABLE_LOSS)
        policy->busy_until = step->now + LINGER_SECONDS;

    bool busy = step->now < policy->busy_until;
    plan->activity = busy ? ACTIVITY_ACTIVE : ACTIVITY_IDLE;
    plan->reason = busy ? REASON_SWAPPING : REASON_QUIET;
}

/* Hibernation swaps out a great deal while the daemon is frozen, even if it then fails. */
static void measure(struct policy *policy, const struct step *step) {
    const struct sample *sample = step->sample;
    struct prices *p = &policy->prices;
    bool hibernating = sample->drain.kind == DRAIN_HIBERNATION;
    bool woke = slept_between(TAKE(policy->slept_usec, sample->power.slept_usec), sample->power.slept_usec);

    if ((TAKE(policy->hibernating, hibernating) && !hibernating) || woke) {
        prices_forget_last(p);
        policy->tracks.woke_usec = sample->time_usec;
    }
    prices_update(p, sample);
    tracks_update(&policy->tracks, step);

    /* A drain drops page cache, and its refaults are no sign of a shortage. */
    if (policy->course.mode == MODE_DRAIN)
        p->loss[FROM_FILE] = 0;
    for (enum source source = 0; source < SOURCE_COUNT; source++)
        p->ram_loss[source] = p->loss[source] * (1 - tracks_confined(&policy->tracks, source, step));
    history_update(&policy->history, &policy->tracks, step);
    policy->cold_return_rate = cold_account(&policy->tracks, p, step);
}

static void steer_pool(struct policy *policy, struct step *step, const struct shielded *shielded) {
    enum mode last = policy->course.mode;
    bool billed = last == MODE_EVICT || last == MODE_SHRINK || last == MODE_TRIM || last == MODE_COLD ||
                  policy->course.standing_by || policy->drain.over_bound;
    double budget_bytes =
        reclaim_spend(&policy->reclaim, billed ? step->prices->written_pages * step->page_bytes : 0, step);

    mode_choose(&policy->course, &policy->tracks, step, budget_bytes);
    knobs_steer(&policy->course, &policy->reclaim, &policy->tracks, shielded, budget_bytes, step);
    step->plan->mode = policy->course.mode;
}

static void steer(struct policy *policy, struct step *step) {
    struct tracks *tracks = &policy->tracks;
    bool has_ram = step->total_bytes > 0;

    measure(policy, step);
    drain_begin_step(&policy->drain, step);
    steer_enabled(policy, step);
    set_fixed_values(step);
    judge_activity(policy, step);
    huge_steer(&policy->huge, step);
    bounds_update(&policy->bounds, tracks, step);

    bool draining = has_ram && drain_steer(&policy->drain, tracks, step, caps_steer(tracks, step));
    struct shielded shielded = writeback_steer(tracks, step);
    caps_steer_margins(tracks, step);
    step->plan->mode = MODE_QUIET;
    if (has_ram)
        steer_pool(policy, step, &shielded);
    compressor_steer(&policy->chooser, &policy->prices, tracks, step);
    schedule_next(&policy->schedule, tracks, step,
                  draining || policy->course.trim.writing || policy->course.chill.flushed_id != 0,
                  shielded.n > 0);
    schedule_latecomers(tracks, step);
    cold_schedule(tracks, step);
    huge_schedule(&policy->huge, tracks, step);
    compressor_schedule(&policy->chooser, step);
    step->plan->pool_loss = policy->prices.loss[FROM_POOL];
    step->plan->disk_loss = policy->prices.loss[FROM_DISK];
    policy->activity = step->plan->activity;
    step->plan->ceiling_percent = policy->bounds.ceiling_percent;
    step->plan->ceiling_reason = policy->bounds.ceiling_reason;
}

static void glance(struct policy *policy, struct step *step) {
    step->plan->activity = policy->activity;
    tracks_update(&policy->tracks, step);
    bounds_update(&policy->bounds, &policy->tracks, step);
    step->draining = policy->course.mode == MODE_DRAIN;
    if (step->total_bytes > 0)
        caps_steer(&policy->tracks, step);
    caps_steer_margins(&policy->tracks, step);
    schedule_watches(&policy->tracks, step);
    schedule_latecomers(&policy->tracks, step);
    huge_schedule(&policy->huge, &policy->tracks, step);
}

void policy_step(struct policy *policy, const struct config *config, const struct sample *sample,
                 struct plan *ret) {
    struct step step = {
        .config = config,
        .sample = sample,
        .prices = &policy->prices,
        .bounds = &policy->bounds,
        .zswap = parameters(policy, config, sample),
        .now = (double)sample->time_usec / USEC_PER_SEC,
        .stock_percent = stock_percent(policy, sample),
        .page_bytes = MAX(amount(sample->page_bytes), 1),
        .total_bytes = amount(sample->memory.total_bytes),
        .pool_bytes = amount(sample->zswap.pool_bytes),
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
        return (struct verdict){.reason = REASON_TOO_MANY,
                                .limited_by = NO_CGROUP,
                                .retry_usec = UNKNOWN,
                                .woke_usec = UNKNOWN,
                                .waking_usec = UNKNOWN};

    const struct track *track = &policy->tracks.items[cgroup];
    enum reason limit_reason;
    size_t limiter = guard_limiter(track, &limit_reason);
    const struct unit *unit = use_record(&track->use);
    return (struct verdict){
        .wakings = unit ? unit->wakings : 0,
        .woke_usec = unit ? (uint64_t)(unit->woke_time * USEC_PER_SEC) : UNKNOWN,
        .waking_usec = unit ? (uint64_t)MIN(unit->worth_seconds * USEC_PER_SEC, (double)INT64_MAX) : UNKNOWN,
        .due = track->cold.due,
        .cold = track->cold.steered,
        .cold_reason = track->cold.reason,
        .freed_bytes = (uint64_t)track->cold.freed_bytes,
        .stall_usec = (uint64_t)MIN(track->cold.stall_seconds * USEC_PER_SEC, (double)INT64_MAX),
        .loss = track->cold.loss,
        .budget = track->cold.budget,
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
