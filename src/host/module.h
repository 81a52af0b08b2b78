/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The client of the zswapmon kernel module, which may come and go at any time. No call waits, loads the
 * module or keeps it loaded. It talks to the running kernel, so it is of no use with a captured root.
 */

#include "base/macro.h"
#include "host/sample.h"

struct module_client;

/* Succeeds with or without the module. */
int module_client_new(struct module_client **ret);
void module_client_free(struct module_client *client);
DEFINE_CLEANUP(struct module_client *, module_client_free)

/*
 * -ENOENT if the module is not loaded (which costs one stat()), -EPERM without CAP_NET_ADMIN,
 * -EPROTONOSUPPORT if it speaks another version of the protocol. Counters restart when it is reloaded.
 */
int module_read(struct module_client *client, struct module_sample *ret);

/* The machine's, then each cgroup's. Fails like module_read(); an older module gives -EOPNOTSUPP. */
typedef void ages_visitor_t(const struct ages_sample *ages, void *context);
int module_read_ages(struct module_client *client, ages_visitor_t *visit, void *context);

/* Fetches every cgroup's counters for module_fill_cgroup(). Fails like module_read(). */
int module_read_cgroups(struct module_client *client);

/*
 * By cgroup->id, sets rejected_pages, and disk_in_pages if that is UNKNOWN; both include descendants.
 * Leaves them alone if the last module_read_cgroups() failed or the module had no room for the cgroup.
 */
void module_fill_cgroup(const struct module_client *client, struct cgroup_sample *cgroup);

struct module_watch;

enum {
    MODULE_LOADED = 1 << 0,
    MODULE_UNLOADED = 1 << 1, /* with MODULE_LOADED if it was reloaded: see module_watch_loaded() */
    MODULE_POOL_FULL = 1 << 2,
    MODULE_POOL_ACCEPTING = 1 << 3,
    MODULE_EVENTS_LOST = 1 << 4, /* the socket overflowed, so the pool may have closed or opened */
};

/* Succeeds with or without the module. One that is loaded already gives no MODULE_LOADED. */
int module_watch_new(struct module_watch **ret);
void module_watch_free(struct module_watch *watch);
DEFINE_CLEANUP(struct module_watch *, module_watch_free)

/* Stays the same for the life of the watch. Poll it for EPOLLIN; on any event, EPOLLERR too, read. */
int module_watch_fd(const struct module_watch *watch);

/* Returns the MODULE_* bits for what happened since the last call, which may be none. */
int module_watch_read(struct module_watch *watch);

/* As of the last module_watch_read(). */
bool module_watch_loaded(const struct module_watch *watch);
