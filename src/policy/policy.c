/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The law: RAM goes to where it saves most time. measure/worth.h works out what it saves in each use. The
 * machine starts as stock zswap, and zswapd moves it away from that only for time that it has seen lost.
 *
 *     sample ──> prices ──> worth ──> wants ──> bounds and arbiter ──> plan
 */

#include "policy/policy.h"

#include <errno.h>

#include "policy/cgroup/writeback.h"
#include "policy/pool/compressor.h"
#include "policy/pool/drain.h"
#include "policy/pool/huge.h"
#include "policy/pool/mode.h"
#include "policy/pool/readahead.h"
#include "policy/pool/swappiness.h"
#include "policy/schedule.h"

struct policy {
    struct prices prices;
    struct tracks tracks;
    struct memory memory;
    struct worth worth;
    struct bounds bounds;
    struct drain drain;
    struct flush flush;
    struct pool pool;
    struct compressor compressor;
    struct swappiness swappiness;
    struct readahead readahead;
    struct huge huge;
    struct schedule schedule;
    struct arbiter arbiter;

    bool hibernating;
    uint64_t stock_percent;
    enum activity activity;
    uint64_t slept_usec;
    double now, busy_until;
    double cold_return_rate; /* pages a second that reclaim = cold may bring back */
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

/* A trace of an early release does not say what the limit was before zswapd wrote it. */
static uint64_t stock_percent(struct policy *policy, const struct sample *sample) {
    bool changed = sample_has_changed(sample, KNOB_MAX_POOL_PERCENT);

    if (known(sample->own_pool_percent))
        policy->stock_percent = sample->own_pool_percent;
    else if (!known(policy->stock_percent))
        policy->stock_percent = changed ? STOCK_PERCENT : sample->zswap.max_pool_percent;
    return policy->stock_percent;
}

static void want_enabled(struct step *step) {
    bool zram = or_zero(step->sample->swap.zram_bytes) > 0;

    if (zram ? sample_has_changed(step->sample, KNOB_ENABLED) : step->sample->boot_disabled != 1)
        want(step, (struct want){KNOB_ENABLED, .number = !zram, .priority = PRIORITY_SPEED,
                                 .reason = zram ? REASON_ZRAM : REASON_ENABLE, .evidence = NO_EVIDENCE});
}

static void want_configured(struct step *step) {
    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++) {
        const struct setting *setting = &step->config->parameters[knob];

        if (setting->steer == STEER_FIXED)
            want(step, (struct want){knob, .number = setting->value,
                                     .name = knob_type(knob) == KNOB_TYPE_NAME ? setting->name : NULL,
                                     .priority = PRIORITY_CONFIG, .reason = REASON_CONFIGURED,
                                     .evidence = NO_EVIDENCE});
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
                   (policy->pool.mode == MODE_COLD ? 0 : p->written_pages);
    if (pages > BUSY_PAGES_PER_SECOND * MAX(p->seconds, 1) || total(p->ram_loss) >= NOTABLE_LOSS)
        policy->busy_until = step->now + LINGER_SECONDS;

    bool busy = step->now < policy->busy_until;
    plan->activity = busy ? ACTIVITY_ACTIVE : ACTIVITY_IDLE;
    plan->reason = busy ? REASON_SWAPPING : REASON_QUIET;
}

/* A cold cgroup that has waited for nothing but loads, on a calm machine, shows what a load costs. */
static void learn_load_cost(struct prices *p, const struct tracks *tracks) {
    for (size_t i = 0; i < tracks->n; i++) {
        const struct track *t = &tracks->items[i];

        if (t->cold.steered && t->fresh && t->stalled_seconds > 0 &&
            t->stalled_pages == t->pages[FROM_POOL] && total(t->pages) == t->stalled_pages &&
            total(p->ram_loss) < SLIGHT_LOSS)
            prices_note_loads(p, t->stalled_pages, t->stalled_seconds);
    }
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
    p->restoring = policy->pool.mode == MODE_RESTORE && !step->config->dry_run;
    prices_update(p, sample);
    memory_exchange_prices(&policy->memory, p, sample);
    tracks_update(&policy->tracks, step);

    /* A drain drops page cache, and its refaults are no sign of a shortage. */
    if (policy->pool.mode == MODE_DRAIN)
        p->loss[FROM_FILE] = 0;
    for (enum source source = 0; source < SOURCE_COUNT; source++)
        p->ram_loss[source] = p->loss[source] * (1 - tracks_confined(&policy->tracks, source, step));
    history_update(&policy->tracks, step);
    accounts_update(&policy->tracks, policy->now == 0, step);
    learn_load_cost(p, &policy->tracks);
    worth_update(&policy->worth, &policy->tracks, step);
    policy->cold_return_rate = cold_account(&policy->tracks, step);
    restore_account(&policy->pool.restores, &policy->tracks, step);
}

static void steer(struct policy *policy, struct step *step) {
    struct tracks *tracks = &policy->tracks;
    bool has_ram = step->total_bytes > 0;

    measure(policy, step);
    step->budget_bytes = budget_spend(&policy->arbiter.budget, step);
    want_configured(step);
    want_enabled(step);
    judge_activity(policy, step);
    huge_steer(&policy->huge, step);
    bounds_update(&policy->bounds, tracks, step);

    flush_begin_step(&policy->flush);
    step->draining = has_ram && drain_steer(&policy->drain, tracks, step, caps_steer(tracks, step));

    struct shielded shielded = writeback_steer(tracks, step);
    caps_steer_margins(tracks, step);
    if (has_ram) {
        step->shielded_percent = guard_needed_percent(&shielded, step);
        pool_steer(&policy->pool, tracks, shielded.pool_bytes, step);
    }
    step->plan->mode = has_ram ? policy->pool.mode : MODE_QUIET;
    swappiness_steer(&policy->swappiness, step);
    readahead_steer(&policy->readahead, step);
    compressor_steer(&policy->compressor, tracks, step);
    arbiter_end(&policy->arbiter, step);

    schedule_next(&policy->schedule, tracks, step, shielded.n > 0);
    schedule_latecomers(tracks, step);
    cold_schedule(tracks, step);
    restore_schedule(&policy->pool.restores, tracks, step);
    huge_schedule(&policy->huge, tracks, step);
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
    step->draining = policy->pool.mode == MODE_DRAIN;
    if (step->total_bytes > 0)
        caps_steer(&policy->tracks, step);
    caps_steer_margins(&policy->tracks, step);
    arbiter_end(&policy->arbiter, step);

    schedule_watches(&policy->tracks, step);
    schedule_latecomers(&policy->tracks, step);
    restore_schedule(&policy->pool.restores, &policy->tracks, step);
    huge_schedule(&policy->huge, &policy->tracks, step);
}

void policy_step(struct policy *policy, const struct config *config, const struct sample *sample,
                 struct plan *ret) {
    struct step step = {
        .config = config,
        .sample = sample,
        .prices = &policy->prices,
        .bounds = &policy->bounds,
        .worth = &policy->worth,
        .flush = &policy->flush,
        .memory = &policy->memory,
        .zswap = sample->zswap,
        .now = (double)sample->time_usec / USEC_PER_SEC,
        .stock_percent = stock_percent(policy, sample),
        .page_bytes = MAX(amount(sample->page_bytes), 1),
        .total_bytes = amount(sample->memory.total_bytes),
        .pool_bytes = amount(sample->zswap.pool_bytes),
        .plan = ret,
    };

    arbiter_begin(&policy->arbiter, &step);
    if (sample->glance)
        glance(policy, &step);
    else
        steer(policy, &step);

    policy->now = step.now;
}

struct memory *policy_memory(struct policy *policy) {
    return &policy->memory;
}

const struct prices *policy_prices(const struct policy *policy) {
    return &policy->prices;
}

const struct account *policy_account(const struct policy *policy, size_t cgroup) {
    static const struct account none;

    return cgroup < policy->tracks.n ? &policy->tracks.items[cgroup].account : &none;
}

void policy_forget_knobs(struct policy *policy) {
    tracks_done(&policy->tracks);
    policy->drain = (struct drain){0};
    memset(policy->arbiter.displaced, 0, sizeof(policy->arbiter.displaced));
}

struct verdict policy_verdict(const struct policy *policy, size_t cgroup) {
    if (cgroup >= policy->tracks.n)
        return (struct verdict){.reason = REASON_TOO_MANY,
                                .limited_by = NO_CGROUP,
                                .retry_usec = UNKNOWN,
                                .waking_usec = UNKNOWN};

    const struct track *track = &policy->tracks.items[cgroup];
    enum reason limit_reason;
    size_t limiter = guard_limiter(track, &limit_reason);
    const struct unit *unit = use_wakings(&track->use);
    return (struct verdict){
        .wakings = unit ? unit->wakings : 0,
        .woke_time = unit ? unit->woke_time : 0,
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
        .retry_usec = track->backoff.retry_time > policy->now
                          ? (uint64_t)(track->backoff.retry_time * USEC_PER_SEC)
                          : UNKNOWN,
    };
}
