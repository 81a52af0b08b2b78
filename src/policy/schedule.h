/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* When the next sample comes, and which cgroups it reads. */

#include "policy/track.h"

struct schedule {
    bool alert, wanted_cgroups;
    double racing_until, unsteady_time, cgroups_time;
};

/* What the rest of the policy has under way. */
struct doings {
    bool laundering, making_room, draining, guarding;
};

void schedule_next(struct schedule *schedule, struct tracks *tracks, const struct step *step,
                   struct doings doings);

/* Only the part that settles each track's `watched`. */
void schedule_watches(struct tracks *tracks, const struct step *step);
