/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/work.h"

/* The timers of an idle server take less than this share of a CPU. */
#define WORK_SHARE (SLIGHT_LOSS / 2)

/* A cgroup that has worked without growing is taken for a service, whose requests may be this far apart. */
#define FIRST_PAUSE_SECONDS 30

/* A longer pause is a sleep, which history.h deals with. */
#define PAUSE_MAX_SECONDS 300

void work_init(struct work *work, const struct cgroup_sample *cgroup, const struct step *step) {
    *work = (struct work){cgroup->cpu_usec, cgroup->cpu_read_usec, .worked_time = step->now,
                          .grew_time = step->now};
}

void work_update(struct work *work, const struct cgroup_sample *cgroup, bool busy, bool grew,
                 const struct step *step) {
    double seconds = seconds_between(cgroup->cpu_read_usec, TAKE(work->read_usec, cgroup->cpu_read_usec));
    double cpu_seconds = seconds_between(cgroup->cpu_usec, TAKE(work->cpu_usec, cgroup->cpu_usec));

    if (grew)
        work->grew_time = step->now;
    /* Over a long time, a few requests would vanish in the average. */
    if (!known(cgroup->cpu_usec) || (!busy && cpu_seconds <= WORK_SHARE * MIN(seconds, ASLEEP_SECONDS)))
        return;

    /* Pages that come back are seen at once, but CPU time may be from anywhere in the interval. */
    double pause = step->now - (busy && !grew ? 0 : seconds) - TAKE(work->worked_time, step->now);

    /* Filling memory takes CPU time too, and is no sign of requests. A long interval may hold both. */
    if (step->now - seconds - work->grew_time >= LINGER_SECONDS || seconds > 2 * FIRST_PAUSE_SECONDS)
        work->pause_seconds =
            MAX(work->pause_seconds,
                pause <= PAUSE_MAX_SECONDS ? MAX(pause, FIRST_PAUSE_SECONDS) : FIRST_PAUSE_SECONDS);
}

bool work_is_idle(const struct work *work, const struct cgroup_sample *cgroup, const struct step *step) {
    if (!known(cgroup->cpu_usec))
        return true;
    return cgroup->cpu_read_usec == step->sample->time_usec &&
           step->now - work->worked_time >= MAX(ASLEEP_SECONDS, 2 * work->pause_seconds);
}
