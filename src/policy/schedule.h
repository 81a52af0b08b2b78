/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* When the next sample comes, and which cgroups it reads. */

#include "policy/pool/flush.h"

struct schedule {
    bool alert, wanted_cgroups;
    double cgroups_time;
};

/* `guarding` is whether a shield is up. */
void schedule_next(struct schedule *schedule, struct tracks *tracks, const struct step *step, bool guarding);

/* Sets only each track's `watched`, and returns the number of watched cgroups. */
size_t schedule_watches(struct tracks *tracks, const struct step *step);

/* Brings the next sample forward while a job that cannot swap is new or growing beside a large pool. */
void schedule_latecomers(const struct tracks *tracks, const struct step *step);
