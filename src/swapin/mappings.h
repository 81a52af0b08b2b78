/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Finds, in a process's smaps, the mappings whose pages can be asked back from swap. */

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Every process of a database maps the same few buffers, so only the latest are remembered. */
#define SHARED_MAX 64

struct mapping {
    uint64_t start, bytes;
};

/* It lasts from one process to the next, so that memory which they share is given once. */
struct mappings {
    size_t n_shared;
    struct shared {
        uint64_t device, inode, offset, bytes;
    } shared[SHARED_MAX];
};

/* Returns false at the end of the file, which comes early if the process exits or runs another program. */
bool mappings_next(struct mappings *mappings, FILE *smaps, struct mapping *ret);
