/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The real policy, steering the model in simulated time. */

#include "ledger/dry-run.h"
#include "model.h"
#include "policy/policy.h"

/* The benchmark's first machine, and a server of any size with an NVMe disk. */
struct machine guest_machine(void);
struct machine server_machine(double ram_bytes);

struct sim {
    struct model model;
    struct config *config;
    struct dry_run dry_run;
    uint64_t changed_knobs;
    struct policy *policy; /* NULL leaves the knobs as they are */

    double next_sample, last_sample, stall_at_sample;
    unsigned samples;
    unsigned writes[KNOB_COUNT];
    unsigned reasons[REASON_COUNT];
    double written_at[KNOB_COUNT]; /* the model's time of the last write */
    unsigned reversals;            /* of the direction in which max_pool_percent moves */
    int direction;
};

struct sim *sim_steered(struct machine machine);
struct sim *sim_fixed(struct machine machine, uint64_t max_pool_percent);
void sim_free(struct sim *sim);
DEFINE_CLEANUP(struct sim *, sim_free)
#define _cleanup_sim_ _cleanup_(sim_freep)

void sim_configure(struct sim *sim, const char *key, const char *value);
void sim_rule(struct sim *sim, const char *glob, const char *mode);

/* Sizes are shares of RAM. The job starts by filling its pages, and goes on to use the hot ones. */
struct job *sim_add(struct sim *sim, const char *path, double hot, double cold, double ratio);
struct job *sim_add_reader(struct sim *sim, double size);

void sim_run(struct sim *sim, double seconds);
void sim_fill(struct sim *sim, const struct job *job);

/* Runs on, and returns the job's operations a second in that time. */
double sim_speed(struct sim *sim, const struct job *job, double seconds);

/* The benchmark's workloads. Each returns the job that is measured, filled. */
struct job *start_fits(struct sim *sim);
struct job *start_ballast(struct sim *sim);
struct job *start_poor(struct sim *sim);
struct job *start_cache(struct sim *sim);
