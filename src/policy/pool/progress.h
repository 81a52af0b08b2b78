/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The one test of whether writing the pool to disk has stopped getting anywhere. */

#include "policy/step.h"

struct progress {
    bool begun;
    double least;   /* of the figure that should fall */
    double seconds; /* for which it has not fallen */
};

bool is_stuck(struct progress *progress, double figure, const struct step *step);
