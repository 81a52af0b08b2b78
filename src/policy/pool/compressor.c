/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/compressor.h"

#include "policy/cgroup/writeback.h"

enum {
    FAST,
    TIGHT,
};

const char *candidate_default_name(size_t index) {
    return index == FAST ? "lz4" : "zstd";
}

/*
 * A machine keeps the fast compressor that it has. lz4 saves little time against lzo, and it packs most
 * heaps more loosely. So it would send pages to disk that a stock pool holds.
 */
static const char *find_fast(const char *name) {
    static const char *const names[] = {"lzo", "lzo-rle", "lz4"};

    for (size_t i = 0; i < ELEMENTSOF(names); i++)
        if (streq(name, names[i]))
            return names[i];
    return NULL;
}

static bool is_tight(const char *name) {
    return streq(name, candidate_default_name(TIGHT));
}

/* Only these are any distribution's default. Another is somebody's choice, and may run in hardware. */
static bool is_common(const char *name) {
    return find_fast(name) || is_tight(name);
}

static double factor(double tight_factor, size_t candidate, const struct step *step) {
    return (candidate == TIGHT ? tight_factor : 1) /
           (is_tight(step->sample->zswap.compressor) ? tight_factor : 1);
}

/* Only the one that runs can be measured. The other's figures follow from the usual factors between them. */
static struct candidate estimate(size_t candidate, const struct step *step) {
    const struct prices *p = step->prices;
    double slower = factor(TIGHT_COST_FACTOR, candidate, step);

    return (struct candidate){
        .ratio = MIN(p->ratio * factor(TIGHT_RATIO_FACTOR, candidate, step), sample_most_ratio(step->sample)),
        .page_cost = p->pool_page_cost * slower,
        .loss = p->loss[FROM_DISK] + p->loss[FROM_POOL] * slower,
    };
}

/* A page of pool holds more pages with the tight one. The fast one would leave those to the disk. */
static bool tight_pays(const struct candidate *fast, const struct candidate *tight, const struct step *step) {
    return (tight->ratio - fast->ratio) * step->prices->disk_page_cost >
           tight->ratio * tight->page_cost - fast->ratio * fast->page_cost;
}

static size_t choose(struct compressor *c, const struct step *step) {
    const struct candidate *candidates = step->plan->compressors.candidates;
    bool steered = may_steer(step, KNOB_MAX_POOL_PERCENT);
    double room =
        step_limit_bytes(step, steered ? step->bounds->ceiling_percent : step->zswap.max_pool_percent);
    /* Pages are packed anew only when they are next used, so the switch comes before the pool is full. */
    double needed = step->pool_bytes * TIGHT_RATIO_FACTOR / NEARLY_ALL;
    bool pays =
        step->plan->activity == ACTIVITY_ACTIVE && tight_pays(&candidates[FAST], &candidates[TIGHT], step);

    if (c->wanted == TIGHT)
        return !backoff_is_over(&c->backoff, step) || (pays && needed * TIGHT_RATIO_FACTOR >= room) ? TIGHT
                                                                                                    : FAST;

    /* A switch can save no more time than the disk takes now. */
    bool too_dear = candidates[TIGHT].loss - candidates[FAST].loss >= step->prices->loss[FROM_DISK];
    if (!pays || too_dear || needed < room || !worth_favours_pool(step))
        return FAST;
    backoff_fail(&c->backoff, step);
    return TIGHT;
}

/* Writing its name is the only way to ask the kernel for one, and runs modprobe each time that it fails. */
static void ask_for(enum knob knob, const char *name, struct backoff *asked, enum reason reason,
                    struct candidate figures, struct step *step) {
    if (streq(ZSWAP_NAME(&step->sample->zswap, knob), name)) {
        *asked = (struct backoff){0};
        return;
    }
    if (!backoff_is_over(asked, step))
        return;
    backoff_fail(asked, step);
    want(step,
         (struct want){knob, .name = name, .priority = PRIORITY_SPEED, .tentative = true, .reason = reason,
                       .evidence = EVIDENCE(
                           {"ratio", figures.ratio > 0 ? figures.ratio : NAN},
                           {"page_time_usec", figures.ratio > 0 ? figures.page_cost * USEC_PER_SEC : NAN},
                           LOSS_EVIDENCE(step->prices))});
}

/*
 * zbud puts at most two pages in one. zsmalloc has no such limit, but on the kernels that have zbud by
 * default it cannot write back. A hard disk is too slow for writeback to be of use, so nothing is lost there.
 * The switch cannot wait for a shortage, since a pool fills in seconds and its pages stay as they were
 * packed.
 */
static bool needs_zsmalloc(const struct step *step) {
    return streq(step->zswap.zpool, "zbud") && may_steer(step, KNOB_ZPOOL) &&
           step->sample->zpool_chosen != 1 && step->sample->swap_spins == 1 &&
           step->prices->seeking_share > MOST && !step_is_above_stock(step, step->pool_bytes);
}

static enum reason standing_reason(const struct compressor *c, const struct step *step) {
    if (!may_steer(step, KNOB_COMPRESSOR) ||
        !(is_common(step->zswap.compressor) || sample_has_changed(step->sample, KNOB_COMPRESSOR)))
        return REASON_CONFIGURED;
    if (step->sample->boot_compressor == 1)
        return REASON_COMMAND_LINE;
    return c->wanted == TIGHT ? REASON_TIGHTER : REASON_FASTER;
}

static bool guard_is_counting(const struct tracks *tracks) {
    for (size_t i = 0; i < tracks->n; i++) {
        const struct track *track = &tracks->items[i];

        if (track_guarded(track) && (track->refused_pages > 0 || track->stuck_seconds > 0))
            return true;
    }
    return false;
}

void compressor_steer(struct compressor *c, const struct tracks *tracks, struct step *step) {
    struct compressor_status *status = &step->plan->compressors;
    const char *running = step->sample->zswap.compressor;

    c->fast_name = find_fast(running) ?: c->fast_name;
    for (size_t i = 0; i < CANDIDATE_COUNT; i++) {
        struct candidate *candidate = &status->candidates[i];

        *candidate = estimate(i, step);
        candidate->name = i == FAST && c->fast_name ? c->fast_name : candidate_default_name(i);
        candidate->missing = c->asked[i].wait_seconds > 0 && !streq(running, candidate->name);
    }
    c->wanted = choose(c, step);
    status->reason = standing_reason(c, step);

    /* No parameter can be written while the kernel loads a module, and neither of these can wait. */
    if (step->plan->activity == ACTIVITY_INACTIVE || step->draining || guard_is_counting(tracks))
        return;
    if (needs_zsmalloc(step) && backoff_is_over(&c->asked_allocator, step))
        ask_for(KNOB_ZPOOL, "zsmalloc", &c->asked_allocator, REASON_HARD_DISK, (struct candidate){0}, step);
    else if (status->reason == REASON_FASTER || status->reason == REASON_TIGHTER)
        ask_for(KNOB_COMPRESSOR, status->candidates[c->wanted].name, &c->asked[c->wanted], status->reason,
                status->candidates[c->wanted], step);
}
