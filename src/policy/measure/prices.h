/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Turns counters into rates, and rates into time lost. A loss is in seconds a second, so 1 means that one
 * task does nothing but wait. Stall time cannot serve here: a machine that does four times the work through
 * the pool stalls more, and a starved page cache may not stall at all.
 */

#include <math.h>

#include "base/macro.h"
#include "host/sample.h"
#include "policy/tuning.h"

/* Where a page that was reclaimed comes back from. */
enum source {
    FROM_POOL,
    FROM_DISK,
    FROM_FILE,
    SOURCE_COUNT,
};

/* One of zswapmon's timings, over its latest pages. All is 0 without the module. */
struct timing {
    double pages, median_seconds, mean_seconds;
    struct histogram before; /* the module counts from when it was loaded */
};

struct prices {
    /* These are for the time between the last two samples. */
    double seconds;
    double stall;               /* share of the time in which some task waited for memory; 1 without PSI */
    double pages[SOURCE_COUNT]; /* that came back */
    double lost[SOURCE_COUNT];  /* seconds that went on getting them back */
    double faulted_share; /* of those from swap; nobody waited for the rest, as when they were restored by
                             hand */
    double ahead_pages;   /* the part of those from swap that nobody had asked for yet */
    double hit_pages;     /* that were read ahead at any time, and have now been asked for */
    double refused_pages; /* by zswap, of any cgroup; 0 if the kernel does not say */
    double stored_pages;  /* in the pool, but for those that zswapd put there as cold */
    double written_pages; /* to swap on disk */
    double grown_bytes;   /* of all anonymous memory, swapped or not */
    double pooled_bytes;  /* by which the pool grew */
    double kswapd_pages;  /* that the kernel scanned because the machine was short of RAM */
    bool restoring;       /* zswapd was bringing pages back, so none counts as one that came back */
    double huge_pages;    /* that were swapped out whole */

    /* These rates are smoothed, and are in pages a second. */
    double in[SOURCE_COUNT];
    double pool_out, disk_out;

    /* These costs are learned over many samples, and are in seconds. */
    double disk_page_cost;                 /* to get one page back from swap on disk */
    double pool_page_cost;                 /* to store one page and load it again */
    double load_page_cost;                 /* to get one page back from the pool */
    double stalled_seconds, stalled_loads; /* of cold cgroups, where PSI counted every load */
    bool has_read_swap, has_timed_pool;
    struct timing stores, loads;

    double seeking_share; /* of the latest reads from any disk, those that were as slow as a hard disk's */

    /* Smoothed losses, and the part of them that more RAM would save. */
    double loss[SOURCE_COUNT];
    double ram_loss[SOURCE_COUNT];

    double ratio; /* of compression, for the pages by which the pool last grew; 0 before that */

    /* Free RAM above the level at which the kernel reclaims, which is 1 to 5% of RAM and shown nowhere. */
    double spare_bytes;
    double least_free_bytes;

    /* Where the windows for the ratio and for the pool's cost began. */
    struct {
        uint64_t pool_bytes, stored_bytes;
        double round_trips, kernel_seconds;
    } mark;

    struct {
        uint64_t time_usec, kernel_cpu_usec, refused_pages, footprint_bytes, pool_bytes;
        struct reclaimer_sample reclaimer;
        struct counter_sample counters;
        struct pressure_sample pressure;
        struct disk_sample swap_disks, all_disks;
    } last;
};

void prices_init(struct prices *prices);
void prices_update(struct prices *prices, const struct sample *sample);

/* Makes the next update a first one, since the counters have run on while the clock has not. */
void prices_forget_last(struct prices *prices);

/* Notes the time that a cgroup waited for loads from the pool, where PSI has counted every one of them. */
void prices_note_loads(struct prices *prices, double loads, double seconds);

/* Whether far more goes out than comes back, as it does while a program takes its memory. */
static inline bool prices_show_filling(const struct prices *p) {
    return p->pool_out + p->disk_out > CLEARLY * (p->in[FROM_POOL] + p->in[FROM_DISK] + p->in[FROM_FILE]);
}

/* What a page risks by going to disk, at even odds that it will be wanted again. */
static inline double prices_at_risk(const struct prices *p) {
    return p->disk_page_cost / 2;
}

static inline double total(const double losses[SOURCE_COUNT]) {
    return losses[FROM_POOL] + losses[FROM_DISK] + losses[FROM_FILE];
}

/* Gives a counter's growth, or 0 if the counter is unknown, was reset or has wrapped. */
static inline double grown(uint64_t now, uint64_t before) {
    return (double)or_zero(difference(now, before));
}

static inline double seconds_between(uint64_t now_usec, uint64_t before_usec) {
    return grown(now_usec, before_usec) / USEC_PER_SEC;
}

/* A figure of a sample, for arithmetic; what is not known counts as nothing. */
static inline double amount(uint64_t figure) {
    return (double)or_zero(figure);
}

static inline double share(double part, double whole) {
    return whole > 0 ? MIN(1, part / whole) : 0;
}

/* The part of an interval in which its events took place: pressure would have ended a long one sooner. */
double recent(double seconds);

/* Moves an average towards the rate of so many events in so many seconds. */
void smooth(double *average, double count, double seconds);
