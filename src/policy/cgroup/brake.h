/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Saves a job that needs both its memory limit and its swap limit in full.
 *
 * A page in the pool counts against both limits, so such a job finishes with zswap off and is killed on stock
 * zswap. Most jobs never come near that, and they must run as on stock. So the pool is left alone until the
 * swap is nearly used, and is written to disk only then.
 *
 * That takes longer than the job needs to use its last slots, and with none left the kernel does not free
 * what was written. So the job has to wait. A memory.swap.high just under the limit slows it until the next
 * sample. If its swap is still growing then, a memory.swap.high of 0 pauses it until its pool is empty.
 *
 * Recent kernels are slow to free what a flush has written, and kill a paused job. But there a
 * memory.zswap.max of 0 has each store write back a whole batch. So they get that instead, a little earlier.
 */

#include "policy/pool/progress.h"

struct brake {
    /* These are reset when the job's swap is half empty again. */
    bool pausing, has_paused;
    bool closed; /* it does without a pool */
    struct progress progress;
};

struct track;

/* The memory.swap.high that the cgroup should have, given the one it has. HUGE_VAL stands for none. */
double brake_swap_high(struct track *track, const struct cgroup_sample *cgroup, double current,
                       const struct step *step);

/* The memory.zswap.max that its swap limit calls for, where a pause is not possible or has not helped. */
double brake_pool_cap(const struct track *track, const struct cgroup_sample *cgroup, bool capped,
                      const struct step *step);
