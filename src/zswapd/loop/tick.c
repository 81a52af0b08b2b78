/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/loop/tick.h"

#include "base/log.h"
#include "zswapd/bus/drain-request.h"
#include "zswapd/knobs/other-writers.h"
#include "zswapd/loop/namer.h"
#include "zswapd/loop/oomd.h"
#include "zswapd/output/bookkeeper.h"
#include "zswapd/output/memory-file.h"
#include "zswapd/output/publish.h"
#include "zswapd/output/recorder.h"
#include "zswapd/settings/settings.h"

#define STALE_USEC (1500 * USEC_PER_MSEC)

/* So that the parameters are steered again soon after the kernel has loaded a module. */
#define LOADING_SLEEP_USEC (250 * USEC_PER_MSEC)

/* The daemon sleeps no longer than this in an episode of reclaim, so that its end is logged soon. */
#define EPISODE_SLEEP_USEC (5 * USEC_PER_SEC)

/* On a slow CPU, samples that can wait take one part in this many of it, but never come more rarely than so.
 */
#define SAMPLING_SHARE 100
#define SAMPLING_GAP_MAX_USEC (5 * USEC_PER_SEC)

static void schedule(struct daemon *d, uint64_t time_usec) {
    d->next_tick_usec = time_usec;
    keeper_expect(d->keeper, time_usec);
    if (d->timer) {
        sd_event_source_set_time(d->timer, time_usec);
        sd_event_source_set_enabled(d->timer, SD_EVENT_ONESHOT);
    }
}

/* Adds to the sample what only the daemon knows. */
static void mark_sample(struct daemon *d) {
    d->sample.huge_pages_chosen = d->facts.startup.huge_pages_chosen;
    d->sample.swappiness_chosen = d->facts.startup.swappiness_chosen;
    d->sample.zpool_chosen = startup_chooses(&d->facts.startup, KNOB_ZPOOL);
    if (startup_chooses(&d->facts.startup, KNOB_COMPRESSOR))
        d->sample.boot_compressor = true;
    d->sample.vm.reclaim_support = d->reclaim_support;
    d->sample.unguarded = d->in_container;
    d->naming = namer_advance(d->namer, d->sample.time_usec);
    other_writers_mark(&d->applier.claims, &d->sample);
    reclaimer_mark(d->applier.reclaimer, &d->sample);
    d->sample.restoring = helper_is_busy(&d->applier.helper);
    drain_mark(d);
    oomd_mark(d->oomd, &d->sample, d->plan.wants_oomd || d->sample.drain.kind != DRAIN_NONE);
}

static int take_sample(struct daemon *d, unsigned flags, uint64_t time_usec) {
    struct claims *claims = &d->applier.claims;

    other_writers_check_events(claims, time_usec);
    apply_await(&d->applier, 0);
    if (claims_is_locked(claims, KNOB_ENABLED))
        flags |= SAMPLE_NO_PARAMETERS;

    /* The reject counters are slow to read, and only the verdicts on cgroups depend on them. */
    if ((!(flags & SAMPLE_CGROUPS) && claims->guarded.n == 0) || flags & SAMPLE_GLANCE)
        flags |= SAMPLE_OLD_REJECTS;

    int r = host_sample(d->host, flags, &d->sample);
    if (!TAKE(d->sample_failing, r < 0) && r < 0)
        log_warning_errno(r, "Cannot sample the kernel: %m. Writeback stays on until that works again.");
    if (r < 0) {
        sample_clear(&d->sample);
        claims_release_all(claims);
        return r;
    }
    d->samples++;
    if ((flags & (SAMPLE_CGROUPS | SAMPLE_GLANCE)) == SAMPLE_CGROUPS)
        d->cgroups_usec = time_usec;

    /* After the sample, so that the policy never sees someone else's value without the hold. */
    settings_keep_chosen_huge_pages(d);
    other_writers_check_events(claims, d->sample.time_usec);
    mark_sample(d);
    return 0;
}

/* Returns how long to sleep. */
static uint64_t steer(struct daemon *d) {
    dry_run_step(&d->dry_run, d->policy, d->config, &d->sample, &d->plan);
    apply_plan(&d->applier, d->policy, &d->sample, &d->plan, d->config->dry_run);
    bookkeeper_step(d->books, d->policy, &d->plan, &d->sample, d->config->dry_run);
    if (d->recorder)
        recorder_add(d->recorder, d->config, &d->sample);

    /* The policy is also kept from knobs that rest after a failure, but a report would blame someone for
     * those. */
    ledger_mark_holds(&d->applier.claims.ledger, &d->sample, UNKNOWN);
    if (d->applier.claims.loading != KNOB_COUNT)
        return MIN(d->plan.sleep_usec, LOADING_SLEEP_USEC);
    if (host_is_behind(d->host) || d->naming) {
        d->plan.wants_cgroups = true;
        return MIN(d->plan.sleep_usec, USEC_PER_SEC);
    }

    uint64_t episode_usec = difference(episodes_next_end(&d->applier.episodes), d->sample.time_usec);
    return MIN(d->plan.sleep_usec, MAX(episode_usec, EPISODE_SLEEP_USEC));
}

void tick(struct daemon *d, unsigned flags) {
    d->tick_usec = now_usec(CLOCK_MONOTONIC);
    if (d->tick_usec < d->next_tick_usec) {
        d->next_tick_usec = d->tick_usec;
        keeper_expect(d->keeper, d->tick_usec);
    }

    uint64_t cpu_usec = now_usec(CLOCK_THREAD_CPUTIME_ID);
    settings_expire(d, d->tick_usec);

    uint64_t slept_usec = d->sample.power.slept_usec;
    bool sampled = take_sample(d, flags | (d->plan.wants_cgroups ? SAMPLE_CGROUPS : 0), d->tick_usec) == 0;
    uint64_t sleep_usec = sampled ? steer(d) : USEC_PER_SEC;

    /* While the policy samples of its own accord, each event would only be one more wake-up. */
    if (d->pressure)
        sd_event_source_set_enabled(d->pressure,
                                    sampled && d->plan.ignores_pressure ? SD_EVENT_OFF : SD_EVENT_ON);

    /* If /run is full this fails, and the next tick tries again. */
    claims_save(&d->applier.claims);
    if (sampled)
        publish(d);
    if (keeps_memory(d))
        memory_file_update(d->memory_file, policy_memory(d->policy), d->tick_usec);

    cpu_usec = now_usec(CLOCK_THREAD_CPUTIME_ID) - cpu_usec;
    if (sampled && d->plan.can_wait && d->plan.n_decisions == 0 && !host_is_behind(d->host))
        sleep_usec = MAX(sleep_usec, MIN(SAMPLING_SHARE * cpu_usec, SAMPLING_GAP_MAX_USEC));

    notify_hibernating(&d->notifier, d->sample.drain.kind == DRAIN_HIBERNATION);

    uint64_t time_usec = now_usec(CLOCK_MONOTONIC), watchdog_usec = notify_alive(&d->notifier, time_usec);
    if (d->next_tick_usec > 0 && !slept_between(slept_usec, d->sample.power.slept_usec))
        d->max_late_usec = MAX(d->max_late_usec, time_usec - d->next_tick_usec);
    schedule(d, MIN(time_usec + MIN(sleep_usec, watchdog_usec), overrides_next_expiry(&d->overrides)));
}

void tick_glance(struct daemon *d) {
    if (take_sample(d, SAMPLE_CGROUPS | SAMPLE_GLANCE, now_usec(CLOCK_MONOTONIC)) < 0)
        return;

    uint64_t planned_usec = d->plan.sleep_usec;
    steer(d);
    claims_save(&d->applier.claims);
    if (d->plan.sleep_usec < planned_usec)
        tick_soon(d, d->plan.sleep_usec);

    /* One plan has room for only so many decisions, so more may be waiting. */
    if (d->plan.n_decisions > 0 || host_is_behind(d->host) || d->naming) {
        d->plan.wants_cgroups = true;
        tick_soon(d, now_usec(CLOCK_MONOTONIC) - d->tick_usec + d->config->interval_usec);
    }
}

void tick_soon(struct daemon *d, uint64_t gap_usec) {
    uint64_t time_usec = MAX(now_usec(CLOCK_MONOTONIC), d->tick_usec + gap_usec);

    if (time_usec < d->next_tick_usec)
        schedule(d, time_usec);
}

void tick_if_stale(struct daemon *d, unsigned flags) {
    uint64_t last_usec = flags & SAMPLE_CGROUPS ? d->cgroups_usec : d->tick_usec;

    if (now_usec(CLOCK_MONOTONIC) - last_usec >= STALE_USEC)
        tick(d, flags);
}
