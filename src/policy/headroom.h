/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "policy/pool.h"

/* Keeps free RAM ahead of a growing page cache. Returns whether that is under way. */
bool headroom_steer(const struct pool *pool, const struct laundry *laundry, const struct tracks *tracks,
                    struct step *step);
