/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* inotify on the files of cgroups in which zswapd has changed something. */

#include <sys/inotify.h>

#include "base/units.h"

/* The longest that a manager takes from one of a cgroup's files to the next, when it rewrites them all. */
#define REWRITE_USEC USEC_PER_SEC

/* So that the owner of a cgroup cannot hold up the loop by writing without pause. */
#define EVENT_READS_MAX 16

/* Returns the watch, or -ENOBUFS. */
int cgroup_watch_add(int inotify_fd, int dir_fd, const char *file, uint32_t mask);

/* Does nothing to a watch that is negative, and leaves it so. */
void cgroup_watch_remove(int inotify_fd, int *watch);
