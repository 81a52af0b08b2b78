/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "policy/cgroup/guard.h"
#include "policy/pool/mode.h"
#include "policy/pool/reclaim.h"

/* Sets the limit, the threshold and the shrinker as the mode has it, and asks for its reclaim. */
void knobs_steer(struct course *course, struct reclaim *reclaim, struct tracks *tracks,
                 const struct shielded *shielded, struct step *step);
