/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Keeps a cgroup's pages in the pool from using up its limits.
 *
 * They count against its memory limit, and the kernel's reclaim cannot free them: left alone they fill the
 * limit, and the job is killed with swap free. memory.zswap.max stops them short of that. A small cgroup
 * fills between two samples, so its cap is set when it is made.
 *
 * They also hold a slot of its swap limit, so a job that needs both limits in full must have none there. They
 * cannot be written out in time: that puts them in the swap cache, which the kernel frees only while there
 * are slots left. So under a swap limit the pool is closed while the job grows, and opened by steps while it
 * does not.
 */

#include "policy/step.h"

/* What the policy remembers of one cgroup's caps. */
struct caps {
    bool crowded;  /* its pool has filled the cap, and is given less from then on */
    bool overfull; /* its pool has grown past the cap, and is closed */
    bool bypassed; /* it is being evicted, and its pages go straight to disk */
    double grew_time;
    uint8_t pretended; /* in a dry run: bit (1 << cap) means that it would be at bytes[cap] */
    uint64_t bytes[CAP_COUNT];
};

struct tracks;

/* Returns whether some cgroup needs the shrinker, because no cap holds its pool back. */
bool caps_steer(struct tracks *tracks, struct step *step);
