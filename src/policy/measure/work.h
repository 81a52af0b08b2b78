/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The one test of whether a cgroup is idle. Its use of swap cannot tell, since a busy service that is all in
 * RAM uses none. Nor can one quiet moment, since a service waits between requests.
 */

#include "policy/step.h"

enum work_state {
    WORK_BUSY,   /* lately it has grown, or pages have come back to it */
    WORK_ASLEEP, /* it leaves its swapped pages alone, but may be running */
    WORK_IDLE,   /* this sample shows that it has not run either, for longer than it usually waits */
};

struct work {
    enum work_state state;
    bool paged;         /* between its last two readings it grew, or pages came back */
    bool woke;          /* it had been asleep until then */
    bool answers;       /* it ran then, but spent most of the time neither running nor waiting for pages */
    double least_bytes; /* that it has had since it last grew */
    double paged_time, grew_time, worked_time;
    double pause_seconds;         /* the longest that it is expected to wait between requests */
    uint64_t cpu_usec, read_usec; /* at the last reading */
};

struct track;

void work_init(struct work *work, const struct cgroup_sample *cgroup, const struct step *step);
void work_update(struct track *track, const struct cgroup_sample *cgroup, const struct step *step);
