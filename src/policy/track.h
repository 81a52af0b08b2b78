/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the policy remembers of each cgroup, in the order of the latest sample. */

#include "policy/bounds.h"
#include "policy/caps.h"

struct track {
    uint64_t id;
    enum writeback_mode mode;
    enum reason reason;
    struct cgroup_bounds bounds;
    struct caps caps;
    bool watched; /* this step wants its figures in every sample */

    /* Between the last two readings of the cgroup, which need not be the last two samples. */
    bool fresh; /* the later one is this sample */
    double seconds;
    double stall; /* as in struct costs */
    double stored_pages;
    double growth_bytes;  /* of its memory, swapped or not, a second; HUGE_VAL until there are two readings */
    double refused_pages; /* by zswap; an estimate without the module */

    /* Of the machine's counts, over the same time. */
    double file_refault_share, pool_in_share;
    bool file_confined, pool_confined; /* that share is counted as due to a limit, its own or one above */

    /* Smoothed, in pages a second. */
    double pool_in, disk_in, file_refaults;

    double ratio;        /* as in struct costs */
    double used_time;    /* when pages last came back from swap at some rate */
    double scanned_time; /* when reclaim last ran in it */

    bool shielded;
    double changed_time;    /* when shielded last changed */
    double retry_time;      /* no shield before this */
    double wait_seconds;    /* from the last release to retry_time */
    double waiting_seconds; /* for which it has been waiting for the disk */
    double stuck_seconds;   /* for which it has been refused and stalled */
    double disk_in_before;  /* the shield */

    struct {
        uint64_t time_usec, some_usec, footprint_bytes;
        uint64_t zswap_in_pages, zswap_out_pages, disk_in_pages, refault_anon_pages, refault_file_pages;
        uint64_t scanned_pages, reclaimed_pages, rejected_pages;
        uint64_t all_refault_file_pages, all_zswap_in_pages;
    } last;
};

struct tracks {
    size_t n; /* fewer than the sample's cgroups only if memory ran out */
    struct track *items;

    /* Kept, so that cgroups can come and go without an allocation while the machine thrashes. */
    size_t capacity;
    struct track *spare;
    uint32_t *slots;

    uint64_t config_generation;
    uint64_t woke_usec; /* no rate is worked out from a reading before this */
};

void tracks_update(struct tracks *tracks, const struct step *step);

/* The shares of the machine's counts that come from cgroups at their own limits, which RAM would not help. */
struct confined tracks_confined(struct tracks *tracks, const struct step *step);

void tracks_done(struct tracks *tracks);
