/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The estimates, which every command and the metrics take from here. docs/benchmark.md has their errors. */

#include "host/sample.h"
#include "record/tally.h"

/* "The last day" of the status, the findings and the metrics. */
#define DAY_SECONDS 86400

/* A shorter wait is not worth a word. */
#define TOLD_SECONDS 1

/* A machine thrashes while its programs lose this share of the time. */
#define THRASHING_SHARE 0.1

/* What the figures do not allow an estimate of is UNKNOWN or NAN. */
struct outlook {
    double lost_seconds;
    double limited_seconds; /* the part of that which a memory limit caused */
    double losing_share;    /* of the time, at this moment */
    double saved_seconds;   /* against having no zswap; it may be negative */
    uint64_t short_bytes;   /* more RAM that would have ended the waiting */
    uint64_t spare_bytes;
    struct party slowest; /* as in struct totals */
};

/* The latest tally with a shortage may be NULL. The sample gives the RAM that the machine has now. */
struct outlook outlook_of(const struct totals *totals, const struct tally *latest,
                          const struct sample *sample);

static inline bool outlook_blames_limits(const struct outlook *outlook) {
    return outlook->limited_seconds > outlook->lost_seconds / 2;
}

/* A sample's time on the clock of the tallies. */
static inline double sample_boot_seconds(const struct sample *s) {
    return ((double)s->time_usec + (double)or_zero(s->power.slept_usec)) / USEC_PER_SEC;
}
