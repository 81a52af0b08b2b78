/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The kernel makes room for a reader by swapping out an idle cgroup, but turns on the reader's own pages well
 * before that cgroup is gone: 20 to 80 MiB of a 300 MiB file were lost that way, and came back one request
 * at a time. So once the kernel has made its choice, zswapd carries it through.
 */

#include "policy/headroom.h"

#include "policy/reclaim.h"

/* What a slower reader loses, the disk reads again in half the time that it took to lose it. */
#define GROWTH_MIN_LOSS 0.5

/* The reader may be a backup. A cgroup that is half in swap already takes at most twice as long to wake. */
static bool mostly_swapped(const struct cgroup_sample *cgroup) {
    return or_zero(cgroup->swap_bytes) >= or_zero(cgroup->anon_bytes);
}

bool headroom_steer(const struct pool *pool, const struct laundry *laundry, const struct tracks *tracks,
                    struct step *step) {
    const struct costs *c = step->costs;
    double growth_bytes = c->file_growth * (double)step->sample->page_bytes;

    /* A local disk's cost says nothing of files that come from the network. */
    if (c->file_in < c->file_growth / 2)
        return false;
    if (!pool->displaced || laundry->earning || laundry->running || !reclaim_allowed(step) ||
        c->file_growth * c->disk_page_cost < GROWTH_MIN_LOSS || laundry->budget_bytes < 2 * growth_bytes)
        return false;

    /* A lead of one second. */
    size_t owner = reclaim_find_owner(tracks, step);
    if (owner != NO_CGROUP && c->spare_bytes < growth_bytes &&
        mostly_swapped(&step->sample->cgroups[owner]) && reclaim_has_resident(step, owner))
        reclaim_bytes(tracks, step, owner, growth_bytes, REASON_CACHE_GROWING);
    return true;
}
