/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/compressor/gauge.h"

struct gauge gauge_read(size_t cgroup, const struct step *step) {
    const struct sample *s = step->sample;
    const struct cgroup_sample *c = cgroup == NO_CGROUP ? NULL : &s->cgroups[cgroup];

    return (struct gauge){
        .cgroup_id = c ? c->id : 0,
        .time = step->now,
        .stores = amount(c ? c->zswap_out_pages : s->counters.zswap_out_pages),
        .pool_bytes = amount(c ? c->pool_bytes : s->zswap.pool_bytes),
        .stored_bytes = amount(c ? c->stored_bytes : s->zswap.stored_bytes),
        .all_stores = amount(s->counters.zswap_out_pages),
        .all_loads = amount(s->counters.zswap_in_pages),
        .kernel_seconds = amount(s->kernel_cpu_usec) / USEC_PER_SEC,
        .sizes = (double)histogram_count(&s->module.compressed_bytes),
        .size_bytes = amount(s->module.compressed_bytes.sum),
    };
}

/* The pages that left meanwhile are taken to have been of the pool's mean size. */
static double stored_page_bytes(const struct gauge *a, const struct gauge *b, const struct step *step) {
    double gained = (b->stored_bytes - a->stored_bytes) / step->page_bytes;
    /* A cgroup's count of stores can lag behind its sizes. */
    double stores = MAX(b->stores - a->stores, gained), left = stores - gained;

    if (b->sizes > a->sizes && a->sizes > 0)
        return (b->size_bytes - a->size_bytes) / (b->sizes - a->sizes);
    if (stores <= 0 || a->stored_bytes <= 0)
        return 0;
    return MAX(0, b->pool_bytes - a->pool_bytes + left * step->page_bytes * a->pool_bytes / a->stored_bytes) /
           stores;
}

struct gauged gauge_between(const struct gauge *before, const struct gauge *after, const struct step *step) {
    double stores = after->all_stores - before->all_stores;

    return (struct gauged){
        .seconds = after->time - before->time,
        .stores = stores,
        .loads = after->all_loads - before->all_loads,
        .page_bytes = stored_page_bytes(before, after, step),
        .kernel_seconds = after->kernel_seconds - before->kernel_seconds,
    };
}
