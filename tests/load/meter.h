/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdint.h>
#include <stdio.h>

/* Each power of two has 2^7 buckets, so a bucket is under 1% wide. The last one begins at 73 minutes. */
#define METER_BUCKET_BITS 7
#define METER_BUCKETS (36 << METER_BUCKET_BITS)
#define METER_SERIES_SECONDS 14400

/* Latencies in nanoseconds. */
struct histogram {
    uint64_t ops, total_nsec;
    uint32_t counts[METER_BUCKETS];
};

/* The throughput and latency of one phase. Times count from its start. */
struct meter {
    struct histogram whole;
    uint32_t series[METER_SERIES_SECONDS];
};

void histogram_add(struct histogram *sum, const struct histogram *part);
/* Prints members of a JSON object. */
void histogram_print(const struct histogram *histogram, uint64_t nsec, FILE *out);

void meter_add(struct meter *meter, uint64_t at_nsec, uint64_t latency_nsec);
/* The operations that ended in that second. */
uint64_t meter_ops_in(const struct meter *meter, uint64_t second);
/* Prints members of a JSON object. */
void meter_print(const struct meter *meter, uint64_t end_nsec, FILE *out);
