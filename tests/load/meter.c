/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "meter.h"

#include <inttypes.h>

#include "base/macro.h"

#define NSEC_PER_SEC UINT64_C(1000000000)
#define PER_DOUBLING (1U << METER_BUCKET_BITS)

static unsigned bucket_of(uint64_t nsec) {
    if (nsec < PER_DOUBLING)
        return (unsigned)nsec;

    unsigned shift = 63 - METER_BUCKET_BITS - (unsigned)__builtin_clzll(nsec);
    return MIN(shift * PER_DOUBLING + (unsigned)(nsec >> shift), METER_BUCKETS - 1);
}

/* The latency that lies this share of the way through a bucket. */
static double nsec_in(unsigned bucket, double share) {
    if (bucket < PER_DOUBLING)
        return bucket;
    return (PER_DOUBLING + bucket % PER_DOUBLING + share) *
           (double)(UINT64_C(1) << (bucket / PER_DOUBLING - 1));
}

static double p99_nsec(const struct histogram *histogram) {
    double rank = 0.99 * (double)histogram->ops;
    unsigned bucket = 0;

    while (rank > histogram->counts[bucket])
        rank -= histogram->counts[bucket++];
    return nsec_in(bucket, rank / histogram->counts[bucket]);
}

void meter_add(struct meter *meter, uint64_t at_nsec, uint64_t latency_nsec) {
    meter->whole.ops++;
    meter->whole.total_nsec += latency_nsec;
    meter->whole.counts[bucket_of(latency_nsec)]++;
    if (at_nsec / NSEC_PER_SEC < METER_SERIES_SECONDS)
        meter->series[at_nsec / NSEC_PER_SEC]++;
}

uint64_t meter_ops_in(const struct meter *meter, uint64_t second) {
    return second < METER_SERIES_SECONDS ? meter->series[second] : 0;
}

void histogram_add(struct histogram *sum, const struct histogram *part) {
    sum->ops += part->ops;
    sum->total_nsec += part->total_nsec;
    for (size_t i = 0; i < METER_BUCKETS; i++)
        sum->counts[i] += part->counts[i];
}

void histogram_print(const struct histogram *histogram, uint64_t nsec, FILE *out) {
    double seconds = (double)MAX(nsec, 1) / NSEC_PER_SEC, ops = (double)histogram->ops;

    fprintf(out, "\"seconds\":%.3f,\"ops\":%" PRIu64 ",\"ops_per_second\":%.1f,", seconds, histogram->ops,
            ops / seconds);
    if (histogram->ops)
        fprintf(out, "\"mean_usec\":%.1f,\"p99_usec\":%.1f", (double)histogram->total_nsec / ops / 1000,
                p99_nsec(histogram) / 1000);
    else
        fputs("\"mean_usec\":null,\"p99_usec\":null", out);
}

void meter_print(const struct meter *meter, uint64_t end_nsec, FILE *out) {
    histogram_print(&meter->whole, end_nsec, out);
    fputs(",\"ops_by_second\":[", out);
    for (uint64_t second = 0; second < MIN(end_nsec / NSEC_PER_SEC, METER_SERIES_SECONDS); second++)
        fprintf(out, "%s%" PRIu32, second ? "," : "", meter->series[second]);
    fputc(']', out);
}
