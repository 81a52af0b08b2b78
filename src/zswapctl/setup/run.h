/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* One run of "zswapctl setup", forwards or with --undo. */

#include "setup/plan.h"
#include "zswapctl/setup/take.h"

enum setup_result {
    RESULT_UNCHANGED,
    RESULT_PLANNED,
    RESULT_DECLINED,
    RESULT_REFUSED,
    RESULT_FAILED,
    RESULT_DONE,
};

struct setup_run {
    bool undoes;
    struct setup_plan plan;     /* for --undo, its steps are the changes from the last to the first */
    struct setup_steps changes; /* as they are on disk */
    struct taker taker;
    size_t n_done;
    bool changed;
    enum setup_result result;
};

/* Reads the list of changes. For --undo it also makes the plan; otherwise that is made already. */
void setup_run_prepare(struct setup_run *run);

/* Takes the plan's steps until one fails, and sets the result. */
void setup_run_take(struct setup_run *run);

struct sentence setup_run_describe(const struct setup_run *run, size_t step);
