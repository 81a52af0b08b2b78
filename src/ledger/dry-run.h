/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * A dry run is a ledger that does not write. The policy sees a copy of the sample, in which the knobs hold
 * what they would if its decisions had been applied. So it says each thing once.
 */

#include "ledger/ledger.h"
#include "policy/policy.h"

/* All zeros is one that has not begun. */
struct dry_run {
    struct ledger ledger;
    size_t capacity;
    struct cgroup_sample *cgroups;
};

/*
 * Calls policy_step(), and keeps the ledger while the config asks for a dry run. It fails only for lack of
 * memory, and then gives no decisions.
 */
int dry_run_step(struct dry_run *dry_run, struct policy *policy, const struct config *config,
                 const struct sample *sample, struct plan *ret);

void dry_run_done(struct dry_run *dry_run);
