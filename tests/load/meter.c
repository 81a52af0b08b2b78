/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "meter.h"

#include <inttypes.h>

#include "base/macro.h"

#define NSEC_PER_SEC UINT64_C(1000000000)
#define RING (METER_TAIL_MAX_SECONDS + 1)

static unsigned bucket_of(uint64_t nsec) {
    if (nsec < 8)
        return (unsigned)nsec;

    unsigned shift = 60 - (unsigned)__builtin_clzll(nsec);
    return MIN(shift * 8 + (unsigned)(nsec >> shift), METER_BUCKETS - 1);
}

static double bucket_middle_nsec(unsigned bucket) {
    if (bucket < 8)
        return bucket;
    return (8.5 + bucket % 8) * (double)(UINT64_C(1) << (bucket / 8 - 1));
}

static void advance(struct meter *meter, uint64_t second) {
    while (meter->second < second)
        meter->recent[++meter->second % RING] = (struct histogram){0};
}

void meter_add(struct meter *meter, uint64_t at_nsec, uint64_t latency_nsec) {
    unsigned bucket = bucket_of(latency_nsec);

    advance(meter, at_nsec / NSEC_PER_SEC);
    struct histogram *now = &meter->recent[meter->second % RING];
    now->ops++;
    now->counts[bucket]++;
    meter->whole.ops++;
    meter->whole.counts[bucket]++;
    if (meter->second < METER_SERIES_SECONDS)
        meter->series[meter->second]++;
}

uint64_t meter_ops_in(const struct meter *meter, uint64_t second) {
    return second <= meter->second && meter->second - second < RING ? meter->recent[second % RING].ops : 0;
}

void histogram_add(struct histogram *sum, const struct histogram *part) {
    sum->ops += part->ops;
    for (size_t i = 0; i < METER_BUCKETS; i++)
        sum->counts[i] += part->counts[i];
}

void histogram_print(const struct histogram *histogram, uint64_t nsec, FILE *out) {
    double seconds = (double)MAX(nsec, 1) / NSEC_PER_SEC;
    unsigned bucket = 0;

    fprintf(out, "\"seconds\":%.3f,\"ops\":%" PRIu64 ",\"ops_per_second\":%.1f,\"p99_usec\":", seconds,
            histogram->ops, (double)histogram->ops / seconds);
    if (!histogram->ops) {
        fputs("null", out);
        return;
    }
    for (uint64_t seen = histogram->counts[0]; seen * 100 < histogram->ops * 99;)
        seen += histogram->counts[++bucket];
    fprintf(out, "%.1f", bucket_middle_nsec(bucket) / 1000);
}

void meter_print(struct meter *meter, uint64_t end_nsec, uint64_t tail_seconds, FILE *out) {
    uint64_t last = end_nsec / NSEC_PER_SEC, first = last - MIN(last, tail_seconds);
    struct histogram tail = {0};

    advance(meter, last);
    for (uint64_t second = first; second <= last; second++)
        histogram_add(&tail, &meter->recent[second % RING]);

    histogram_print(&meter->whole, end_nsec, out);
    fputs(",\"settled\":{", out);
    histogram_print(&tail, end_nsec - first * NSEC_PER_SEC, out);
    fputs("},\"ops_by_second\":[", out);
    for (uint64_t second = 0; second < MIN(last, METER_SERIES_SECONDS); second++)
        fprintf(out, "%s%" PRIu32, second ? "," : "", meter->series[second]);
    fputc(']', out);
}
