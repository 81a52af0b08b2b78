/* SPDX-License-Identifier: GPL-2.0-or-later */
/* zswapsim: runs the model through a timetable, which tests/bench/simulate makes from a scenario. */
#include <errno.h>

#include "base/log.h"
#include "sim.h"

#define NUMBERS_MAX 8

static const char help[] =
    "Usage: zswapsim STEP...\n"
    "Takes the steps in order, and then prints each job's operations on a line. A step is one of:\n"
    "  machine,RAM-BYTES,CPUS,TOUCH,POOL,DISK,STREAM,OLD,LIMIT   the first step; model.h explains it\n"
    "  job,IS-FILE,RATIO,RATE   adds a job; they are numbered from 0\n"
    "  fill,JOB,HOT,COLD        the job fills that many pages\n"
    "  run,JOB,1 or run,JOB,0   it wakes, or sleeps\n"
    "  free,JOB                 it gives its memory back\n"
    "  wait,SECONDS\n"
    "LIMIT is a fixed max_pool_percent, 0 for no zswap, or -1 for zswapd's policy.\n";

struct instruction {
    const char *word;
    double numbers[NUMBERS_MAX];
    size_t count;
};

static int parse(char *text, struct instruction *ret) {
    *ret = (struct instruction){.word = strsep(&text, ",")};
    for (char *end; text; ret->count++) {
        const char *number = strsep(&text, ",");

        if (ret->count == NUMBERS_MAX)
            return -EINVAL;
        ret->numbers[ret->count] = strtod(number, &end);
        if (end == number || *end)
            return -EINVAL;
    }
    return 0;
}

static bool is(const struct instruction *instruction, const char *word, size_t count) {
    return streq(instruction->word, word) && instruction->count == count;
}

static struct sim *make_sim(const double *n) {
    struct machine machine = {n[0], n[1], n[2], n[3], n[4], n[5], n[6] > 0};
    struct sim *sim = n[7] < 0 ? sim_steered(machine) : sim_fixed(machine, (uint64_t)n[7]);

    sim->model.zswap.enabled = n[7] < 0 || n[7] > 0;
    return sim;
}

static int change_job(struct job *job, const struct instruction *instruction) {
    if (is(instruction, "fill", 3)) {
        job->hot_to_fill = instruction->numbers[1];
        job->cold_to_fill = instruction->numbers[2];
    } else if (is(instruction, "run", 2)) {
        job->running = instruction->numbers[1] > 0;
    } else if (is(instruction, "free", 1)) {
        job->hot = job->cold = (struct pages){0};
        job->hot_to_fill = job->cold_to_fill = 0;
        job->running = false;
    } else {
        return -EINVAL;
    }
    return 0;
}

static int follow(struct sim *sim, const struct instruction *instruction) {
    static const char *const paths[JOBS_MAX] = {"a.service", "b.service", "c.service", "d.service",
                                                "e.service", "f.service", "g.service", "h.service"};
    const double *n = instruction->numbers;

    if (is(instruction, "wait", 1)) {
        sim_run(sim, n[0]);
    } else if (is(instruction, "job", 3) && sim->model.n_jobs < JOBS_MAX) {
        struct job *job = sim_add(sim, paths[sim->model.n_jobs], 0, 0, n[1]);

        job->is_file = n[0] > 0;
        job->rate = n[2];
    } else if (n[0] >= 0 && n[0] < (double)sim->model.n_jobs) {
        return change_job(&sim->model.jobs[(size_t)n[0]], instruction);
    } else {
        return -EINVAL;
    }
    return 0;
}

int main(int argc, char **argv) {
    struct instruction instruction;

    if (argc < 2 || parse(argv[1], &instruction) < 0 || !is(&instruction, "machine", 8)) {
        fputs(help, stderr);
        return 2;
    }

    _cleanup_sim_ struct sim *sim = make_sim(instruction.numbers);
    for (int i = 2; i < argc; i++)
        if (parse(argv[i], &instruction) < 0 || follow(sim, &instruction) < 0) {
            log_error_errno(EINVAL, "Step %d is wrong. Run zswapsim alone to list the steps.", i);
            return 2;
        }
    for (size_t i = 0; i < sim->model.n_jobs; i++)
        printf("%.0f\n", sim->model.jobs[i].operations);
    return 0;
}
