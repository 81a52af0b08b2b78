/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * A machine as a fluid: pages flow between RAM, the pool and the disk at the rates that a task's faults and
 * the disk allow. Reclaim takes from each cgroup by its size, idle pages first. It proves logic, not speed.
 */

#include "host/sample.h"

#define PAGE 4096.0
#define JOBS_MAX 8

struct machine {
    double ram_bytes;
    double cpus;          /* each job runs this many tasks, and the disk serves as many at once */
    double touch_seconds; /* to use a page that is in RAM */
    double pool_seconds;  /* to store a page and load it again */
    double disk_seconds;  /* for one request, which moves one page, but for direct swap-out */
    double stream_pages;  /* a second, for direct swap-out and for reading a file in order */
    bool old_kernel;      /* no shrinker, no per-cgroup writeback, and a pool that cannot be drained */
};

/* Where some pages are. A file's pages are never in the pool. */
struct pages {
    double ram, pool, disk;
};

struct job {
    const char *path;
    bool is_file;
    double ratio;       /* 1 or less: zswap refuses its pages */
    double hot_to_fill; /* pages that it has yet to write, or to read for the first time */
    double cold_to_fill;
    bool running; /* it uses its hot pages at random, once it has filled them */
    double rate;  /* the most operations a second, or 0 for no limit */
    bool writeback_off;
    bool capped; /* memory.zswap.max is 0 */

    struct pages hot, cold;
    double reclaim_pages; /* asked for through memory.reclaim */
    bool flushing;        /* that reclaim may not swap */
    double operations;
    double pool_in, pool_out, disk_in, refaults, scanned, reclaimed, stall_seconds;
};

struct model {
    struct machine machine;
    struct job jobs[JOBS_MAX];
    size_t n_jobs;
    struct zswap_sample zswap;

    double seconds;
    bool closed;
    double drain_to_pages; /* the kernel's worker writes back until the pool is this small; negative if it
                              rests */
    double disk_out, written_back, refused, file_in, file_requests, read_seconds, write_seconds,
        kernel_seconds, stall_seconds;

    struct cgroup_sample cgroups[JOBS_MAX];
};

void model_init(struct model *model, struct machine machine);
double model_pool_pages(const struct model *model);
void model_advance(struct model *model, double seconds);
void model_sample(struct model *model, struct sample *sample);
