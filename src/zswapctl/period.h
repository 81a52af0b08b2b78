/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the record, and a running daemon, know of a period. Times are as in a tally. */

#include "record/outlook.h"
#include "report/tally-log.h"

#define CHART_COLUMNS 60

struct period {
    struct boot boot;
    double since, until;
    struct totals totals;
    struct outlook outlook;

    size_t n_shortages;
    struct tally *shortages; /* oldest first */

    /* The share of the time that was lost, in equal parts from totals.start to totals.end. */
    double chart[CHART_COLUMNS];
    struct log_faults faults;
};

/* The bounds are in Unix time, or NAN for the last day and for now. It asks the daemon only if it is to. */
int period_read(int root_fd, bool ask, double since, double until, const struct sample *sample,
                struct period *ret);
void period_done(struct period *period);

/* The outlook of the last day, in which all is unknown if the record cannot be read. */
struct outlook last_day(int root_fd, bool ask, const struct sample *sample);
