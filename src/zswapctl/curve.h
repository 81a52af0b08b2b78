/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Figures drawn from the module's histograms. What cannot be told is NAN. */

#include "host/sample.h"

/* With fewer sampled swap-ins, chance alone moves a share by more than 10 points. */
#define CURVE_SAMPLES_MIN 25

/* For a histogram whose sum covers all its observations. */
double curve_mean(const struct histogram *histogram);

/* RAM that the allocator takes for each compressed byte; 1 while the pool is too small to tell. */
double curve_overhead(const struct sample *sample);

/* The share of swap-ins that the pool would serve with this limit. */
double curve_hit_rate(const struct sample *sample, uint64_t limit_bytes);

/* The share of so much in the pool that has not been touched for this long, which is a bound of the ages. */
double curve_untouched(const struct ages_sample *ages, double stored_pages, uint64_t msec);

/* Takes from the counts what an earlier reading had. */
void curve_subtract(struct histogram *histogram, const struct histogram *earlier);
