/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Has the daemon drain the pool, shows the progress, and says how it ended. cgroup is escaped: "" for the
 * whole pool, and NULL for as much as hibernation needs, which leaves the request standing. Returns the exit
 * status.
 */
int drain_and_wait(const char *cgroup, unsigned percent);
