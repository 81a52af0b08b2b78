/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Writes the pool to disk, because someone asked, for hibernation, or because it is in the way. reclaim.h
 * says how. */

#include "policy/measure/track.h"

struct drain {
    uint64_t serial; /* of the request */
    enum drain_state state;
    struct progress progress;
    bool over_bound; /* the pool is larger than the bounds allow */
    struct progress to_bound;
    double uncleared_bytes; /* that a flush to the bound has written, and that are still in RAM */
    bool clearing;          /* the flush rests while those are freed */
};

/* Returns whether the pool is being written back. */
bool drain_steer(struct drain *drain, struct tracks *tracks, struct step *step, struct relief relief);
