/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Chooses how pages are packed: the compressor, and the allocator where the kernel has a choice.
 *
 * The fast compressor is best for as long as the pool can grow. The tight one takes over when pages in use
 * are about to overflow the largest pool that the bounds allow, and the disk is slow enough to repay its
 * time.
 */

#include "policy/measure/worth.h"

struct compressor {
    const char *fast_name;                 /* of the last fast one that ran, or NULL */
    size_t wanted;                         /* an index of a candidate */
    struct backoff backoff;                /* from choosing the tight one to giving it up */
    struct backoff asked[CANDIDATE_COUNT]; /* from asking the kernel for one to asking again */
    struct backoff asked_allocator;
};

void compressor_steer(struct compressor *compressor, const struct tracks *tracks, struct step *step);
