/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/reclaim.h"

/* Whoever took the deciding knob away from the policy does not want its work done by other means. */
static bool may_reclaim(const struct track *track, const struct cgroup_sample *cgroup,
                        const struct step *step) {
    return may_steer(step, step_has_shrinker(step) ? KNOB_SHRINKER_ENABLED : KNOB_MAX_POOL_PERCENT) &&
           !cgroup->held && cgroup->writeback_effective != 0 && !track->shielded &&
           (track->mode == WRITEBACK_AUTO || track->mode == WRITEBACK_ALWAYS);
}

static bool has_resident(const struct cgroup_sample *cgroup, const struct step *step) {
    return step_matters(step, amount(cgroup->anon_bytes) - amount(cgroup->swap_cached_bytes));
}

double reclaim_evictable_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                               const struct step *step) {
    /* Only a kernel with a shrinker can be told to spare the page cache, which may be what is short. */
    bool reads_files = track->in[FROM_FILE] * step->prices->disk_page_cost >= SLIGHT_LOSS;
    bool reaches_pool = step_has_shrinker(step) && !reads_files;
    double bytes = amount(cgroup->anon_bytes) + (reaches_pool ? amount(cgroup->pool_bytes) : 0);

    if (!step_matters(step, bytes) || (reads_files && !step_has_shrinker(step)) ||
        !may_reclaim(track, cgroup, step))
        return 0;
    return bounds_reclaim_bytes(&track->bounds, cgroup, step) > 0 ? bytes : 0;
}

/* A flush under a memory.max would fill it with pages on their way to disk. */
double reclaim_trimmable_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                               const struct step *step) {
    bool possible = step_can_flush(step) && track->bounds.hard_limit == NO_CGROUP &&
                    bounds_drain_bytes(&track->bounds, cgroup) > 0;

    return possible && may_reclaim(track, cgroup, step) && step_matters(step, amount(cgroup->pool_bytes))
               ? amount(cgroup->pool_bytes)
               : 0;
}

/* At even odds that the idle cgroup will want it back, what a page on disk costs it. */
static double seconds_at_risk(const struct step *step) {
    return step->prices->disk_page_cost / 2;
}

bool reclaim_reckon(struct reclaim *reclaim, const struct cgroup_sample *cgroup, const struct step *step) {
    const struct prices *p = step->prices;
    /* The shrinker writes what it likes, so that is paid for afterwards. */
    double paid = reclaim->shrinking ? p->written_pages * seconds_at_risk(step) : 0;

    reclaim->owed_seconds =
        MIN(reclaim->owed_seconds + total(p->ram_loss) * recent(p->seconds) - paid, LINGER_SECONDS);
    reclaim->shrinking =
        !has_resident(cgroup, step) && reclaim->owed_seconds > (reclaim->shrinking ? 0 : FELT_SECONDS);
    return reclaim->shrinking;
}

void reclaim_evict(struct reclaim *reclaim, const struct tracks *tracks, size_t i, struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    const struct prices *p = step->prices;
    double bytes = reclaim->owed_seconds / seconds_at_risk(step) * step->page_bytes;

    if (bytes < BATCH_PAGES * step->page_bytes || !(reclaim->shrinking || has_resident(cgroup, step)))
        return;
    if (!reclaim->shrinking)
        reclaim->owed_seconds = 0;

    /* It gives none while the last are still free. */
    bytes = MIN(MIN(bytes, step_stride_bytes(step) - p->spare_bytes),
                MIN(step->budget_bytes, bounds_reclaim_bytes(&tracks->items[i].bounds, cgroup, step)));
    if (bytes >= BATCH_PAGES * step->page_bytes)
        want_job(step, (struct job){JOB_SWAP, i, bytes, REASON_IDLE_MEMORY,
                                    EVIDENCE({"pool_bytes", amount(cgroup->pool_bytes)},
                                             {"anon_bytes", amount(cgroup->anon_bytes)}, LOSS_EVIDENCE(p))});
}

void reclaim_cold(const struct tracks *tracks, size_t i, double bytes, struct step *step) {
    want_job(step, (struct job){JOB_COLD, i, bytes, REASON_COLD,
                                EVIDENCE({"anon_bytes", amount(step->sample->cgroups[i].anon_bytes)},
                                         {"stall_percent", 100 * tracks->items[i].cold.loss})});
}

void reclaim_flush(const struct tracks *tracks, size_t i, enum reason reason, struct step *step) {
    const struct cgroup_sample *cgroup = i == NO_CGROUP ? NULL : &step->sample->cgroups[i];
    double bytes = BATCH_PAGES * step->page_bytes +
                   amount(cgroup ? cgroup->file_bytes : step->sample->memory.file_bytes);

    if (cgroup)
        bytes = MIN(bytes, bounds_drain_bytes(&tracks->items[i].bounds, cgroup));
    want_job(step,
             (struct job){JOB_FLUSH, i, bytes, reason,
                          EVIDENCE({"pool_bytes", cgroup ? amount(cgroup->pool_bytes) : step->pool_bytes})});
}
