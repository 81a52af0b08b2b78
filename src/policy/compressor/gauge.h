/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Measures the compressor in use, from the kernel's counters between two samples. */

#include "policy/measure/track.h"

struct gauge {
    uint64_t cgroup_id; /* whose pages it goes by; 0 for the machine's */
    double time;
    double stores, pool_bytes, stored_bytes; /* of that cgroup */
    double all_stores, all_loads;            /* of the machine */
    double kernel_seconds;
    double sizes, size_bytes; /* from zswapmon */
};

/* Over some time. */
struct gauged {
    double seconds, kernel_seconds;
    double stores, loads;
    double page_bytes; /* that a page stored in that time takes; 0 if it cannot be told */
};

/* The cgroup is the one that stores most, or NO_CGROUP. Its figures must be fresh. */
struct gauge gauge_read(size_t cgroup, const struct step *step);
struct gauged gauge_between(const struct gauge *before, const struct gauge *after, const struct step *step);
