/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The connection to the system bus, which may be missing, late, restarted or stuck. No call waits for it. */

#include "zswapd/daemon.h"

struct bus;

int bus_new(struct daemon *daemon, struct bus **ret);
void bus_free(struct bus *bus);

/* Connects if there is no connection. */
void bus_connect(struct bus *bus);

/* Whether the daemon is connected, and is still waiting for its name. */
bool bus_starting(const struct bus *bus);

/* Answers the calls to Reload() that this load serves. */
void bus_reloaded(struct bus *bus, uint64_t ticket);
