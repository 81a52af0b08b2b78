/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <signal.h>
#include <stdio.h>

#include "meter.h"
#include "pages.h"
#include "phase.h"

struct work {
    struct pages pages;
    uint64_t random_state;
    uint64_t epoch_usec;   /* on the monotonic clock: until= counts from it */
    struct histogram runs; /* of every run phase so far */
    uint64_t runs_nsec;
    bool quiet;
    volatile sig_atomic_t end_phase; /* set by signal handlers */
};

/* Runs one phase, prints its figures as a JSON object, and logs any failure. */
int work_phase(struct work *work, const struct phase *phase, FILE *out);
