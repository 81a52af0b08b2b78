/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The mode that writes the pool to disk on request, for hibernation, or because the pool is in the way. */

#include "policy/pool/flush.h"

struct drain {
    uint64_t serial; /* of the request */
    enum drain_state state;
    struct progress progress;
    bool over_bound; /* the pool is larger than the bounds allow */
    struct progress to_bound;
};

/* Returns whether a drain is under way. It comes before all other modes, since it keeps promises. */
bool drain_steer(struct drain *drain, struct tracks *tracks, struct step *step, struct relief relief);
