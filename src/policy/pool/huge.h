/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Keeps transparent huge pages from going past zswap. Some kernels send them to a swap partition whole, and
 * zswap never sees them. While RAM is short on such a machine, the mode is "madvise" instead of "always".
 *
 * The change has to come before the first reclaim, which queues a fifth of RAM for the disk at once. The
 * kernel gives no signal before that. So samples come often while memory grows, and after a new cgroup has
 * appeared.
 */

#include "policy/measure/track.h"

struct huge {
    double short_time;  /* when RAM was last short */
    double growth_time; /* when memory last grew */
};

void huge_steer(struct huge *huge, struct step *step);

/* If RAM could run out soon, brings the next sample forward and has it cover what systemd-oomd watches. */
void huge_schedule(const struct huge *huge, struct tracks *tracks, const struct step *step);
