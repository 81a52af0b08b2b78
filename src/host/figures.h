/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What follows from a sample, worked out once for every kind of output. Unknown is UNKNOWN or NAN. */

#include "host/sample.h"

struct figures {
    uint64_t limit_bytes;
    uint64_t resume_bytes;
    uint64_t saved_bytes; /* stored, less the RAM that the pool takes */
    uint64_t gap_bytes;   /* the part of the pool that holds no cgroup's page; it takes the cgroups to know */
    double ratio;         /* stored to pool; NAN while the pool is empty */
    uint64_t in_zswap_bytes; /* these five add up to the swap in use */
    uint64_t cached_bytes;   /* slots that are still held by pages which are back in RAM */
    uint64_t zero_bytes;     /* pages of zeros, which are kept nowhere */
    uint64_t on_zram_bytes;
    uint64_t on_disk_bytes;
    uint64_t bypassed_pages; /* went to disk without passing through the pool */
    uint64_t rejected_pages; /* the sum of the known reject counters */
    double hit_ratio;        /* the share of swap-ins that the pool served; NAN before the first */
};

struct cgroup_figures {
    uint64_t saved_bytes;
    double ratio;
    uint64_t on_disk_bytes;
};

struct figures figures_of(const struct sample *sample);
struct cgroup_figures figures_of_cgroup(const struct cgroup_sample *cgroup);

/* a / b; NAN if either is unknown or b is 0. */
double quotient(uint64_t a, uint64_t b);

/* How fast a counter grew, per second. */
double rate_of(uint64_t now, uint64_t before, uint64_t elapsed_usec);

/* "pool_limit", "compress_poor" and so on: the names in JSON and in metric labels. */
const char *reject_name(enum reject reject);
