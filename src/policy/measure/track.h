/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the policy remembers of each cgroup, in the order of the latest sample. */

#include "policy/bounds.h"
#include "policy/cgroup/caps.h"
#include "policy/cgroup/cold.h"
#include "policy/cgroup/restore.h"
#include "policy/measure/account.h"
#include "policy/measure/backoff.h"
#include "policy/measure/history.h"
#include "policy/measure/work.h"

struct track {
    uint64_t id;
    enum writeback_mode mode;
    enum reason reason;
    struct cgroup_bounds bounds;
    struct caps caps;
    struct use use;
    struct work work;
    struct account account;
    struct cold cold;
    struct restore restore;
    bool named;   /* its rules were matched with its container's name */
    bool watched; /* this step wants its figures in every sample */
    bool evicted; /* the mode is evict, and about it */

    /* Between the last two readings of the cgroup, which need not be the last two samples. */
    bool fresh; /* the later one is this sample */
    double seconds;
    double stall;               /* as in struct prices */
    double stalled_pages;       /* the swap-ins that PSI counted */
    double stalled_seconds;     /* by its own PSI */
    double pages[SOURCE_COUNT]; /* that came back */
    double stored_pages;
    double swap_growth_bytes, pool_growth_bytes; /* a second */
    double refused_pages;                        /* by zswap; an estimate without the module */

    /* These are the cgroup's shares of the machine's counts, over the same time. */
    double shares[SOURCE_COUNT];
    bool confined[SOURCE_COUNT]; /* that share is due to a limit, its own or one above */

    double in[SOURCE_COUNT]; /* smoothed, in pages a second */

    double ratio;        /* as in struct prices */
    double scanned_time; /* when reclaim last ran in it */

    bool shielded;
    double changed_time;    /* when shielded last changed */
    struct backoff backoff; /* from a release by the guard to the next shield */
    double stuck_seconds;   /* for which it has been refused and stalled */

    struct {
        uint64_t time_usec, some_usec, swap_bytes, pool_bytes;
        uint64_t zswap_in_pages, zswap_out_pages, disk_in_pages, refault_anon_pages, refault_file_pages;
        uint64_t scanned_pages, reclaimed_pages, stalled_pages, rejected_pages;
        uint64_t all_pages[SOURCE_COUNT];
    } last;
};

struct tracks {
    size_t n; /* fewer than the sample's cgroups only if memory ran out */
    struct track *items;

    /* Kept, so that cgroups can come and go without an allocation while the machine thrashes. */
    size_t capacity;
    struct track *spare;
    uint32_t *slots;

    double birth_time; /* when a new cgroup last appeared */
    uint64_t config_generation;
    uint64_t woke_usec; /* no rate is worked out from a reading before this */
};

void tracks_update(struct tracks *tracks, const struct step *step);

/* The share of the machine's returning pages that cgroups owe to their own limits: RAM would not help. */
double tracks_confined(struct tracks *tracks, enum source source, const struct step *step);

/* The cgroup without children that scores highest, above 0; or NO_CGROUP. */
typedef double score_t(const struct track *track, const struct cgroup_sample *cgroup,
                       const struct step *step);
size_t tracks_find(const struct tracks *tracks, score_t *score, const struct step *step);

/* Gives what the cgroup has in RAM and in swap together. */
static inline uint64_t footprint_bytes(const struct cgroup_sample *cgroup) {
    return known_sum(cgroup->anon_bytes, cgroup_swapped_bytes(cgroup));
}

void tracks_done(struct tracks *tracks);
