/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/compressor/compressor.h"

#include "policy/cgroup/writeback.h"

/* The mean size of so many pages is good to a few percent, and so is the time of so many clock ticks. */
#define TRIAL_PAGES 256
#define TRIAL_SECONDS 0.9
#define BASELINE_SECONDS 3

/* Trials may take this share of the time with a load, saved up to so much. The likeliest may borrow it. */
#define TRIAL_SHARE 0.005
#define CREDIT_SECONDS 3

/* The data may have changed. */
#define STALE_SECONDS 1800

/* Asking for a missing compressor runs modprobe, and few are installed later. */
#define MISSING_SECONDS (24 * 3600)

/* A switch must save this share of what is lost. A gain that may be a trial's error waits longer. */
#define GAIN_SHARE 0.08
#define HOLD_SECONDS 60
#define SURE_GAIN_SHARE 0.25
#define UNSURE_HOLD_SECONDS 600

/*
 * The likeliest first. A tight one is tried when the disk costs time, a fast one when the pool does. No trial
 * can time the loads, so each has a rough figure for them, in shares of its time for a store.
 */
static const struct {
    const char *name;
    bool tight;
    double load_to_store;
} names[CANDIDATE_COUNT] = {
    {"lz4", false, 0.2},  {"zstd", true, 0.3},   {"deflate-iaa", true, 0.7}, {"lzo-rle", false, 0.35},
    {"lzo", false, 0.35}, {"lz4hc", true, 0.05}, {"deflate", true, 0.2},     {"842", false, 0.35},
};

const char *candidate_name(size_t index) {
    return names[index].name;
}

static size_t find_candidate(const char *name) {
    size_t i = 0;

    while (i < CANDIDATE_COUNT && !streq(name, names[i].name))
        i++;
    return i;
}

static double stores_of(const struct track *track, _unused_ const struct cgroup_sample *cgroup,
                        _unused_ const struct step *step) {
    return track->seconds > 0 ? track->stored_pages / track->seconds : 0;
}

static bool is_zbud(const struct step *step) {
    return streq(step->zswap.zpool, "zbud");
}

static size_t find_best(const struct candidate *candidates, size_t incumbent) {
    size_t best = incumbent;

    for (size_t i = 0; i < CANDIDATE_COUNT; i++)
        if (candidates[i].ratio > 0 && !candidates[i].missing && candidates[i].loss < candidates[best].loss)
            best = i;
    return best;
}

static double round_trips(const struct gauged *g) {
    return (1 - LOAD_SHARE) * g->stores + LOAD_SHARE * g->loads;
}

/*
 * The pool's ratio serves only at first, since later the pool may hold the pages of two compressors. From
 * then on the latest stores count by the share of the pool that they have replaced. Each trial was measured
 * against the incumbent, so the others' ratios move with it.
 */
static void learn_incumbent(struct chooser *chooser, size_t incumbent, const struct step *step) {
    struct candidate *candidates = chooser->status.candidates, *own = &candidates[incumbent];
    const struct gauged *g = &chooser->baseline;
    double most = sample_most_ratio(step->sample);

    if (chooser->start.pool_bytes <= 0 || g->kernel_seconds <= 0)
        return;
    if (own->ratio == 0) {
        *own = (struct candidate){.ratio = MIN(chooser->start.stored_bytes / chooser->start.pool_bytes, most),
                                  .page_cost = g->kernel_seconds / round_trips(g),
                                  .time = step->now};
    } else if (g->page_bytes > 0) {
        double replaced = share(g->stores * step->page_bytes, chooser->start.stored_bytes);
        double growth = 1 + replaced * (own->ratio * g->page_bytes / step->page_bytes - 1);

        for (struct candidate *c = candidates; c < candidates + CANDIDATE_COUNT; c++)
            c->ratio = MIN(c->ratio / growth, most);
    }
}

static void learn_trial(struct chooser *chooser, const struct gauged *g, const struct step *step) {
    const struct gauged *base = &chooser->baseline;
    size_t incumbent = chooser->incumbent;
    const struct candidate *own = &chooser->status.candidates[incumbent];
    double usual = base->kernel_seconds / round_trips(base);
    double extra_seconds = g->kernel_seconds - usual * round_trips(g);

    chooser->credit_seconds -= MAX(extra_seconds, 0) / (1 - LOAD_SHARE) + TRIAL_SECONDS * NOTABLE_LOSS;
    if (g->stores < TRIAL_PAGES / 2.0 || (g->page_bytes <= 0 && !is_zbud(step)))
        return;

    /* zbud frees a page only when both its halves are gone, which hides a trial's sizes. */
    double ratio = is_zbud(step) ? own->ratio : own->ratio * base->page_bytes / g->page_bytes;
    if (ratio < NEARLY_ALL)
        return;

    double store_time = MAX(1 + extra_seconds / g->stores / (1 - LOAD_SHARE) / usual, LOAD_SHARE / 2);
    chooser->status.candidates[chooser->tried] = (struct candidate){
        .ratio = ratio,
        .page_cost = own->page_cost * store_time * (1 + names[chooser->tried].load_to_store) /
                     (1 + names[incumbent].load_to_store),
        .time = step->now,
    };
}

static void set_compressor(const char *name, enum reason reason, const struct candidate *c,
                           struct step *step) {
    want(step, (struct want){
                   KNOB_COMPRESSOR, .name = name, .priority = PRIORITY_SPEED,
                   .tentative = reason == REASON_TRIAL, .reason = reason,
                   .evidence = EVIDENCE({"ratio", c->ratio > 0 ? c->ratio : NAN},
                                        {"page_time_usec", c->ratio > 0 ? c->page_cost * USEC_PER_SEC : NAN},
                                        LOSS_EVIDENCE(step->prices))});
}

static void begin(struct chooser *chooser, size_t i, enum attempt attempt, enum reason reason,
                  struct step *step) {
    chooser->attempt = attempt;
    chooser->incumbent = find_candidate(step->zswap.compressor);
    chooser->tried = i;
    chooser->status.reason = reason;
    chooser->status.candidates[i].missing = false;
    set_compressor(names[i].name, reason, &chooser->status.candidates[i], step);
}

static void run_trial(struct chooser *chooser, const struct gauge *now, bool cut_short, struct step *step) {
    struct gauged g = gauge_between(&chooser->start, now, step);

    /* The write itself may have loaded a module, so the measurement begins after it. */
    if (chooser->attempt == ATTEMPT_WRITTEN) {
        chooser->start = *now;
        chooser->attempt = cut_short ? ATTEMPT_OVER : ATTEMPT_RUNNING;
    } else if (cut_short) {
        chooser->attempt = ATTEMPT_OVER;
    } else if (chooser->attempt == ATTEMPT_RUNNING &&
               ((g.stores >= TRIAL_PAGES && g.seconds >= TRIAL_SECONDS) || g.seconds >= LINGER_SECONDS)) {
        if (now->cgroup_id == chooser->start.cgroup_id)
            learn_trial(chooser, &g, step);
        chooser->attempt = ATTEMPT_OVER;
    }
    if (chooser->attempt == ATTEMPT_OVER)
        set_compressor(names[chooser->incumbent].name, REASON_TRIED,
                       &chooser->status.candidates[chooser->tried], step);
}

/* The knob is held while the kernel loads a module, and after any failure but a missing compressor. */
static void follow_attempt(struct chooser *chooser, const struct gauge *now, bool cut_short,
                           struct step *step) {
    struct candidate *tried = &chooser->status.candidates[chooser->tried];
    bool held = sample_holds(step->sample, KNOB_COMPRESSOR);
    bool runs = streq(step->zswap.compressor, names[chooser->tried].name);

    if (runs && held && sample_has_changed(step->sample, KNOB_COMPRESSOR))
        return;
    if (runs && chooser->attempt != ATTEMPT_SWITCHED && may_steer(step, KNOB_COMPRESSOR)) {
        run_trial(chooser, now, cut_short, step);
        return;
    }
    if (chooser->attempt == ATTEMPT_WRITTEN || chooser->attempt == ATTEMPT_SWITCHED)
        tried->missing = !runs && !cut_short;
    if (tried->missing) {
        tried->time = step->now;
        chooser->credit_seconds -= step->now - chooser->start.time;
    }
    chooser->attempt = ATTEMPT_NONE;
    chooser->start = (struct gauge){0};
}

static bool is_worth_trying(const struct chooser *chooser, size_t i, const struct step *step) {
    const struct candidate *c = &chooser->status.candidates[i];
    const struct prices *p = step->prices;

    if ((c->missing || c->ratio > 0) && step->now - c->time < (c->missing ? MISSING_SECONDS : STALE_SECONDS))
        return false;
    /* It may need modprobe, which would wait long for a busy disk. */
    if (i >= LIKELY_COUNT && c->ratio == 0 && p->loss[FROM_DISK] + p->loss[FROM_FILE] >= NOTABLE_LOSS)
        return false;
    return chooser->credit_seconds >=
               (i < LIKELY_COUNT && c->ratio == 0 ? -CREDIT_SECONDS : CREDIT_SECONDS) &&
           (names[i].tight ? forecast_needs_room(step) : p->pool_out * p->pool_page_cost >= NOTABLE_LOSS);
}

/* Old pages stay in the old pool until they are used: the gain is slow, and lost by switching back. */
static bool is_worth_switching(struct chooser *chooser, size_t incumbent, size_t best,
                               const struct step *step) {
    const struct candidate *candidates = chooser->status.candidates;
    double gain = candidates[incumbent].loss - candidates[best].loss;
    bool pays = gain >= MAX(GAIN_SHARE * candidates[incumbent].loss, NOTABLE_LOSS);

    chooser->lost_seconds = pays ? chooser->lost_seconds + gain * chooser->baseline.seconds : 0;
    if (chooser->lost_seconds < FELT_SECONDS)
        return false;
    /* A spill cannot wait. */
    if (chooser->switch_time == 0 ||
        (pool_is_filling(step->prices) && candidates[best].ratio > candidates[incumbent].ratio))
        return true;
    return step->now - chooser->switch_time >=
           (gain >= SURE_GAIN_SHARE * candidates[incumbent].loss ? HOLD_SECONDS : UNSURE_HOLD_SECONDS);
}

static void decide(struct chooser *chooser, struct prices *prices, struct step *step) {
    size_t incumbent = find_candidate(step->zswap.compressor);
    struct candidate *candidates = chooser->status.candidates;

    learn_incumbent(chooser, incumbent, step);
    if (candidates[incumbent].ratio == 0 || chooser->baseline.page_bytes <= 0 ||
        chooser->baseline.kernel_seconds <= 0)
        return;

    forecast_losses(&chooser->forecast, candidates, step);

    size_t best = find_best(candidates, incumbent);
    if (is_worth_switching(chooser, incumbent, best, step)) {
        chooser->switch_time = step->now;
        chooser->lost_seconds = 0;
        /* It keeps to the lowest time that it has seen. */
        prices->pool_page_cost *= candidates[best].page_cost / candidates[incumbent].page_cost;
        chooser->chosen = best;
        chooser->chosen_reason =
            candidates[best].page_cost < candidates[incumbent].page_cost ? REASON_FASTER : REASON_TIGHTER;
        forecast_note_switch(&chooser->forecast, chooser->chosen_reason == REASON_FASTER, step);
        begin(chooser, best, ATTEMPT_SWITCHED, chooser->chosen_reason, step);
        return;
    }
    for (size_t i = 0; i < CANDIDATE_COUNT && chooser->lost_seconds == 0; i++)
        if (i != incumbent && is_worth_trying(chooser, i, step)) {
            begin(chooser, i, ATTEMPT_WRITTEN, REASON_TRIAL, step);
            return;
        }
}

/* A write may have to load a module, and the guard cannot wait for that. */
static bool guard_is_acting(const struct tracks *tracks, const struct step *step) {
    for (const struct track *track = tracks->items; track < tracks->items + tracks->n; track++)
        if (track_guarded(track) ? track->refused_pages > 0 || track->stuck_seconds > 0
                                 : step->now < MIN(track->retry_time, track->changed_time + HOLD_SECONDS))
            return true;
    return step->sample->drain.kind != DRAIN_NONE;
}

static bool may_choose(const struct tracks *tracks, const struct step *step, enum reason *ret_reason) {
    if (!may_steer(step, KNOB_COMPRESSOR) || step->config->dry_run ||
        find_candidate(step->zswap.compressor) == CANDIDATE_COUNT)
        *ret_reason = REASON_CONFIGURED;
    else if (step->sample->boot_compressor == 1)
        *ret_reason = REASON_COMMAND_LINE;
    else if (guard_is_acting(tracks, step))
        *ret_reason = REASON_GUARD;
    else
        return true;
    return false;
}

static enum reason standing_reason(const struct chooser *chooser, const struct step *step) {
    size_t n = 0;

    for (size_t i = 0; i < CANDIDATE_COUNT; i++)
        n += chooser->status.candidates[i].ratio > 0;
    if (chooser->switch_time > 0 && streq(step->zswap.compressor, names[chooser->chosen].name))
        return chooser->chosen_reason;
    return n > 1 ? REASON_BEST : REASON_UNTRIED;
}

static void advance(struct chooser *chooser, struct prices *prices, struct tracks *tracks,
                    struct step *step) {
    size_t cgroup = tracks_find(tracks, stores_of, step);
    bool allowed = may_choose(tracks, step, &chooser->status.reason);
    /* In the other modes zswapd itself gives the kernel work, which would pass for the compressor's. */
    bool active = allowed && (step->plan->mode == MODE_STEADY || step->plan->mode == MODE_GROW);
    struct gauge now = gauge_read(cgroup, step);
    bool fresh = cgroup == NO_CGROUP || tracks->items[cgroup].fresh;

    if (active && cgroup != NO_CGROUP)
        tracks->items[cgroup].watched = true;
    if (active)
        chooser->credit_seconds =
            MIN(chooser->credit_seconds + TRIAL_SHARE * recent(prices->seconds), CREDIT_SECONDS);
    if (chooser->attempt != ATTEMPT_NONE) {
        follow_attempt(chooser, &now, !active, step);
        return;
    }
    if (allowed)
        chooser->status.reason = standing_reason(chooser, step);
    if (!active || !fresh || chooser->start.time == 0 || now.cgroup_id != chooser->start.cgroup_id) {
        chooser->start = active && fresh ? now : (struct gauge){0};
        return;
    }

    struct gauged window = gauge_between(&chooser->start, &now, step);
    if (window.seconds < BASELINE_SECONDS ||
        (window.stores < TRIAL_PAGES && window.seconds < LINGER_SECONDS * BASELINE_SECONDS))
        return;
    chooser->start = now;
    chooser->baseline = window;
    if (window.stores >= TRIAL_PAGES)
        decide(chooser, prices, step);
}

void compressor_steer(struct chooser *chooser, struct prices *prices, struct tracks *tracks,
                      struct step *step) {
    forecast_begin(&chooser->forecast, step->sample);
    advance(chooser, prices, tracks, step);
    step->plan->compressors = chooser->status;
}

void compressor_schedule(const struct chooser *chooser, const struct step *step) {
    if (chooser->attempt == ATTEMPT_NONE || sample_holds(step->sample, KNOB_COMPRESSOR))
        return;
    step->plan->sleep_usec =
        MIN(step->plan->sleep_usec,
            chooser->attempt == ATTEMPT_WRITTEN || chooser->attempt == ATTEMPT_SWITCHED ? USEC_PER_SEC / 10
                                                                                        : USEC_PER_SEC);
    step->plan->can_wait = false;
}
