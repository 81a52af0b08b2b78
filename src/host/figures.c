/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "host/figures.h"

#include <math.h>

#include "base/macro.h"

double quotient(uint64_t a, uint64_t b) {
    return known(a) && known(b) && b > 0 ? (double)a / (double)b : NAN;
}

double rate_of(uint64_t now, uint64_t before, uint64_t elapsed_usec) {
    return quotient(difference(now, before), elapsed_usec) * USEC_PER_SEC;
}

/* An allocator may keep a few pages when it holds nothing, which is not a ratio of 0. */
static double compression_ratio(uint64_t stored_bytes, uint64_t pool_bytes) {
    return stored_bytes > 0 ? quotient(stored_bytes, pool_bytes) : NAN;
}

static uint64_t rejected_pages(const struct sample *s) {
    uint64_t total = UNKNOWN;

    /* A failed reclaim is a page that could not leave the pool, not one that was turned away. */
    for (int i = 0; i < REJECT_COUNT; i++)
        if (i != REJECT_RECLAIM_FAIL && known(s->rejects[i]))
            total = or_zero(total) + s->rejects[i];
    return total;
}

/* By cgroup where it can be, since those that have ended take their counts along. */
static uint64_t zero_bytes(const struct sample *s, uint64_t away_bytes) {
    const struct counter_sample *c = &s->counters;
    uint64_t bytes =
        s->n_cgroups > 0 ? 0 : known_product(difference(c->zero_out_pages, c->zero_in_pages), s->page_bytes);

    if (or_zero(c->zero_out_pages) == 0)
        return 0;
    for (size_t i = 0; i < s->n_cgroups; i++)
        if (s->cgroups[i].parent == NO_CGROUP)
            bytes += or_zero(s->cgroups[i].zero_bytes);
    return zero_bytes_of(s, away_bytes, bytes);
}

static uint64_t gap_bytes(const struct sample *s) {
    uint64_t bytes = s->n_cgroups > 0 ? s->zswap.pool_bytes : UNKNOWN;

    for (size_t i = 0; i < s->n_cgroups; i++)
        if (s->cgroups[i].parent == NO_CGROUP)
            bytes = difference(bytes, s->cgroups[i].pool_bytes);
    return bytes;
}

static uint64_t used_on_zram_bytes(const struct swap_sample *swap) {
    uint64_t bytes = 0;

    for (size_t i = 0; i < swap->n_devices; i++)
        bytes += swap->devices[i].is_zram ? or_zero(swap->devices[i].used_bytes) : 0;
    return bytes;
}

struct figures figures_of(const struct sample *s) {
    uint64_t stored_bytes = s->zswap.present == 0 ? 0 : s->zswap.stored_bytes;
    uint64_t outside_bytes = difference(s->swap.used_bytes, stored_bytes);
    uint64_t away_bytes = difference(outside_bytes, or_zero(s->memory.swap_cached_bytes));
    uint64_t written_bytes = difference(away_bytes, zero_bytes(s, away_bytes));
    uint64_t on_disk_bytes = difference(written_bytes, used_on_zram_bytes(&s->swap));

    return (struct figures){
        .limit_bytes = sample_limit_bytes(s),
        .resume_bytes = sample_resume_bytes(s),
        .saved_bytes = difference(s->zswap.stored_bytes, s->zswap.pool_bytes),
        .gap_bytes = gap_bytes(s),
        .ratio = compression_ratio(s->zswap.stored_bytes, s->zswap.pool_bytes),
        .in_zswap_bytes = difference(s->swap.used_bytes, outside_bytes),
        .cached_bytes = difference(outside_bytes, away_bytes),
        .zero_bytes = difference(away_bytes, written_bytes),
        .on_zram_bytes = difference(written_bytes, on_disk_bytes),
        .on_disk_bytes = on_disk_bytes,
        .bypassed_pages = difference(s->counters.disk_out_pages, s->counters.written_back_pages),
        .rejected_pages = rejected_pages(s),
        .hit_ratio = quotient(s->counters.zswap_in_pages,
                              known_sum(s->counters.zswap_in_pages, s->counters.disk_in_pages)),
    };
}

struct cgroup_figures figures_of_cgroup(const struct cgroup_sample *c) {
    return (struct cgroup_figures){
        .saved_bytes = difference(c->stored_bytes, c->pool_bytes),
        .ratio = compression_ratio(c->stored_bytes, c->pool_bytes),
        .on_disk_bytes = difference(cgroup_away_bytes(c), or_zero(c->zero_bytes)),
    };
}

const char *reject_name(enum reject reject) {
    static const char *const names[REJECT_COUNT] = {
        [REJECT_POOL_LIMIT] = "pool_limit",         [REJECT_COMPRESS_POOR] = "compress_poor",
        [REJECT_COMPRESS_FAIL] = "compress_fail",   [REJECT_ALLOC_FAIL] = "alloc_fail",
        [REJECT_KMEMCACHE_FAIL] = "kmemcache_fail", [REJECT_RECLAIM_FAIL] = "reclaim_fail",
    };

    return names[reject];
}
