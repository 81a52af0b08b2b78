/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * compressor = auto. A trial lets another compressor take the next few hundred pages. What they take in the
 * pool, and the kernel's time for each, are set against the same for the one in use just before. The choice
 * goes to the one with which the pool and the disk together would lose least time.
 */

#include "policy/compressor/forecast.h"
#include "policy/compressor/gauge.h"

/* Candidates after the first so many are seldom there or the best, and wait for time to spare. */
#define LIKELY_COUNT 2

enum attempt {
    ATTEMPT_NONE,
    ATTEMPT_WRITTEN,  /* a trial's name has been written */
    ATTEMPT_RUNNING,  /* the trial is being measured */
    ATTEMPT_OVER,     /* the incumbent is wanted back */
    ATTEMPT_SWITCHED, /* a name that is meant to stay has been written */
};

struct chooser {
    struct compressor_status status;
    enum attempt attempt;
    size_t incumbent, tried; /* during an attempt */

    struct gauge start;     /* of the window under way; its time is 0 if there is none */
    struct gauged baseline; /* the last whole window of the one in use */

    struct forecast forecast;

    double credit_seconds; /* that trials may still cost */
    double lost_seconds;   /* to not having switched, since that began to pay */
    size_t chosen;         /* at the last switch */
    enum reason chosen_reason;
    double switch_time; /* 0 if there has been none */
};

void compressor_steer(struct chooser *chooser, struct prices *prices, struct tracks *tracks,
                      struct step *step);

/* A trial ends at the next sample, so that must come soon. */
void compressor_schedule(const struct chooser *chooser, const struct step *step);
