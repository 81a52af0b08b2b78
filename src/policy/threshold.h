/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "policy/pool.h"

/* Decides accept_threshold_percent, for a pool that is filling. */
void threshold_steer(struct step *step, const struct pool *pool);
