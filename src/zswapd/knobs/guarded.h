/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The writeback files of the guarded cgroups. The daemon and its keeper both hold them open. */

#include "ledger/ledger.h"
#include "zswapd/keeper/keeper.h"

struct guarded {
    const struct keeper *keeper;
    size_t n;
    struct {
        uint64_t id;
        struct writeback_file file;
    } items[KEPT_MAX];
};

/* Returns NULL if the cgroup is not guarded. */
const struct writeback_file *guarded_find(const struct guarded *guarded, uint64_t id);

/* Adding a cgroup twice, or removing one that is not guarded, does nothing. */
int guarded_add(struct guarded *guarded, struct host *host, const struct record *record);
void guarded_remove(struct guarded *guarded, uint64_t id);
