/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/flush.h"

void flush_begin_step(struct flush *flush) {
    if (!TAKE(flush->wanted, false))
        *flush = (struct flush){0};
}

bool is_stuck(struct progress *progress, double figure, const struct step *step) {
    if (!progress->begun || figure < progress->least)
        *progress = (struct progress){.begun = true, .least = figure};
    else if (step->flush->state <= FLUSH_WRITING)
        progress->seconds += step->prices->seconds;
    return progress->seconds >= STUCK_SECONDS;
}

/* Whoever took the deciding knob away from the policy does not want its work done by other means. */
bool may_write_for_speed(const struct track *track, const struct cgroup_sample *cgroup,
                         const struct step *step) {
    return may_steer(step, step_has_shrinker(step) ? KNOB_SHRINKER_ENABLED : KNOB_MAX_POOL_PERCENT) &&
           !cgroup->held && cgroup->writeback_effective != 0 && !track->shielded &&
           (track->mode == WRITEBACK_AUTO || track->mode == WRITEBACK_ALWAYS);
}

/* The pages that a flush writes count against memory.max at their full size, until they are freed. */
static bool has_room_to_expand(const struct track *track, const struct cgroup_sample *cgroup,
                               const struct step *step) {
    if (track->bounds.hard_limit == NO_CGROUP)
        return true;

    const struct cgroup_sample *limited = &step->sample->cgroups[track->bounds.hard_limit];
    return amount(limited->memory_bytes) + amount(cgroup->stored_bytes) <
           AT_LIMIT * amount(limited->memory_hard_bytes);
}

double flushable_bytes(const struct track *track, const struct cgroup_sample *cgroup,
                       const struct step *step) {
    bool possible = step_can_flush(step) && has_room_to_expand(track, cgroup, step) &&
                    bounds_drain_bytes(&track->bounds, cgroup) > 0;

    return possible && may_write_for_speed(track, cgroup, step) ? amount(cgroup->pool_bytes) : 0;
}

static bool is_urgent(const struct step *step) {
    return step_matters(step, step->bounds->pinning_rate * LINGER_SECONDS);
}

/* A flush never rests for a paused job, or while memory that cannot swap is growing. */
static double bytes_to_free(const struct flush *flush, const struct tracks *tracks, size_t i,
                            const struct step *step) {
    double increment = step_increment_bytes(step), spare = step->prices->spare_bytes,
           bytes = flush->unfreed_bytes;

    if (i == NO_CGROUP || spare >= increment || tracks->items[i].bounds.paused || is_urgent(step))
        return 0;
    bytes = MIN(bytes, bounds_reclaim_bytes(&tracks->items[i].bounds, &step->sample->cgroups[i], step));
    return step_matters(step, bytes) ? bytes : 0;
}

static void start_writing(const struct tracks *tracks, size_t i, enum reason reason, struct step *step) {
    const struct cgroup_sample *cgroup = i == NO_CGROUP ? NULL : &step->sample->cgroups[i];
    double bytes =
        step_batch_bytes(step) + amount(cgroup ? cgroup->file_bytes : step->sample->memory.file_bytes);

    if (cgroup)
        bytes = MIN(bytes, bounds_drain_bytes(&tracks->items[i].bounds, cgroup));
    want_job(step,
             (struct job){JOB_FLUSH, i, bytes, reason,
                          EVIDENCE({"pool_bytes", cgroup ? amount(cgroup->pool_bytes) : step->pool_bytes})});
}

void flush_cgroup(const struct tracks *tracks, size_t i, enum priority priority, enum reason reason,
                  struct step *step) {
    struct flush *flush = step->flush;
    bool busy = step->sample->reclaimer.busy == 1;

    flush->wanted = true;
    /* A flush for a promise may write the whole pool, so it makes room before it begins. */
    if (flush->state == FLUSH_NEW)
        flush->unfreed_bytes = priority == PRIORITY_PROMISE ? 2 * step_increment_bytes(step) : 0;
    else if (flush->state == FLUSH_WRITING)
        flush->unfreed_bytes = MIN(flush->unfreed_bytes + step->prices->written_pages * step->page_bytes,
                                   amount(step->sample->memory.swap_cached_bytes));

    /* After each rest it writes for one step at least, so that it ends even if no RAM can be freed. */
    double bytes = flush->state == FLUSH_FREEING ? 0 : bytes_to_free(flush, tracks, i, step);
    if (bytes > 0 && busy) {
        flush->state = FLUSH_STOPPING;
    } else if (bytes > 0) {
        flush->state = FLUSH_FREEING;
        want_job(step, (struct job){JOB_SWAP, i, bytes, REASON_SWAP_CACHE,
                                    EVIDENCE({"pool_bytes", amount(step->sample->cgroups[i].pool_bytes)})});
    } else if (flush->state != FLUSH_FREEING || !busy || is_urgent(step)) {
        flush->unfreed_bytes = flush->state == FLUSH_WRITING ? flush->unfreed_bytes : 0;
        flush->state = FLUSH_WRITING;
        start_writing(tracks, i, reason, step);
    }

    bool writing = flush->state == FLUSH_WRITING;
    want_shrinker(step, writing, priority, writing ? reason : REASON_SWAP_CACHE);
}
