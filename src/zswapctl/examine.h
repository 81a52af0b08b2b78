/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "doctor/doctor.h"

/*
 * Gathers what a diagnosis needs and makes it: from below root if that is given, else from this machine and
 * its daemon. Marks the daemon's held knobs in the sample. Without an outlook it reads that of the last day.
 */
void examine(const char *root, struct host *host, struct sample *sample, const struct outlook *day,
             struct findings *ret);

/* Makes the plan of "zswapctl setup" for this machine. */
void examine_for_setup(struct host *host, const struct sample *sample, struct setup_plan *ret);
