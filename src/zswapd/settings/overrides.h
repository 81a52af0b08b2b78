/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What "zswapctl set" and its like lay over the files. They outlast a restart, not a reboot. */

#include "report/snapshot.h"

#define OVERRIDES_FILE "overrides"
#define OVERRIDES_MAX 256

/* The list has the oldest first, so that the latest rule wins. It owns the strings. */
struct overrides {
    size_t n;
    struct override *items;
};

void overrides_done(struct overrides *overrides);

/* The new override replaces any for the same key and glob. */
int overrides_put(struct overrides *overrides, const struct override *override);
void overrides_remove_at(struct overrides *overrides, size_t index);

/* With a glob, a key of NULL stands for every key. Returns false if nothing was removed. */
bool overrides_remove(struct overrides *overrides, const char *key, const char *cgroup);

/* Gives the time at which the next override expires, or UNKNOWN if none does. */
uint64_t overrides_next_expiry(const struct overrides *overrides);

int override_apply(const struct override *override, struct config *config, struct config_error *error);

int overrides_save(const struct overrides *overrides, int dir_fd);
int overrides_load(struct overrides *overrides, int dir_fd); /* fails like record_file_load() */
