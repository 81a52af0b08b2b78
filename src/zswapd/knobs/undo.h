/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The undo log: what has to be put back. An entry reaches /run before its knob is written. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/knob.h"

#define UNDO_FILE "undo"
#define RESERVE_FILE "reserve"

/* The most cgroups that zswapd has writeback off in, in any mode. */
#define UNDO_CGROUPS_MAX 1024

/*
 * The daemon can die on either side of a write, so the knob is still its own if it holds previous or written.
 * Any other value is someone else's, and stays.
 */
struct undo_parameter {
    bool changed;
    char original[KNOB_VALUE_SIZE];
    char previous[KNOB_VALUE_SIZE];
    char written[KNOB_VALUE_SIZE];
};

/* Its writeback was 1 and is 0. */
struct undo_cgroup {
    uint64_t id;
    uint64_t newest_child_id; /* children with a higher id have copied the 0; UNKNOWN where none do */
    char *path;
};

#define UNDO_CAPS_MAX 2048

/* As struct undo_parameter. UNKNOWN is "max". */
struct undo_cap {
    uint64_t id;
    enum cap cap;
    uint64_t original, previous, written;
    char *path;
    bool listed; /* in the last sample; not saved */
};

struct undo {
    int dir_fd; /* borrowed */
    bool dirty; /* the file is behind */
    struct undo_parameter parameters[PARAMETER_COUNT];
    size_t n_cgroups;
    struct undo_cgroup *cgroups;
    size_t n_caps;
    struct undo_cap *caps; /* by id, then by cap */
};

void undo_done(struct undo *undo);

/* Sets room aside, since the changes that keep a job alive must still be logged when /run has filled. */
void undo_reserve(const struct undo *undo);

/* These two save the log, and change nothing if that fails. */
int undo_add_parameter(struct undo *undo, enum knob knob, const char *from, const char *to);
int undo_add_cgroup(struct undo *undo, uint64_t id, uint64_t newest_child_id, const char *path);

/* These need no memory, and leave the file to undo_flush(). */
void undo_settle_parameter(struct undo *undo, enum knob knob, const char *value); /* what a write led to */
void undo_drop_parameter(struct undo *undo, enum knob knob);
void undo_drop_cgroup(struct undo *undo, uint64_t id);

const struct undo_cgroup *undo_find_cgroup(const struct undo *undo, uint64_t id);

/* A plan may set many caps, so this leaves the file to undo_flush(). That must come before the write. */
int undo_add_cap(struct undo *undo, uint64_t id, enum cap cap, const char *path, uint64_t from, uint64_t to);
void undo_settle_cap(struct undo *undo, struct undo_cap *entry,
                     uint64_t bytes); /* drops it at its original */
struct undo_cap *undo_find_cap(const struct undo *undo, uint64_t id, enum cap cap);

/* Brings the file up to date. An empty log has no file. */
int undo_flush(struct undo *undo);

/* Fails like record_file_load(). */
int undo_load(struct undo *undo);
