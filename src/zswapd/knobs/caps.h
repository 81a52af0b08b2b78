/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Writes cgroups' caps through the undo log, and leaves alone those that someone else has set since.
 *
 * A manager such as systemd rewrites all of a cgroup's limits at any change to its unit, and that is nobody's
 * choice. It is known by its write to the file that it rewrites just before the cap.
 */

#include "policy/policy.h"
#include "zswapd/knobs/cgroup-claims.h"
#include "zswapd/knobs/undo.h"

struct cap_writer {
    struct host *host;
    struct undo *undo;
    struct claims *claims; /* borrowed */
    int inotify_fd;        /* read when a sample is marked */
    uint64_t outside_changes;

    /* Lowers memory.high, which can take long. */
    struct worker *worker;
    struct slow_write *slow;
};

/* With host, undo and claims set. */
int caps_init(struct cap_writer *writer);
void caps_done(struct cap_writer *writer);

/* Before the policy runs: sets held_caps and original_bytes, and forgets cgroups that are gone. */
void caps_mark(struct cap_writer *writer, struct sample *sample);

/* Carries out the plan's decisions on caps. -ESTALE in errors is for one that someone else got to first. */
void caps_write(struct cap_writer *writer, const struct sample *sample, const struct plan *plan,
                int errors[PLAN_DECISIONS_MAX]);
