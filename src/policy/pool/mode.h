/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * What zswapd does about the pool. Each mode moves RAM from where it is worth least to where it is worth
 * more. The mode is chosen afresh in each step, from the table in mode.c, and the first that applies wins.
 *
 *     mode     takes RAM from                    and gives it to
 *     restore  what is free                      the pages that a shortage pushed out
 *     cold     pages that a cgroup leaves alone  nobody yet; reclaim = cold asks for it
 *     drain    the pool                          whoever asked, or was promised it
 *     quiet    nobody, since nothing is swapped
 *     evict    an idle cgroup                    those that wait
 *     shrink   a large pool                      the page cache
 *     trim     the idle part of the pool         the pages in use
 *     grow     pages in RAM                      the pool, for pages that would wait for the disk
 *
 * If none applies, the mode is steady.
 */

#include "policy/measure/worth.h"
#include "policy/pool/evict.h"
#include "policy/pool/limit.h"
#include "policy/pool/trim.h"

struct pool {
    enum mode mode; /* while the next is being chosen, that of the last step */
    struct evict evict;
    struct trim trim;
    struct cold_job cold;
    struct restores restores;
    double starving_seconds; /* for which the page cache has been worth more than a large pool */

    /* These decide whether the shrinker may be on. */
    double valued_seconds; /* for which the pool has been worth more RAM */
    double valued_until;   /* the pool's pages are to stay where they are */
    double resting_time;   /* from when the pool counts as unused */
    bool standing_by;
};

/* Chooses the mode, and wants the limit, the threshold, the shrinker and the job that go with it. */
void pool_steer(struct pool *pool, struct tracks *tracks, double shielded_bytes, struct step *step);
