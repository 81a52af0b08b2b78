/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Writes the pool to disk, because someone asked or for hibernation. reclaim.h says how. */

#include "policy/track.h"

struct progress {
    double least_bytes, time;
};

struct drain {
    uint64_t serial; /* of the request */
    enum drain_state state;
    struct progress progress;
    struct loan limit, shrinker;
};

/* Keeps what the last step borrowed from being set by anything else. */
void drain_begin_step(const struct drain *drain, struct step *step);

/* Returns whether a drain is under way. `relief` asks for the shrinker alone. */
bool drain_steer(struct drain *drain, struct tracks *tracks, struct step *step, bool relief);
