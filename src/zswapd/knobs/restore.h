/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Puts back the knobs that zswapd owns, and logs it. It goes on owning one whose write fails. */

#include "host/host.h"
#include "ledger/ledger.h"

int restore_record(struct host *host, struct ledger *ledger, struct record *record);

enum restore {
    RESTORE_ALL,
    /*
     * For a restart. The kernel empties a pool that is over its limit even for a moment, and a cgroup that is
     * without its memory.zswap.max for a moment can be killed. These stay in the log, for the next run.
     */
    RESTORE_BUT_POOL,
};

/* dir_fd is the folder of the undo log. */
int restore_all(struct host *host, struct ledger *ledger, int dir_fd, enum restore what);

/*
 * Loads the log that an earlier run has left, and restores it. A file that cannot be used in full is set
 * aside, and makes this fail.
 */
int restore_leftovers(struct host *host, struct ledger *ledger, int dir_fd, enum restore what);
