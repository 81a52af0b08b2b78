/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "policy/laundry.h"
#include "policy/track.h"

struct shrinker {
    bool draining;   /* laundering is in its second stage */
    unsigned rounds; /* of reclaim in a shortfall, since laundering started */
};

/* Carries out the laundering: decides shrinker_enabled, and whom to reclaim from. */
void shrinker_steer(struct shrinker *shrinker, const struct laundry *laundry, const struct tracks *tracks,
                    struct step *step);
