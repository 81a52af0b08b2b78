/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Reads the config files in a thread, since the disk under /etc may be slow or stuck. */

#include "config/config.h"
#include "host/facts.h"

struct loaded {
    bool facts_only, with_startup;
    struct config *config; /* the taker's to free; NULL if it was refused */
    struct config_error error;
    struct facts facts; /* which come from /etc too */
    uint64_t ticket;    /* it answers every request up to this one */
};

struct loader;

/* The arguments are borrowed; root and path are config_load()'s. */
int loader_new(const char *root, int root_fd, const char *path, struct loader **ret);
void loader_free(struct loader *loader);

/* Loads in the caller's thread. */
void loader_load(const struct loader *loader, struct loaded *ret);

int loader_request(struct loader *loader, uint64_t *ret_ticket);
void loader_request_facts(struct loader *loader, bool with_startup);

/* The descriptor becomes readable when there is a result to take. */
int loader_fd(const struct loader *loader);
bool loader_take(struct loader *loader, struct loaded *ret);
