/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The way in to the kernel: takes samples and writes knobs. */

#include "base/macro.h"
#include "host/containers.h"
#include "host/sample.h"

struct host;

/* The most cgroups that are followed. Beyond it, a sample says cgroups_truncated. */
#define CGROUPS_MAX 16384

enum {
    /* Find new cgroups and read the ones that may have changed. Without it the last figures are kept. */
    SAMPLE_CGROUPS = 1 << 0,
    /* Read every cgroup, however quiet, and name the containers, however long that takes. */
    SAMPLE_ALL_CGROUPS = 1 << 1,
    /* Repeat the last reject counters. Their files cannot be held open: a quarter of a sample's cost. */
    SAMPLE_OLD_REJECTS = 1 << 2,
    /* With SAMPLE_CGROUPS: read only those that are new, or whose files were written. */
    SAMPLE_GLANCE = 1 << 3,
    /* Leave out zswap's parameters, which cannot be read while the kernel loads a module for one of them. */
    SAMPLE_NO_PARAMETERS = 1 << 4,
};

/* root is NULL for this machine, or a folder with a captured proc/ and sys/. */
int host_new(const char *root, struct host **ret);
void host_free(struct host *host);
DEFINE_CLEANUP(struct host *, host_free)

/* For a process that stays: frees what host_new() needed only once. Call it before memory is locked. */
void host_trim(void);

/* The root, for openat() with paths such as "proc/cmdline". */
int host_root_fd(const struct host *host);

/*
 * What cannot be read is UNKNOWN. ret->cgroups is valid until the next call. A cgroup with swap whose parent
 * shows it to be quiet gets a new time_usec without being read; its memory_bytes, anon_bytes and file_bytes
 * may lag.
 */
int host_sample(struct host *host, unsigned flags, struct sample *ret);

/* Whether the last sample ran out of time with new cgroups still to read, so that the next should come soon.
 */
bool host_is_behind(const struct host *host);

/*
 * Becomes readable when cgroups change. Poll it edge-triggered; a sample with SAMPLE_CGROUPS reads it. -EBADF
 * until the first such sample, and without cgroups.
 */
int host_cgroups_fd(const struct host *host);

/* One figure of a sample, or UNKNOWN. */
uint64_t host_pool_bytes(struct host *host);

/* Values are text. Booleans are read as "1" or "0". Any thread may write. */
int host_read_parameter(struct host *host, enum knob knob, char ret[KNOB_VALUE_SIZE]);
int host_write_parameter(struct host *host, enum knob knob, const char *value);

/* Changes when a shell writes to a parameter that has been read, even if it writes the same value. */
uint64_t host_parameter_stamp(struct host *host, enum knob knob);

/* Opens a cgroup's directory; "" is the root. -ENOENT if it is gone, or if its id is known and differs. */
int host_open_cgroup(struct host *host, const char *path, uint64_t id);

/* Has the next sample that looks at cgroups read this one, however quiet it is. */
void host_refresh_cgroup(struct host *host, uint64_t id);

/* For a caller that must not wait for a disk: it runs containers_find_names() on the list elsewhere. */
#define NAMES_AT_ONCE 32
unsigned host_list_unnamed(struct host *host, struct container ret[NAMES_AT_ONCE]);
void host_set_names(struct host *host, const struct container *containers, unsigned n, bool last_try);

/* Has the next sample read this cgroup, whatever the flags. Its files stay open while this is repeated. */
void host_watch_cgroup(struct host *host, uint64_t id);

/* For writeback or a cap, by the cgroup's directory. Both give -ENOENT once the cgroup is gone. */
int cgroup_read_knob(int dir_fd, enum knob knob, char ret[KNOB_VALUE_SIZE]);
int cgroup_write_knob(int dir_fd, enum knob knob, const char *value);

/* An enum reclaim_support, or UNKNOWN. It asks the kernel to reclaim nothing, which takes root. */
uint64_t host_probe_reclaim(struct host *host);

/* Read afresh: how far the cgroup and all above it are over their memory.min and memory.low. UNKNOWN with
 * none. */
uint64_t cgroup_unguaranteed_bytes(int dir_fd);

/* A descriptor that gives EPOLLPRI when memory pressure starts. Close it on EPOLLERR. */
int host_open_pressure_trigger(struct host *host);
