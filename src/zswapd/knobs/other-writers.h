/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Notices other writers in the cgroups where the 0 is ours, and tells them apart.
 *
 * Reading the file is not enough, since an administrator's 0 over ours changes nothing in it; inotify sees
 * that write. A 1 is a person's choice, unless it came from the keeper, or from a manager that rewrote all of
 * the cgroup's settings, as systemd 256 and later does at any change to a unit. Such a rewrite sets
 * memory.oom.group just before, which is how it is known: that holds for user and container managers too.
 */

#include "zswapd/knobs/shields.h"

int other_writers_watch(struct shields *shields, struct claim *claim, const struct writeback_file *file);
void other_writers_unwatch(struct shields *shields, struct claim *claim);

/* Acts on what has happened since the last call. True if a cgroup is no longer ours. */
bool other_writers_check(struct shields *shields, uint64_t time_usec);
