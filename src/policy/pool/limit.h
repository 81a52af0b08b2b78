/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* max_pool_percent and accept_threshold_percent, and the two modes that move the limit. */

#include "policy/measure/track.h"

struct pool;

/* Brings a limit that is not needed back towards the machine's own. It comes before the mode acts. */
void limit_return_to_stock(struct step *step);

/* Raises the limit so that the pool stays open when it has taken so many more bytes. */
void limit_make_room(double bytes, enum reason reason, struct step *step);

/* Gives the shields their room, and the limit its threshold. It comes after the mode has acted. */
void limit_settle(uint64_t unsteered_percent, struct step *step);

bool grow_applies(struct pool *pool, struct tracks *tracks, const struct step *step);
void grow_act(struct pool *pool, struct tracks *tracks, struct step *step);

bool shrink_applies(struct pool *pool, struct tracks *tracks, const struct step *step);
void shrink_act(struct pool *pool, struct tracks *tracks, struct step *step);
