/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* A thread for one job that may block for good, as a write to a frozen disk does. */

#include <stdbool.h>
#include <stdint.h>

struct worker;

/* The thread starts at the first kick. */
int worker_new(const char *name, void (*job)(void *userdata), void *userdata, struct worker **ret);

/* Has the job run once more, after any run that is under way. */
int worker_kick(struct worker *worker);

/* While this is false, the job's data is the caller's. */
bool worker_busy(struct worker *worker);
bool worker_wait(struct worker *worker, uint64_t timeout_usec);

/* False if the job is stuck: the worker then lives on, and the job's data must too. */
bool worker_free(struct worker *worker, uint64_t timeout_usec);
