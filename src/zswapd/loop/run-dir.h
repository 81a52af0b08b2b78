/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The daemon's folder under /run, and the lock that makes one process its owner. */

#include <stdint.h>

struct runtime {
    int dir_fd;
    int lock_fd;
};

#define RUNTIME_NONE ((struct runtime){.dir_fd = -1, .lock_fd = -1})

/* Returns -EBUSY if another process still has the lock after wait_usec. */
int runtime_open(int root_fd, uint64_t wait_usec, struct runtime *ret);

int runtime_write_pid(const struct runtime *runtime);

/* Removes the pid file and unlocks, also for every process that shares the lock. */
void runtime_close(struct runtime *runtime);
