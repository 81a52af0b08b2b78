/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdint.h>
#include <stdio.h>

#define METER_BUCKETS 320
#define METER_TAIL_MAX_SECONDS 60
#define METER_SERIES_SECONDS 14400

/* Latencies in nanoseconds, in 8 buckets for each power of two. */
struct histogram {
    uint64_t ops;
    uint64_t counts[METER_BUCKETS];
};

/* The throughput and latency of one phase. Times count from its start. */
struct meter {
    uint64_t second;
    struct histogram whole;
    struct histogram recent[METER_TAIL_MAX_SECONDS + 1]; /* a ring, by second */
    uint32_t series[METER_SERIES_SECONDS];
};

void histogram_add(struct histogram *sum, const struct histogram *part);
/* Prints members of a JSON object. */
void histogram_print(const struct histogram *histogram, uint64_t nsec, FILE *out);

void meter_add(struct meter *meter, uint64_t at_nsec, uint64_t latency_nsec);
/* The operations that ended in one of the last seconds. */
uint64_t meter_ops_in(const struct meter *meter, uint64_t second);
/* Prints members of a JSON object. The tail starts on a whole second, so it can be up to 1 s longer than
 * asked. */
void meter_print(struct meter *meter, uint64_t end_nsec, uint64_t tail_seconds, FILE *out);
