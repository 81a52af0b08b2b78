/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Whether a cgroup is idle, which means that it does no work. Its use of swap cannot tell, since a busy
 * service that is all in RAM uses none. Nor can one quiet moment, since a service waits between requests.
 */

#include "policy/step.h"

struct work {
    uint64_t cpu_usec, read_usec; /* at the last reading */
    double worked_time;           /* when it last ran, or had pages come back */
    double grew_time;
    double pause_seconds; /* the longest that it is expected to wait between requests */
};

void work_init(struct work *work, const struct cgroup_sample *cgroup, const struct step *step);

/* `busy` and `grew` are as in struct use. */
void work_update(struct work *work, const struct cgroup_sample *cgroup, bool busy, bool grew,
                 const struct step *step);

/* It takes a reading of this sample to say yes. */
bool work_is_idle(const struct work *work, const struct cgroup_sample *cgroup, const struct step *step);
