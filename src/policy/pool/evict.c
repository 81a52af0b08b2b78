/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/mode.h"

/* While memory fills, the kernel is making room already. */
static bool is_ram_short(bool evicting, const struct step *step) {
    return total(step->prices->ram_loss) >= NOTABLE_LOSS &&
           (evicting || !prices_show_filling(step->prices)) &&
           amount(step->sample->memory.free_bytes) < FREE_ENOUGH_SHARE * step->total_bytes;
}

/* A flush would drop the page cache, which may be what the cgroup is short of. */
static bool reads_files(const struct track *track, const struct step *step) {
    return track->in[FROM_FILE] * step->prices->disk_page_cost >= SLIGHT_LOSS;
}

static double reachable_pool_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                                   const struct step *step) {
    return reads_files(track, step) ? 0 : flushable_bytes(track, cgroup, step);
}

static double sleeping_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                             const struct step *step) {
    double in_pool = reachable_pool_bytes(track, cgroup, step);
    double bytes = MIN(worth_unused_bytes(track, cgroup, step), amount(cgroup->anon_bytes) + in_pool);

    /* A kernel with no shrinker cannot be told to spare the page cache either. */
    if (!step_matters(step, bytes) || (reads_files(track, step) && !step_has_shrinker(step)) ||
        !may_write_for_speed(track, cgroup, step))
        return 0;
    return bounds_reclaim_bytes(&track->bounds, cgroup, step) > 0 ? bytes : 0;
}

static double idle_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                         const struct step *step) {
    return track->work.state == WORK_IDLE ? sleeping_bytes(track, cgroup, step) : 0;
}

bool evict_applies(struct pool *pool, struct tracks *tracks, const struct step *step) {
    struct evict *evict = &pool->evict;
    bool evicting = pool->mode == MODE_EVICT;
    bool is_short = lasts(&evict->short_seconds, is_ram_short(evicting, step), evicting, step);

    /* Only a fresh reading of its CPU time shows whether a cgroup that sleeps is idle. */
    for (size_t i = 0; i < tracks->n && evict->short_seconds > 0; i++)
        tracks->items[i].watched |= !step->sample->cgroups[i].has_children &&
                                    sleeping_bytes(&tracks->items[i], &step->sample->cgroups[i], step) > 0;

    evict->flushing &= evicting;
    evict->cgroup = is_short ? tracks_find(tracks, idle_bytes, step) : NO_CGROUP;
    return evict->cgroup != NO_CGROUP;
}

static void swap_out(struct evict *evict, const struct track *track, struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[evict->cgroup];
    const struct prices *p = step->prices;
    double bytes = evict->owed_seconds / prices_at_risk(p) * step->page_bytes;

    if (bytes < step_batch_bytes(step))
        return;
    evict->owed_seconds = 0;

    /* Reclaim no more until the RAM from the last step has been used. */
    bytes = MIN(MIN(bytes, step_increment_bytes(step) - p->spare_bytes),
                MIN(step->budget_bytes, bounds_reclaim_bytes(&track->bounds, cgroup, step)));
    if (bytes >= step_batch_bytes(step))
        want_job(step, (struct job){JOB_SWAP, evict->cgroup, bytes, REASON_IDLE_MEMORY,
                                    EVIDENCE({"pool_bytes", amount(cgroup->pool_bytes)},
                                             {"anon_bytes", amount(cgroup->anon_bytes)}, LOSS_EVIDENCE(p))});
}

void evict_act(struct pool *pool, struct tracks *tracks, struct step *step) {
    struct evict *evict = &pool->evict;
    struct track *track = &tracks->items[evict->cgroup];
    const struct cgroup_sample *cgroup = &step->sample->cgroups[evict->cgroup];
    const struct prices *p = step->prices;
    /* Its pages in RAM go first. Those in the swap cache are on their way already. */
    bool pool_is_next = !step_matters(step, amount(cgroup->anon_bytes) - amount(cgroup->swap_cached_bytes)) &&
                        step_matters(step, reachable_pool_bytes(track, cgroup, step));

    /* The kernel decides how much a flush writes, so its cost is billed afterwards. */
    double paid = evict->flushing ? p->written_pages * prices_at_risk(p) : 0;
    evict->owed_seconds =
        MIN(evict->owed_seconds + total(p->ram_loss) * recent(p->seconds) - paid, LINGER_SECONDS);
    evict->flushing = pool_is_next && evict->owed_seconds > (evict->flushing ? 0 : FELT_SECONDS);

    track->evicted = track->watched = true;
    if (evict->flushing)
        flush_cgroup(tracks, evict->cgroup, PRIORITY_SPEED, REASON_IDLE_MEMORY, step);
    else if (!pool_is_next)
        swap_out(evict, track, step);
}
