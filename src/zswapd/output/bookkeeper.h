/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Keeps the record and the last day's totals, and logs each shortage. It asks for no wake-up of its own. */

#include "policy/policy.h"
#include "record/outlook.h"

struct bookkeeper;

/* It reads the last day from the record. Unless it `writes`, it leaves the record as it is. */
int bookkeeper_new(int root_fd, bool writes, struct bookkeeper **ret);

/* It writes what is still open, but waits only a moment for the disk. */
void bookkeeper_free(struct bookkeeper *books);

/* Call it after each step of the policy. */
void bookkeeper_step(struct bookkeeper *books, const struct policy *policy, const struct plan *plan,
                     const struct sample *sample, bool dry_run);

/* Gives the estimates for the last day. */
struct outlook bookkeeper_outlook(const struct bookkeeper *books, const struct sample *sample);

/* Gives the time that programs have waited since the daemon started. */
double bookkeeper_lost_seconds(const struct bookkeeper *books);

/* The answer of GetRecord, to free(): the tallies that may not be in the file yet. */
char *bookkeeper_answer(const struct bookkeeper *books);
