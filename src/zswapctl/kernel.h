/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What "zswapctl kernel" has read, for its two forms of output. */

#include <math.h>

#include "host/sample.h"
#include "uapi/zswapmon.h"
#include "zswapctl/curve.h"

#define CURVE_STEP_PERCENT 5

/* The ages at which it tells how much of the pool is untouched. */
#define UNTOUCHED_MINUTES 1, 10, 60

struct reading {
    struct sample sample;
    uint64_t window_usec; /* 0 for all since the module was loaded */
    size_t n_ages;        /* the machine's are first; an older module has none */
    struct ages_sample ages[1 + ZSWAPMON_AGED_CGROUPS_MAX];
};

void kernel_print_text(const struct reading *reading);
int kernel_print_json(const struct reading *reading);

/* NULL for the machine's, and for a cgroup that is gone. */
const struct cgroup_sample *kernel_cgroup_of(const struct reading *reading, const struct ages_sample *ages);
double kernel_untouched(const struct reading *reading, const struct ages_sample *ages, unsigned minutes);

/* The name of a ZSWAPMON_PROBE_* bit, by its number; NULL past the last. */
const char *kernel_probe_name(unsigned bit);

static inline uint64_t pool_bytes_at(const struct sample *sample, uint64_t percent) {
    return known(sample->memory.total_bytes) ? sample->memory.total_bytes * percent / 100 : UNKNOWN;
}

static inline bool on_curve(const struct sample *sample, uint64_t percent, uint64_t step) {
    return percent % step == 0 || percent == sample->zswap.max_pool_percent;
}

static inline double measured_hit_rate(const struct module_sample *module) {
    uint64_t pages = module->loaded_pages + module->disk_in_pages;

    return pages ? (double)module->loaded_pages / (double)pages : NAN;
}
