/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/cgroup/guard.h"

/* What reclaim can still free if the shielded cgroups give nothing. An UNKNOWN figure is plenty. */
static double reclaimable_bytes(const struct step *step, double shielded_anon_bytes) {
    const struct memory_sample *memory = &step->sample->memory;

    return (double)memory->free_bytes + (double)memory->file_bytes +
           MAX(0, (double)memory->anon_bytes - shielded_anon_bytes);
}

bool guard_memory_low(const struct step *step, const struct shielded *shielded) {
    bool refusing = step->prices->refused_pages >= REFUSED_MIN_PAGES && step->prices->stall >= STUCK_STALL &&
                    step->prices->refused_pages > step->prices->pool_out * step->prices->seconds;

    return reclaimable_bytes(step, refusing ? shielded->anon_bytes : 0) < RECLAIMABLE_MIN * step->total_bytes;
}

double guard_pool_room_bytes(const struct step *step) {
    uint64_t percent = step->zswap.max_pool_percent,
             threshold = or_zero(step->zswap.accept_threshold_percent);

    if (may_steer(step, KNOB_MAX_POOL_PERCENT))
        percent = step->bounds->ceiling_percent;
    return step_limit_bytes(step, percent) * (MIN(NEARLY_ALL, (double)threshold / 100) - THRESHOLD_MARGIN);
}

uint64_t guard_needed_percent(const struct shielded *shielded, const struct step *step) {
    return shielded->pool_bytes > 0 ? step_percent_of(step, shielded->pool_bytes / POOL_SHARE_WANTED) + 1 : 0;
}

static bool refused_over(const struct track *track, double share) {
    return track->refused_pages >= REFUSED_MIN_PAGES &&
           track->refused_pages > share * (track->refused_pages + track->stored_pages);
}

static void count_stuck_time(struct track *track) {
    double weight = refused_over(track, MOST) ? 1 : REFUSED_SECONDS / PARTLY_REFUSED_SECONDS;

    if (refused_over(track, PARTLY_REFUSED) && track->stall >= STUCK_STALL)
        track->stuck_seconds += weight * MIN(track->seconds, ONE_SAMPLE_SECONDS);
    else
        track->stuck_seconds = 0;
}

size_t guard_limiter(const struct track *track, enum reason *ret_reason) {
    const struct cgroup_bounds *b = &track->bounds;

    if (b->no_room != NO_CGROUP) {
        *ret_reason = b->no_room_reason;
        return b->no_room;
    }
    /* Below a memory.max a shield needs a margin, and only "protect" is worth that. */
    *ret_reason = REASON_MEMORY_MAX;
    return track->mode == WRITEBACK_AUTO ? b->hard_limit : NO_CGROUP;
}

bool guard_trips(struct track *track, size_t cgroup, const struct step *step, const struct shielded *shielded,
                 enum reason *ret_reason) {
    bool refused = refused_over(track, MOST), stuck = refused && track->stall >= STUCK_STALL;

    if (track->fresh)
        count_stuck_time(track);

    /*
     * Only a closed pool is worth a second look, as it may yet be opened. And at a cgroup's own limit the
     * kernel kills after a few fruitless rounds, before any stall shows.
     */
    if (track->stuck_seconds >= REFUSED_SECONDS || (stuck && !step_pool_may_be_closed(step)) ||
        (refused && near_its_limit(&step->sample->cgroups[cgroup])))
        *ret_reason = REASON_STORES_REFUSED;
    else if (guard_memory_low(step, shielded) ||
             (refused && reclaimable_bytes(step, shielded->anon_bytes) < RECLAIMABLE_MIN * step->total_bytes))
        *ret_reason = REASON_MEMORY_LOW;
    else if (guard_limiter(track, ret_reason) != NO_CGROUP)
        return true;
    else if (cgroup == shielded->weakest && shielded->pool_bytes > guard_pool_room_bytes(step))
        *ret_reason = REASON_POOL_SHARE;
    else
        return false;
    return true;
}
