/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Paced memory.reclaim on the cgroup that owns a cold pool. Left alone, the kernel evicts the page cache
 * instead. */

#include "policy/track.h"

/* Whoever took the deciding knob away from the policy does not want its work done by other means. */
bool reclaim_allowed(const struct step *step);

/* The cgroup with the most in the pool among those that do not use their swap, or NO_CGROUP. */
size_t reclaim_find_owner(const struct tracks *tracks, const struct step *step);

/* Whether it has enough uncompressed pages for another round. */
bool reclaim_has_resident(const struct step *step, size_t owner);

/* Within the bounds, and at most what it has uncompressed, if it has any to speak of. */
void reclaim_bytes(const struct tracks *tracks, struct step *step, size_t owner, double bytes,
                   enum reason reason);

/* Round 0 is gentle; from 1 on they double, up to a limit. */
void reclaim_round(const struct tracks *tracks, struct step *step, size_t owner, unsigned round,
                   double most_bytes);
