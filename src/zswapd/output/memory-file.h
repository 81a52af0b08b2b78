/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Keeps what the policy has learned in /var/lib/zswapd/learned. Its records are these, with times in seconds
 * since 1970:
 *
 *     disk KEY NSEC
 *     pool KEY NSEC
 *     unit KEY NOTED WAKINGS WOKE WORTH-MSEC LOST-MSEC USED-RESTORES HALVINGS
 *
 * HALVINGS is 1 less the unit's credit. No fault of the file stops the daemon, and each is logged once.
 */

#include "policy/measure/memory.h"

struct memory_file;

/* Reads the file into memory. */
int memory_file_new(int root_fd, struct memory *memory, struct memory_file **ret);

/* Has a thread write the file, if something has changed and the last write is long enough ago. */
void memory_file_update(struct memory_file *file, const struct memory *memory, uint64_t time_usec);

/* Writes the file a last time, unless memory is NULL, and waits a moment for that. */
void memory_file_free(struct memory_file *file, const struct memory *memory);
