/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The daemon's ledger, with the watches and open files of the knobs that it owns. */

#include "zswapd/knobs/guarded.h"
#include "zswapd/knobs/slow-write.h"

struct claims {
    struct host *host; /* borrowed */
    int dir_fd;        /* of the undo log; borrowed */
    struct ledger ledger;
    struct guarded guarded;
    struct slow_write *slow;
    int inotify_fd; /* readable when a watched file was written; -1 if the kernel gave us none */

    enum knob loading;          /* the parameter whose slow write is still to be settled, or KNOB_COUNT */
    bool kept[PARAMETER_COUNT]; /* by the config, so that a change is no news */
    uint64_t huge_pages_stamp;  /* 0 until it is read; there, writing the same value is a choice too */
    uint64_t outside_changes;
};

int claims_init(struct claims *claims, struct host *host, const struct keeper *keeper, int dir_fd);
void claims_done(struct claims *claims);

/* Saves the undo log, if it is behind. */
int claims_save(struct claims *claims);

/* Whether the kernel is loading a module for a slow write, so that touching this knob would block. */
bool claims_is_locked(const struct claims *claims, enum knob knob);

/* A knob whose file cannot tell yet gives the record's value. */
int claims_read(struct claims *claims, const struct record *record, char ret[KNOB_VALUE_SIZE]);

/*
 * Call this when a record has changed. It watches a cgroup's knob for as long as zswapd owns it, and has the
 * next sample read the cgroup. It gives -ENOBUFS if the knob's file has no watch.
 */
int claims_follow(struct claims *claims, struct record *record, uint64_t time_usec);

/* Turns writeback on. For a guarded cgroup that takes no memory. Gives -ESTALE if the 0 is not zswapd's. */
int claims_release(struct claims *claims, struct record *record);
void claims_release_all(struct claims *claims);

/* Puts any knob back, if zswapd owns it. */
void claims_restore(struct claims *claims, struct record *record);
