/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* One turn of the daemon: sample, decide, apply, report, and set the time of the next. */

#include "zswapd/daemon.h"

/* flags are host_sample()'s, beyond those that the policy asked for. */
void tick(struct daemon *daemon, unsigned flags);

/* Looks only at the cgroups that are new or changed, and sets their caps. The next tick comes as planned. */
void tick_glance(struct daemon *daemon);

/* Brings the next tick forward, to no sooner than gap_usec after the last. */
void tick_soon(struct daemon *daemon, uint64_t gap_usec);

/* Ticks if a reader would otherwise see old figures. However often it is asked, that is rare. */
void tick_if_stale(struct daemon *daemon, unsigned flags);
