/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The trace format, version 1: lines of printable ASCII, in words parted by one space.
 *
 *   zswapd-trace VERSION RUN PART    RUN is the recording's start, in microseconds since 1970;
 *                                    PART counts its files from 0
 *   fields KIND NAME...              the columns of each kind of line: sample, device, cgroup
 *
 * Records follow, and each is closed by a line "end":
 *
 *   config                           sample VALUE...
 *   set KEY VALUE                    device VALUE...      one for each swap device
 *   rule GLOB VALUE [KEY]            cgroup VALUE...      one for each cgroup, parents first
 *
 * A rule without a key is for writeback.
 * "-" is an unknown number, no index or empty text. Text is escaped as in base/escape.h, spaces too. A
 * histogram is SUM,BOUND:COUNT,... Readers pass over fields and keys that they do not know and take missing
 * fields for unknown, so adding one needs no new version. Names, and the numbers of enums, never change.
 */

#include <stddef.h>

#define TRACE_MAGIC "zswapd-trace"
#define TRACE_VERSION 1
#define TRACE_OLDER_SUFFIX ".1"

enum field_type {
    FIELD_UINT64,
    FIELD_INDEX,
    FIELD_BOOLEAN,
    FIELD_INT,
    FIELD_CGROUP_SUPPORT,
    FIELD_TEXT, /* an array of char */
    FIELD_PATH, /* a pointer to char */
    FIELD_HISTOGRAM,
};

struct trace_field {
    const char *name;
    enum field_type type;
    size_t offset;
    size_t size;
};

struct trace_table {
    const char *kind;
    const struct trace_field *fields;
    size_t n_fields;
};

enum {
    TABLE_SAMPLE,
    TABLE_DEVICE,
    TABLE_CGROUP,
    TABLE_COUNT,
};

extern const struct trace_table trace_tables[TABLE_COUNT];
