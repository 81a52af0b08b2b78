/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Who holds swap, by process and by tmpfs. The daemon reads neither. */

#include <limits.h>

#include "base/macro.h"
#include "base/units.h"

struct process {
    uint64_t pid, uid;
    uint64_t swap_bytes;     /* of its private pages, in the pool and on disk */
    uint64_t resident_bytes; /* the same, in RAM */
    char name[64];           /* raw, as is the path */
    char cgroup[PATH_MAX];   /* from the root, with no leading slash; "" for the root, or without cgroup v2 */
};

/* Visits each process that has something in swap. One that exits on the way is left out. */
typedef void process_visitor_t(const struct process *process, void *userdata);
int processes_read(int root_fd, process_visitor_t *visit, void *userdata);

/* Gives the swap of all System V shared memory, or UNKNOWN. */
uint64_t sysv_swap_bytes(int root_fd);

struct tmpfs {
    char path[PATH_MAX], largest[PATH_MAX]; /* the second is its file with most in swap; "" if none has any */
    uint64_t used_bytes, swap_bytes, largest_bytes;
    bool complete; /* every file could be looked at, in the time and with this user's rights */
};

/* Visits each tmpfs that holds something. It reads no file's content, and ends within half a second. */
typedef void tmpfs_visitor_t(const struct tmpfs *tmpfs, void *userdata);
void tmpfs_read(int root_fd, tmpfs_visitor_t *visit, void *userdata);
