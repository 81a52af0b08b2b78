/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* A cgroup's writeback file, held open so that turning it back on takes no lookup and no memory of ours. */

#include "host/host.h"

struct writeback_file {
    int dir_fd;
    int fd;
    uint64_t newest_child_id; /* as in struct record */
};

#define WRITEBACK_FILE_CLOSED ((struct writeback_file){.dir_fd = -1, .fd = -1, .newest_child_id = UNKNOWN})

/* Returns -ENOENT if the cgroup is gone, or is a new one of the same name. */
int writeback_file_open(struct host *host, const char *path, uint64_t id, struct writeback_file *ret);
void writeback_file_close(struct writeback_file *file);
#define _cleanup_writeback_file_ _cleanup_(writeback_file_close)

/* For kernels that copy the value into new children: a child with a higher id is born later. */
uint64_t writeback_newest_child(int dir_fd);

/* Both give -ENOENT once the cgroup is gone. */
int writeback_file_read(const struct writeback_file *file);    /* 0 or 1 */
int writeback_file_release(const struct writeback_file *file); /* also in the children that copied the 0 */
