/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sim.h"

#define TICK_SECONDS 0.05

/* The PSI trigger: at most one event in a window, once this much stall has built up. */
#define TRIGGER_WINDOW_SECONDS 2
#define TRIGGER_STALL_SECONDS 0.02

/* zswapsim runs this file outside Criterion, whose assertions it therefore cannot use. */
static void require(bool holds, const char *complaint) {
    if (!holds) {
        fprintf(stderr, "The simulator cannot go on: %s\n", complaint);
        abort();
    }
}

struct machine guest_machine(void) {
    return (struct machine){464.0 * MIB, 1, 28e-6, 90e-6, 1e-3, 10000, false};
}

struct machine server_machine(double ram_bytes) {
    return (struct machine){ram_bytes, 16, 0.5e-6, 8e-6, 120e-6, 500000, false};
}

struct sim *sim_fixed(struct machine machine, uint64_t max_pool_percent) {
    struct sim *sim = calloc(1, sizeof(*sim));

    if (!sim)
        abort();
    model_init(&sim->model, machine);
    sim->model.zswap.max_pool_percent = max_pool_percent;
    return sim;
}

struct sim *sim_steered(struct machine machine) {
    struct sim *sim = sim_fixed(machine, 20);

    require(config_new(&sim->config) == 0 && policy_new(&sim->policy) == 0, "it is out of memory.");
    return sim;
}

void sim_free(struct sim *sim) {
    if (sim->policy) {
        policy_free(sim->policy);
        config_free(sim->config);
    }
    dry_run_done(&sim->dry_run);
    free(sim);
}

void sim_configure(struct sim *sim, const char *key, const char *value) {
    struct config_error error;

    require(config_set(sim->config, key, value, &error) == 0, error.text);
}

void sim_rule(struct sim *sim, const char *glob, const char *mode) {
    struct config_error error;

    require(config_add_rule(sim->config, glob, "writeback", mode, &error) == 0, error.text);
}

struct job *sim_add(struct sim *sim, const char *path, double hot, double cold, double ratio) {
    double ram_pages = sim->model.machine.ram_bytes / PAGE;

    require(sim->model.n_jobs < JOBS_MAX, "there are more jobs than JOBS_MAX.");
    struct job *job = &sim->model.jobs[sim->model.n_jobs++];
    *job = (struct job){.path = path, .ratio = ratio, .running = hot > 0};
    job->hot_to_fill = hot * ram_pages;
    job->cold_to_fill = cold * ram_pages;
    return job;
}

struct job *sim_add_reader(struct sim *sim, double size) {
    struct job *job = sim_add(sim, "reader.service", size, 0, 1);

    job->is_file = true;
    return job;
}

static void apply(struct sim *sim, const struct decision *decision) {
    struct zswap_sample *zswap = &sim->model.zswap;
    uint64_t value = strtoull(decision->to, NULL, 10);

    if (decision->knob == KNOB_MAX_POOL_PERCENT) {
        int direction = value > zswap->max_pool_percent ? 1 : -1;

        sim->reversals += direction == -sim->direction;
        sim->direction = direction;
        zswap->max_pool_percent = value;
    } else if (decision->knob == KNOB_ENABLED) {
        zswap->enabled = value;
    } else if (decision->knob == KNOB_ACCEPT_THRESHOLD_PERCENT) {
        zswap->accept_threshold_percent = value;
    } else if (decision->knob == KNOB_SHRINKER_ENABLED) {
        zswap->shrinker_enabled = value;
        sim->changed_knobs ^= UINT64_C(1) << KNOB_SHRINKER_ENABLED;
    } else if (decision->knob == KNOB_WRITEBACK) {
        sim->model.jobs[decision->cgroup].writeback_off = !value;
    } else if (decision->knob == KNOB_RECLAIM) {
        sim->model.jobs[decision->cgroup].reclaim_pages = (double)value / PAGE;
        sim->model.jobs[decision->cgroup].flushing = decision->job == JOB_FLUSH;
    } else if (decision->knob == KNOB_ZSWAP_MAX) {
        sim->model.jobs[decision->cgroup].capped = known(knob_parse_bytes(decision->to));
    }
}

static void steer(struct sim *sim) {
    struct sample sample;
    struct plan plan;

    model_sample(&sim->model, &sample);
    sample.changed_knobs = sim->changed_knobs;
    require(dry_run_step(&sim->dry_run, sim->policy, sim->config, &sample, &plan) == 0,
            "it is out of memory.");
    for (const struct decision *d = plan.decisions; d < plan.decisions + plan.n_decisions; d++) {
        if (getenv("SIM_VERBOSE"))
            fprintf(stderr, "%8.2f %s %s -> %s (%s)\n", sim->model.seconds, knob_name(d->knob), d->from,
                    d->to, reason_id(d->reason));
        sim->writes[d->knob]++;
        sim->reasons[d->reason]++;
        sim->written_at[d->knob] = sim->model.seconds;
        if (!sim->config->dry_run)
            apply(sim, d);
    }
    sim->samples++;
    sim->last_sample = sim->model.seconds;
    sim->stall_at_sample = sim->model.stall_seconds;
    sim->next_sample = sim->model.seconds + (double)plan.sleep_usec / USEC_PER_SEC - TICK_SECONDS / 2;
}

void sim_run(struct sim *sim, double seconds) {
    struct model *model = &sim->model;

    for (long ticks = (long)(seconds / TICK_SECONDS + 0.25); ticks > 0; ticks--) {
        bool triggered = model->seconds - sim->last_sample >= TRIGGER_WINDOW_SECONDS &&
                         model->stall_seconds - sim->stall_at_sample >= TRIGGER_STALL_SECONDS;

        if (sim->policy && (triggered || model->seconds >= sim->next_sample))
            steer(sim);
        model_advance(model, TICK_SECONDS);
    }
}

void sim_fill(struct sim *sim, const struct job *job) {
    double deadline = sim->model.seconds + 4 * 3600;

    while (job->hot_to_fill + job->cold_to_fill > 0 && sim->model.seconds < deadline)
        sim_run(sim, TICK_SECONDS);
    require(sim->model.seconds < deadline, "a job hangs while it fills its memory.");
}

double sim_speed(struct sim *sim, const struct job *job, double seconds) {
    double before = job->operations;

    sim_run(sim, seconds);
    return (job->operations - before) / seconds;
}

static struct job *filled(struct sim *sim, struct job *job) {
    sim_fill(sim, job);
    return job;
}

struct job *start_fits(struct sim *sim) {
    return filled(sim, sim_add(sim, "load.service", 1.52, 0, 3.4));
}

struct job *start_ballast(struct sim *sim) {
    return filled(sim, sim_add(sim, "load.service", 0.72, 1.02, 2.05));
}

struct job *start_poor(struct sim *sim) {
    return filled(sim, sim_add(sim, "load.service", 1.04, 0, 1.36));
}

struct job *start_cache(struct sim *sim) {
    filled(sim, sim_add(sim, "idle.service", 0, 0.98, 2.05));
    return filled(sim, sim_add_reader(sim, 0.65));
}
