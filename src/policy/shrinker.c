/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The shrinker is off unless the policy is laundering: left on, it writes a sleeping service to disk for any
 * passing batch job. Laundering for the page cache has two stages. First the pool is closed and its idle
 * owner reclaimed, so that what it still has in RAM goes to disk in large requests. Only then does the
 * shrinker drain the pool, a page to a request; it runs whenever the owner is reclaimed, and would slow the
 * first stage from 10,000 pages a second to 1,500.
 */

#include "policy/shrinker.h"

#include "policy/reclaim.h"

/* The page cache grows only as fast as the disk reads; while it does, this much spare RAM is a safe lead. */
#define SPARE_LEAD 0.03

/*
 * A page that was written back stays in RAM, as swap cache, until its cgroup is reclaimed. When kswapd drove
 * the shrinker, 12% of RAM piled up that way in 4 s, at the page cache's expense.
 */
#define PILE_RAM_SHARE 0.04

/* An owner may have pages that will not go, such as locked ones. */
#define RESIDENT_ROUNDS_MAX 30

static bool cache_grows(const struct costs *c) {
    return c->file_growth >= c->file_refaults_now / 2;
}

/* By the smoothed loss, writeback went on for 5 s after the file fitted, and took a quarter of the CPU. */
static bool cache_is_short(const struct step *step) {
    const struct costs *c = step->costs;

    return c->file_loss_now >= STARVED_LOSS &&
           c->spare_bytes < (cache_grows(c) ? 1 : 2) * SPARE_LEAD * step->total_bytes;
}

/* While the cache grows, a round only replaces what it takes, twice over since the pool gives back half. */
static double needed_bytes(const struct step *step) {
    const struct costs *c = step->costs;

    return cache_grows(c) ? 2 * c->file_growth * c->seconds * (double)step->sample->page_bytes : HUGE_VAL;
}

static bool has_pile(const struct cgroup_sample *cgroup, const struct step *step) {
    return (double)or_zero(cgroup->swap_cached_bytes) >= PILE_RAM_SHARE * step->total_bytes;
}

void shrinker_steer(struct shrinker *shrinker, const struct laundry *laundry, const struct tracks *tracks,
                    struct step *step) {
    const struct costs *c = step->costs;

    if (!laundry->running)
        *shrinker = (struct shrinker){0};

    size_t owner = laundry->running && laundry->starved && reclaim_allowed(step)
                       ? reclaim_find_owner(tracks, step)
                       : NO_CGROUP;
    bool resident_first =
        owner != NO_CGROUP && reclaim_has_resident(step, owner) && shrinker->rounds < RESIDENT_ROUNDS_MAX;
    bool piled_up = resident_first && has_pile(&step->sample->cgroups[owner], step);
    bool wanted = !laundry->starved || cache_is_short(step) || piled_up;
    /* Writeback takes CPU time and the disk from the reader, so it waits until the cache is really stuck. */
    bool stuck = !laundry->starved || (wanted && !resident_first && !cache_grows(c));
    shrinker->draining = laundry->running && !piled_up && (shrinker->draining || stuck);

    if (step_steers(step, KNOB_SHRINKER_ENABLED) &&
        (laundry->was_running || step->plan->activity == ACTIVITY_ACTIVE))
        step_set_number(
            step, KNOB_SHRINKER_ENABLED, shrinker->draining,
            laundry->running && !shrinker->draining ? REASON_KEEP_POOL : laundry->reason,
            EVIDENCE({"pool_bytes", step->pool_bytes}, {"file_loss_percent", file_loss_percent(c)},
                     {"pool_gain_percent", 100 * c->pool_gain}, {"pool_loss_percent", 100 * c->pool_loss},
                     {"disk_in_pages_per_second", c->disk_in}));

    if (owner != NO_CGROUP && wanted && (resident_first || shrinker->draining))
        reclaim_round(tracks, step, owner, c->file_loss >= SHORTFALL_LOSS ? ++shrinker->rounds : 0,
                      MIN(laundry->budget_bytes / 2, piled_up ? HUGE_VAL : needed_bytes(step)));
}
