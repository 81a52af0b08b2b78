/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Reads and writes the file behind any record. A cgroup that is gone gives -ENOENT. */

#include "host/host.h"
#include "ledger/ledger.h"

int knob_file_read(struct host *host, const struct record *record, char ret[KNOB_VALUE_SIZE]);

/* A 1 for writeback also reaches the children that have copied the 0. */
int knob_file_write(struct host *host, const struct record *record, const char *value);

struct knob_title {
    char text[560];
};

/* Names the knob for the log, as in "memory.high for db.service". */
struct knob_title knob_title(const struct record *record);
