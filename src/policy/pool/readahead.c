/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/readahead.h"

#include "policy/arbiter.h"

/* Pages on the anon lists that no program has mapped were either read ahead, or are on their way to disk. */
static double unclaimed_bytes(uint64_t anon_bytes, uint64_t claimed_bytes) {
    return amount(difference(anon_bytes, claimed_bytes));
}

/* The counters do not show an unused page that is dropped or freed, but the size of the lists does. */
static void count_unused(struct readahead *r, const struct step *step) {
    const struct prices *p = step->prices;
    const struct memory_sample *memory = &step->sample->memory;
    double most = unclaimed_bytes(memory->anon_bytes, memory->claimed_bytes);
    double pages = (step->pool_bytes > 0 ? p->ahead_pages : 0) - p->hit_pages;

    /* At the first sample, any of those pages may have been read ahead earlier. */
    r->unused_bytes = p->seconds > 0 ? CLAMP(r->unused_bytes + pages * step->page_bytes, 0, most) : most;
}

/* The largest share that unused pages can have of RAM, or of the limit of a cgroup that uses the pool. */
static double unused_share(const struct readahead *r, const struct step *step) {
    double largest = share(r->unused_bytes, step->total_bytes);

    for (size_t i = 0; i < step->sample->n_cgroups; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        double bytes = MIN(r->unused_bytes, unclaimed_bytes(cgroup->anon_bytes, cgroup->claimed_bytes));

        if (or_zero(cgroup->zswap_in_pages) > 0 && known(cgroup->memory_max_bytes))
            largest = MAX(largest, share(bytes, amount(cgroup->memory_max_bytes)));
    }
    return largest;
}

void readahead_steer(struct readahead *r, struct step *step) {
    bool off = sample_has_changed(step->sample, KNOB_PAGE_CLUSTER);

    /* A value other than the kernel's default is somebody's choice. */
    if (!pins_pages_from_pool(step->sample->vm.reclaim_support) ||
        (!off && step->zswap.page_cluster != STOCK_PAGE_CLUSTER))
        return;

    count_unused(r, step);
    if (off ? unused_share(r, step) >= UNUSED_SHARE / CLEARLY
            : unused_share(r, step) >= UNUSED_SHARE && step->pool_bytes > 0 && step->prices->ahead_pages > 0)
        r->crowded_time = step->now;

    /* The wait keeps the setting from swinging under a load that soon uses the pages. */
    bool crowded = r->crowded_time > 0 && step->now - r->crowded_time < USE_SECONDS;
    if (crowded || off)
        want(step, (struct want){KNOB_PAGE_CLUSTER, .number = crowded ? 0 : STOCK_PAGE_CLUSTER,
                                 .priority = PRIORITY_SPEED,
                                 .reason = crowded ? REASON_READAHEAD_PINNED : REASON_OWN_SETTING,
                                 .evidence = EVIDENCE({"unused_bytes", r->unused_bytes})});
}
