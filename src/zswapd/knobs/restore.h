/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Puts back what an undo log names, and logs it. An entry is dropped unless its write failed. */

#include "host/host.h"
#include "zswapd/knobs/undo.h"

int restore_parameter(struct host *host, struct undo *undo, enum knob knob);
int restore_cap(struct host *host, struct undo *undo, struct undo_cap *entry);
int restore_caps(struct host *host, struct undo *undo);

enum restore {
    RESTORE_ALL,
    /*
     * For a restart. The kernel empties a pool that is over its limit even for a moment, and a cgroup that is
     * without its memory.zswap.max for a moment can be killed. These stay in the log, for the next run.
     */
    RESTORE_BUT_POOL,
};

int restore_all(struct host *host, struct undo *undo, enum restore what);

/*
 * Loads the log that an earlier run left in undo->dir_fd, and restores it. A file that cannot be used in full
 * is set aside, and makes this fail.
 */
int restore_leftovers(struct host *host, struct undo *undo, enum restore what);
