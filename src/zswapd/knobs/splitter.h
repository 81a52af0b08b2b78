/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Splits the huge pages that programs hold already. The kernel goes through all of RAM for that. */

#include "host/host.h"

struct splitter;

int splitter_new(struct host *host, struct splitter **ret);
void splitter_free(struct splitter *splitter);

/* Returns at once. The outcome goes to the log. */
void splitter_start(struct splitter *splitter);
