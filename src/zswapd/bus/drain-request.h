/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Holds a client's request for a drain. It lapses unless it is repeated, so a client that dies ends it. */

#include "zswapd/daemon.h"

/* glob is raw, and "" for the whole pool. 1 if the request is new. On failure it fills error. */
int drain_request(struct daemon *daemon, const char *glob, uint64_t percent, struct config_error *error);

/* The same, but it overrules any other, and lasts while the machine goes to sleep. */
int drain_for_hibernation(struct daemon *daemon, struct config_error *error);

void drain_end(struct daemon *daemon);

/* Puts the request into the sample. */
void drain_mark(struct daemon *daemon);
