/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/work.h"

#include "policy/measure/track.h"

void work_init(struct work *work, const struct cgroup_sample *cgroup, const struct step *step) {
    *work = (struct work){.paged_time = step->now,
                          .grew_time = step->now,
                          .worked_time = step->now,
                          .cpu_usec = cgroup->cpu_usec,
                          .read_usec = cgroup->cpu_read_usec};
}

/* A cgroup's figures are not read at one instant, so they wobble by what is on its way to swap. */
static bool has_grown(struct work *work, const struct cgroup_sample *cgroup) {
    double bytes = amount(footprint_bytes(cgroup));
    bool grew = bytes > work->least_bytes + RECLAIM_SLACK_BYTES;

    work->least_bytes = grew ? bytes : MIN(work->least_bytes, bytes);
    return grew;
}

/* Timers and log writers touch a page now and then in the idlest service, so a slight loss does not count. */
static void follow_paging(struct work *work, const struct track *track, bool grew, const struct step *step) {
    double pages = track->pages[FROM_POOL] + track->pages[FROM_DISK];

    work->paged = grew || pages * step->prices->disk_page_cost >= SLIGHT_LOSS * track->seconds;
    work->woke = work->paged && step->now - track->seconds - work->paged_time >= ASLEEP_SECONDS;
    if (work->paged)
        work->paged_time = step->now;
    if (grew)
        work->grew_time = step->now;
}

static void follow_cpu(struct track *track, const struct cgroup_sample *cgroup, bool grew,
                       const struct step *step) {
    struct work *work = &track->work;
    double seconds = seconds_between(cgroup->cpu_read_usec, TAKE(work->read_usec, cgroup->cpu_read_usec));
    double cpu_seconds = seconds_between(cgroup->cpu_usec, TAKE(work->cpu_usec, cgroup->cpu_usec));
    double paging_seconds =
        (track->pages[FROM_DISK] + track->pages[FROM_FILE]) * step->prices->disk_page_cost;

    work->answers =
        !grew && cpu_seconds > IDLE_CPU_SHARE * seconds && cpu_seconds + paging_seconds < MOST * seconds;

    /* Over a long time, a few requests would vanish in the average. */
    if (!known(cgroup->cpu_usec) ||
        (!work->paged && cpu_seconds <= IDLE_CPU_SHARE * MIN(seconds, ASLEEP_SECONDS)))
        return;

    /* Pages that come back are seen at once, but CPU time may be from anywhere in the interval. */
    double pause = step->now - (work->paged && !grew ? 0 : seconds) - TAKE(work->worked_time, step->now);

    /* Filling memory takes CPU time too, and is no sign of requests. A long interval may hold both. */
    if (step->now - seconds - work->grew_time >= LINGER_SECONDS || seconds > 2 * FIRST_PAUSE_SECONDS)
        work->pause_seconds =
            MAX(work->pause_seconds,
                pause <= PAUSE_MAX_SECONDS ? MAX(pause, FIRST_PAUSE_SECONDS) : FIRST_PAUSE_SECONDS);
}

static enum work_state judge(const struct work *work, const struct cgroup_sample *cgroup,
                             const struct step *step) {
    if (work->paged || step->now - work->paged_time < ASLEEP_SECONDS)
        return WORK_BUSY;
    if (known(cgroup->cpu_usec) &&
        (cgroup->cpu_read_usec != step->sample->time_usec ||
         step->now - work->worked_time < MAX(ASLEEP_SECONDS, 2 * work->pause_seconds)))
        return WORK_ASLEEP;
    return WORK_IDLE;
}

void work_update(struct track *track, const struct cgroup_sample *cgroup, const struct step *step) {
    if (track->fresh && !cgroup->has_children) {
        /* An eviction moves pages from one figure to another, which can pass for growth. */
        bool grew = has_grown(&track->work, cgroup) && !track->evicted;

        follow_paging(&track->work, track, grew, step);
        follow_cpu(track, cgroup, grew, step);
    }
    track->work.state = judge(&track->work, cgroup, step);
}
