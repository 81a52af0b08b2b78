/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * With zswapmon: how much of a cgroup's part of the pool is idle. Pages that are all in use come back at the
 * same rate whatever their age. So the oldest are idle if far fewer loads are theirs than their share.
 */

#include "policy/step.h"

struct ages {
    uint64_t cgroup_id; /* as in struct ages_sample */
    uint64_t last_loads[HISTOGRAM_BUCKETS_MAX];

    /* Lately, by age: the loads that were seen, and those that an even use would have given. */
    double loads[HISTOGRAM_BUCKETS_MAX], due[HISTOGRAM_BUCKETS_MAX];
    double idle_pages;
};

void ages_update(struct ages *ages, const struct step *step);

/* Returns 0 unless the module's latest figures show idle pages in this cgroup. */
double ages_idle_pages(const struct ages *ages, const struct cgroup_sample *cgroup);
