/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Finds the names of containers in a thread, since they are in files on a disk that may be slow or stuck. */

#include "host/host.h"

struct namer;

int namer_new(struct host *host, struct namer **ret);
void namer_free(struct namer *namer);

/* Gives the host what was found, and asks for more. Returns whether it should be called again soon. */
bool namer_advance(struct namer *namer, uint64_t time_usec);
