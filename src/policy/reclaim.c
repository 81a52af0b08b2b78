/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/reclaim.h"

/* A cgroup that would lose less than this share of its time to the disk does not use its swap. */
#define IDLE_LOSS 0.01

/* A round may hit pages in use, so it is measured by the time that the disk would need to read it back. */
#define ROUND_SECONDS_GENTLE 0.5
#define ROUND_DOUBLINGS_MAX 3
#define ROUND_RAM_SHARE_MAX 0.05

/* Swap cache on its way to disk counts as resident, and steady writeback keeps about 1% of RAM there. */
#define RESIDENT_RAM_SHARE_MIN 0.02

bool reclaim_allowed(const struct step *step) {
    return step_steers(step,
                       known(step->zswap.shrinker_enabled) ? KNOB_SHRINKER_ENABLED : KNOB_MAX_POOL_PERCENT);
}

bool reclaim_has_resident(const struct step *step, size_t owner) {
    return (double)or_zero(step->sample->cgroups[owner].anon_bytes) >=
           RESIDENT_RAM_SHARE_MIN * step->total_bytes;
}

static bool may_reclaim(const struct track *track, size_t i, const struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    double idle_pages = IDLE_LOSS / step->costs->disk_page_cost;

    if (cgroup->has_children || cgroup->held || cgroup->writeback_effective == 0 || track->shielded ||
        (track->mode != WRITEBACK_AUTO && track->mode != WRITEBACK_ALWAYS) ||
        track->pool_in + track->disk_in >= idle_pages ||
        bounds_reclaim_bytes(&track->bounds, cgroup, step) == 0)
        return false;
    if (track->file_refaults < idle_pages)
        return reclaim_has_resident(step, i) || known(step->zswap.shrinker_enabled);

    /* Its own page cache is the one that is short. Only kernels with a shrinker can take anonymous pages
     * first. */
    return reclaim_has_resident(step, i) && known(step->zswap.shrinker_enabled);
}

size_t reclaim_find_owner(const struct tracks *tracks, const struct step *step) {
    size_t owner = NO_CGROUP;
    uint64_t most_bytes = (uint64_t)(step->pool_bytes / 10);

    for (size_t i = 0; i < tracks->n; i++) {
        uint64_t bytes = or_zero(step->sample->cgroups[i].pool_bytes);

        if (bytes > most_bytes && may_reclaim(&tracks->items[i], i, step)) {
            most_bytes = bytes;
            owner = i;
        }
    }
    return owner;
}

void reclaim_bytes(const struct tracks *tracks, struct step *step, size_t owner, double bytes,
                   enum reason reason) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[owner];

    bytes = MIN(bytes, bounds_reclaim_bytes(&tracks->items[owner].bounds, cgroup, step));
    if (reclaim_has_resident(step, owner))
        bytes = MIN(bytes, (double)cgroup->anon_bytes);
    step_reclaim(step, owner, (uint64_t)bytes, reason,
                 EVIDENCE({"pool_bytes", (double)cgroup->pool_bytes},
                          {"anon_bytes", (double)or_zero(cgroup->anon_bytes)},
                          {"file_loss_percent", file_loss_percent(step->costs)}));
}

void reclaim_round(const struct tracks *tracks, struct step *step, size_t owner, unsigned round,
                   double most_bytes) {
    double seconds = ROUND_SECONDS_GENTLE * (1 << MIN(round, ROUND_DOUBLINGS_MAX));
    double bytes = seconds / step->costs->disk_page_cost * (double)step->sample->page_bytes;

    reclaim_bytes(tracks, step, owner, MIN(bytes, MIN(most_bytes, ROUND_RAM_SHARE_MAX * step->total_bytes)),
                  REASON_POOL_COLD);
}
