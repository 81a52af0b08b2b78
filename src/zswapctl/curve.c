/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <math.h>

#include "base/macro.h"
#include "zswapctl/curve.h"

/* A smaller pool is mostly the unused ends of the allocator's size classes. */
#define OVERHEAD_POOL_MIN (4 * MIB)

/* Shares of its limit that hold pages. The usual one, at so many misses, stands in until the pool has
 * overflowed. */
#define BEST_FILL 0.95
#define USUAL_FILL 0.7
#define USUAL_MISSES 0.5
#define LEAST_FILL 0.4

/* The fill and the hit rate depend on each other, and have settled after so many. */
#define ROUNDS 20

/* Some pages are always on disk for other reasons. */
#define ALL_HITS 0.97

double curve_mean(const struct histogram *histogram) {
    uint64_t count = histogram_count(histogram);

    return count ? (double)histogram->sum / (double)count : NAN;
}

double curve_overhead(const struct sample *sample) {
    const struct zswap_sample *zswap = &sample->zswap;
    double mean_bytes = curve_mean(&sample->module.compressed_bytes);

    if (or_zero(zswap->pool_bytes) < OVERHEAD_POOL_MIN || !or_zero(zswap->stored_bytes) || !(mean_bytes > 0))
        return 1;
    double page_cost = (double)zswap->pool_bytes / (double)zswap->stored_bytes * (double)sample->page_bytes;
    return MAX(page_cost / mean_bytes, 1);
}

/* How many of the values are at most this, taking those of a bucket as spread evenly. */
static double count_up_to(const struct histogram *histogram, double value) {
    double count = 0, low = 0;

    for (size_t i = 0; i < histogram->n_buckets && known(histogram->bounds[i]) && value > low; i++) {
        double high = (double)histogram->bounds[i];

        count += (double)histogram->counts[i] * MIN((value - low) / (high - low), 1);
        low = high;
    }
    return count;
}

/* A negative depth is in RAM, where use cannot be seen. It is taken to mirror that just outside. */
static double count_to_depth(const struct histogram *depths, double bytes) {
    return copysign(count_up_to(depths, fabs(bytes)), bytes);
}

/* The least depth down to which there are so many. */
static double depth_of_count(const struct histogram *depths, double count) {
    double low = 0;

    for (size_t i = 0; i < depths->n_buckets && known(depths->bounds[i]); i++) {
        double high = (double)depths->bounds[i], here = (double)depths->counts[i];

        if (count < here)
            return low + (high - low) * count / here;
        count -= here;
        low = high;
    }
    return low;
}

/* Of the pages themselves where that is known, since holes make the pool's own swing widely. */
static double pool_ratio(const struct sample *sample) {
    double mean_bytes = curve_mean(&sample->module.compressed_bytes);

    if (mean_bytes > 0)
        return MIN((double)sample->page_bytes / mean_bytes, sample_most_ratio(sample));
    return or_zero(sample->zswap.pool_bytes) >= OVERHEAD_POOL_MIN
               ? (double)or_zero(sample->zswap.stored_bytes) / (double)sample->zswap.pool_bytes
               : NAN;
}

/*
 * Order all pages by their last use: first come those in RAM, then the pool's, then those on disk. A pool
 * that takes more RAM moves the first boundary up by that much, and the second down by what it then holds.
 */
static double hit_rate_of_pool(const struct sample *sample, double now_bytes, double pool_bytes) {
    const struct histogram *depths = &sample->module.refault_depth_bytes;
    double top = now_bytes - pool_bytes, in_ram = count_to_depth(depths, top);
    double swap_ins = (double)histogram_count(depths) - in_ram;

    return swap_ins > 0 ? (count_to_depth(depths, top + pool_bytes * pool_ratio(sample)) - in_ram) / swap_ins
                        : NAN;
}

/*
 * A pool that overflows is far from always full: it swings down to its threshold and beyond, and has holes.
 * How much of its limit it then uses is found from the hit rate that it really has. Each overflow empties
 * much of it, so that share rises only slowly until the overflows have nearly ended.
 */
static double hit_rate_by_depth(const struct sample *sample, double limit_bytes) {
    const struct module_sample *module = &sample->module;
    const struct histogram *depths = &module->refault_depth_bytes;
    double measured =
        (double)module->loaded_pages / (double)MAX(module->loaded_pages + module->disk_in_pages, 1);
    double now_limit = (double)or_zero(sample_limit_bytes(sample)),
           now_bytes = (double)or_zero(sample->zswap.pool_bytes);
    double fill = USUAL_FILL, misses = USUAL_MISSES, hits = 1;

    if (measured < ALL_HITS && module->rejected_pages > 0 && now_limit > 0) {
        now_bytes = depth_of_count(depths, measured * (double)histogram_count(depths)) / pool_ratio(sample);
        fill = CLAMP(now_bytes / now_limit, LEAST_FILL, BEST_FILL);
        misses = ALL_HITS - measured;
    }
    for (int i = 0; i < ROUNDS && !isnan(hits); i++) {
        double overflow = sqrt(CLAMP((ALL_HITS - hits) / misses, 0, 1));

        hits = hit_rate_of_pool(sample, now_bytes, limit_bytes * (BEST_FILL - (BEST_FILL - fill) * overflow));
    }
    return hits;
}

double curve_hit_rate(const struct sample *sample, uint64_t limit_bytes) {
    const struct histogram *ages = &sample->module.refault_age_bytes;
    uint64_t count = histogram_count(ages);

    if (count < CURVE_SAMPLES_MIN || !known(limit_bytes))
        return NAN;
    if (sample->module.refault_depth_bytes.n_buckets > 0)
        return hit_rate_by_depth(sample, (double)limit_bytes);
    return count_up_to(ages, (double)limit_bytes / curve_overhead(sample)) / (double)count;
}

double curve_untouched(const struct ages_sample *ages, double stored_pages, uint64_t msec) {
    double seen = (double)histogram_count(&ages->pool_msec), all = stored_pages / (double)ages->sample_pages;

    /* Samples that are lacking, beyond what chance explains, are of pages from before the module. */
    bool has_older = all > seen && (all - seen) * (all - seen) > 9 * all;
    if (ages->pool_msec.n_buckets == 0 || (has_older ? ages->running_msec < msec : seen == 0))
        return NAN;
    return 1 - count_up_to(&ages->pool_msec, (double)msec) / (has_older ? all : seen);
}

void curve_subtract(struct histogram *histogram, const struct histogram *earlier) {
    for (size_t i = 0; i < earlier->n_buckets; i++)
        histogram->counts[i] = difference(histogram->counts[i], earlier->counts[i]);
    histogram->sum = difference(histogram->sum, earlier->sum);
}
