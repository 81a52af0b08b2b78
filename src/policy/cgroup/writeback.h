/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "policy/cgroup/guard.h"

/* Decides each cgroup's memory.zswap.writeback, and returns the shields that stand afterwards. */
struct shielded writeback_steer(struct tracks *tracks, struct step *step);

static inline bool track_guarded(const struct track *track) {
    return track->shielded && track->mode != WRITEBACK_NEVER;
}
