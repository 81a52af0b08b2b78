/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Decisions in words, for the log, the history and replays. Nothing here allocates. */

#include "base/units.h"
#include "policy/decision.h"
#include "record/tally.h"

/* By value, as struct short_text is. Printable ASCII on one line. */
struct long_text {
    char text[1536];
};

/*
 * "max_pool_percent 20 -> 35: REASON (pool 96 MiB, disk in 812 pages/s)", or
 * "writeback on -> off for system.slice/db.service: ...". cgroup is the raw path; NULL or "" if there is
 * none.
 */
struct long_text describe_decision(const struct decision *decision, const char *cgroup);

struct unit_text {
    char text[80];
};

/* A cgroup as people know it: its container's name, or its unit's without the slices. It is escaped. */
struct unit_text describe_party(const struct party *party);

/* Whole sentences on who grew, who waited, what went to disk and what zswapd did. */
struct long_text describe_shortage(const struct tally *shortage);
