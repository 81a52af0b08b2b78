/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The daemon without its event loop, on a fake tree. A test calls tick() where time would pass. */

#include "tree.h"
#include "zswapd/daemon.h"
#include "zswapd/loop/run-dir.h"

#define PARAMETERS "sys/module/zswap/parameters/"

struct rig {
    struct tree *tree;
    struct runtime runtime;
    struct keeper keeper;
    struct daemon daemon;
    char log[32768];
};

extern struct rig rig;

/* For a suite's .init and .fini. */
void rig_init(void);
void rig_done(void);

void rig_start(const char *config);
void rig_reload(const char *config);
int rig_stop(void);
void rig_crash(void); /* along with the keeper */

/* What "zswapd --restore" does. */
int rig_restore(void);

struct ledger *rig_ledger(void);
const char *rig_parameter(const char *name);
const char *rig_writeback(const char *cgroup);
bool rig_has_file(const char *path);
size_t rig_logged(const char *text); /* how often */
