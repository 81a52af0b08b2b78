/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Keeps a cgroup's pages in the pool from using up its limits.
 *
 * They count against its memory limit, and the kernel's reclaim cannot free them: left alone they fill the
 * limit, and the job is killed with swap free. memory.zswap.max stops them short of that. A cgroup gets that
 * cap only once it is at its limit, and its pool could fill the limit before the next sample.
 *
 * They also count against its swap limit, which is brake.h's subject.
 */

#include "policy/cgroup/brake.h"

/* What the policy remembers of one cgroup's caps. */
struct caps {
    bool crowded;  /* its pool has filled the cap, and is given less from then on */
    bool overfull; /* its pool has grown past the cap, and is closed */
    bool bypassed; /* it is being evicted, and its pages go straight to disk */
    struct brake brake;
};

struct tracks;

/* What the caps need of the drain. */
struct relief {
    bool shrinker; /* no cap holds some cgroup's pool back */
    size_t paused; /* a cgroup that waits for its pool to be written to disk, or NO_CGROUP */
};

struct relief caps_steer(struct tracks *tracks, struct step *step);

/* Comes after the shields are settled, since a margin stands only as long as its shield. */
void caps_steer_margins(struct tracks *tracks, struct step *step);
