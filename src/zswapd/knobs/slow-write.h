/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Two kinds of write can take long, so a thread makes them, one at a time. A lower memory.high takes effect
 * at once, but the write returns only when the excess has been reclaimed. The name of a compressor or a zpool
 * can make the kernel run modprobe, and until that is over nobody can read or write any of zswap's
 * parameters.
 */

#include "host/host.h"
#include "ledger/ledger.h"

struct slow_write;

int slow_write_new(struct host *host, struct slow_write **ret);
void slow_write_free(struct slow_write *slow);

/* Whether the write that the record intends can block, and so needs the thread. */
bool is_slow_write(const struct record *record);

/* Gives -EINPROGRESS if the write has not ended after a moment, and -ESTALE if an earlier one has not. */
int slow_write_start(struct slow_write *slow, const struct record *record);

/* The result of the latest write, or -EINPROGRESS if it has not ended after this long. */
int slow_write_result(struct slow_write *slow, uint64_t timeout_usec);

/* Whether the record's write is still under way. */
bool slow_write_has(struct slow_write *slow, const struct record *record);
