/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Carries out a plan, and accounts for each decision in the log and the history. */

#include "report/snapshot.h"
#include "zswapd/knobs/claims.h"
#include "zswapd/knobs/episodes.h"
#include "zswapd/knobs/helper.h"
#include "zswapd/knobs/reclaim.h"
#include "zswapd/knobs/splitter.h"

#define HISTORY_MAX 100

struct applier {
    struct claims claims;
    struct decision loading; /* the decision that is in progress, if the claims say that one is */
    struct reclaimer *reclaimer;
    struct splitter *splitter;
    struct helper helper;
    struct episodes episodes;

    size_t n_history;
    struct history_entry history[HISTORY_MAX];
    uint64_t decisions[KNOB_COUNT][REASON_COUNT];
    struct reclaim_totals reclaims;
    uint64_t write_errors;
    int last_error[KNOB_COUNT]; /* a failure that repeats is logged once */
};

void apply_plan(struct applier *applier, const struct policy *policy, const struct sample *sample,
                const struct plan *plan, bool dry_run);

/* Accounts for the decision that was in progress, if it ends within this time. */
void apply_await(struct applier *applier, uint64_t timeout_usec);

/* When the daemon stops, this accounts for the reclaims that are not over yet. */
void apply_finish(struct applier *applier);
