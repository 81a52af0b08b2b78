/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The event loop: everything that can wake the daemon. */

#include <signal.h>

#include "zswapd/daemon.h"

/* This must match RestartKillSignal= in the unit. */
#define RESTART_SIGNAL SIGUSR1

/* The caller blocks these before it starts a thread or a process. */
void loop_signals(sigset_t *ret);

/* Runs until the daemon is told to stop. Logs its own failure. */
int loop_run(struct daemon *daemon);
