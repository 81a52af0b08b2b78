/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The cost model: turns counters into rates, and rates into time lost. A loss is in seconds a second, so
 * 1 means that one task does nothing but wait. Stall time cannot serve here: a machine that does four times
 * the work through the pool stalls more, and a starved page cache may not stall at all.
 */

#include <math.h>

#include "base/macro.h"
#include "host/sample.h"

/* Below 1.1 to 1 a page in the pool takes about the RAM that it left. A ratio of 0 is not known. */
static inline bool incompressible(double ratio) {
    return ratio > 0 && ratio < 1.1;
}

struct costs {
    /* Between the last two samples. */
    double seconds;
    double stall;         /* share of the time in which some task waited for memory; 1 without PSI */
    double refused_pages; /* by zswap, of any cgroup; 0 if the kernel does not say */
    double written_pages; /* to swap on disk */
    double file_loss_now; /* file_loss, not smoothed */
    double growth_bytes;  /* of the pool, a second, at the speed of a burst that may just have begun */

    /* The same, in pages a second. */
    double swapped_in;        /* pages that came back, from the pool or the disk */
    double swapped_growth;    /* pages in swap, in the pool or not */
    double anon_growth;       /* programs' memory, swapped or not */
    double file_growth;       /* the page cache */
    double file_refaults_now; /* file_refaults, not smoothed */
    double file_in;           /* read from local disks, but for swap */

    /* Smoothed, in pages a second. */
    double pool_in, pool_out;
    double disk_in, disk_out, written_back;
    double file_refaults;
    double untimed_refaults; /* the part of them that no local disk served, so that their cost is not known */

    /* Learned, in seconds. */
    double disk_page_cost;  /* to get one page back from swap on disk */
    double disk_write_cost; /* to write one page back */
    double pool_page_cost;  /* to store one page and load it again */

    double swap_reads; /* pages behind disk_page_cost, until there are enough */

    /* Smoothed losses. */
    double disk_loss;     /* to swap-ins from disk */
    double all_file_loss; /* to reading files again */
    double file_loss;     /* the part of it that more RAM would save */
    double pool_loss;     /* to compressing pages that come back, likewise */
    double pool_gain;     /* what the pool's hits would have lost on disk */
    double disk_busy;     /* share of the time in which the swap disk works for anything but writeback */

    double ratio;  /* of compression, for the pages by which the pool last grew; 0 before that */
    bool bloating; /* when it last grew, it did so by most of a page for each page stored */

    /* Free RAM above the level at which the kernel reclaims: 1% of RAM in one guest, 5% with huge pages on.
     */
    double spare_bytes;
    double least_free_bytes;

    /* From the module: the pool that the pages which lately came back would fill; 0 if that is not known. */
    double live_bytes;

    /* Where the windows for these two began. */
    struct {
        uint64_t pool_bytes, stored_bytes;
        uint64_t ages, age_sum_bytes, ages_usec;
    } mark;

    struct {
        uint64_t time_usec, pool_bytes, kernel_cpu_usec, refused_pages;
        uint64_t swapped_bytes, anon_bytes, file_bytes;
        struct counter_sample counters;
        struct pressure_sample pressure;
        struct disk_sample swap_disks, all_disks;
    } last;
};

void costs_init(struct costs *costs);
void costs_update(struct costs *costs, const struct sample *sample);

/* Makes the next update a first one, since the counters have run on while the clock has not. */
void costs_forget_last(struct costs *costs);

/* Shares of the machine's counts, from 0 to 1. */
struct confined {
    double file_refaults, pool_in;
};

/* After each update: takes out of the losses what cgroups owe to their own limits. */
void costs_discount(struct costs *costs, struct confined confined);

/* As evidence. */
static inline double file_loss_percent(const struct costs *costs) {
    return costs->untimed_refaults > MAX(1, costs->file_refaults / 2) ? NAN : 100 * costs->file_loss;
}

/* How much a counter grew. One that is unknown, was reset or wrapped did not. */
static inline double grown(uint64_t now, uint64_t before) {
    return (double)or_zero(difference(now, before));
}

/* Moves an average towards a value that held for some seconds. */
void smooth(double *average, double value, double seconds);
