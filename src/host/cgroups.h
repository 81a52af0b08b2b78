/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The table of cgroups, shared by the cgroup-*.c files:
 *
 *   table   keeps the entries, parents first, within fixed limits
 *   follow  finds the cgroups that came and went
 *   read    reads one cgroup's files
 *   name    names those of containers
 *   sample  chooses which to read
 */

#include <limits.h>

#include "host/internal.h"

/* A cgroup counts once towards the limits, and once more for every so many bytes of its path. */
#define CGROUP_PATH_UNIT 256

/* Cgroups below a directory in which someone other than root can make them: in one such tree, and in all of
 * them. */
#define DELEGATED_TREE_MAX 1024
#define DELEGATED_MAX 4096

/* Leaves room for the mount point and a file name within PATH_MAX. */
#define CGROUP_PATH_MAX (PATH_MAX - 256)

/* Cgroups whose files stay open: the watched, and some that are busy. */
#define HELD_CGROUPS_MAX 48
#define HELD_BUSY_MAX 16

enum cgroup_file {
    FILE_CURRENT,
    FILE_SWAP,
    FILE_STAT,
    FILE_PRESSURE,
    FILE_WRITEBACK,
    FILE_CPU,
    FILE_COUNT,
};

/* What the sampler knows of a cgroup beyond its figures. */
struct node {
    /* Activity is a weighted sum of counters. Only its differences mean anything, and they may wrap. */
    uint64_t activity;
    uint64_t children_activity;
    uint64_t unexplained; /* activity less children_activity, when every child was last accounted for */
    uint64_t read_usec;
    uint64_t list_after_usec;
    uint64_t lasting_usec; /* until when it is fleeting */
    size_t tree;           /* the topmost cgroup, from this one up, that is not root's; or NO_CGROUP */

    /* Numbers of samples. */
    uint32_t read_serial;
    uint32_t checked_serial; /* read, or probed and found unchanged */
    uint32_t search_serial;  /* when the search among its children began */

    uint32_t step;        /* activity between its last two reads */
    uint16_t tree_weight; /* at the top of a delegated tree: what it holds */
    uint16_t tree_work;   /* and what it has cost in this sample */
    int watch;            /* inotify's, or -1 */
    int limit_watch;      /* the same, for the moment when it reaches its memory limit */
    int8_t slot;          /* in held, or -1 */
    uint8_t name_tries;   /* left, for a container that has no name yet */
    uint8_t heat;         /* reads left until it no longer counts as busy */

    bool wanted : 1;     /* by host_watch_cgroup(), for the next sample */
    bool watched : 1;    /* the same, for this one */
    bool stale : 1;      /* one of its files may have been written */
    bool unlisted : 1;   /* its children may have changed */
    bool truncated : 1;  /* some of them did not fit */
    bool listed : 1;     /* to the end, in this sample */
    bool seen : 1;       /* in that listing of its parent */
    bool gone : 1;       /* to be removed from the table */
    bool searching : 1;  /* for the child that explains its activity */
    bool unfinished : 1; /* and the budget ran out first */
    bool calm : 1;       /* the children that were not read are known to be quiet */
};

struct cgroups {
    struct host *host;
    char *mount;
    int mount_fd;
    int inotify_fd;
    enum cgroup_support support;
    bool can_walk; /* libcgroup knows the mount */
    uid_t root_uid;
    uint64_t root_writeback;

    /* A new entry goes at the end, and is shown once it has been read: the first n_shown are. */
    struct cgroup_sample *samples;
    struct node *nodes;
    struct node root;
    size_t n, n_shown, capacity;
    uint32_t *by_id; /* open addressing, twice the capacity; an index plus 1 */
    size_t weight, delegated_weight, n_watches;
    bool has_gone;
    size_t next_busy; /* whose turn it is */

    int held[HELD_CGROUPS_MAX][FILE_COUNT];
    uint64_t used_slots; /* a bit each */

    /* The sample under way. */
    uint32_t serial;
    uint64_t now_usec;
    uint64_t deadline_usec; /* UNKNOWN if it may take as long as it needs */
    bool ask_module;        /* it is loaded, and has not been asked yet */
    bool has_module;
    bool started; /* an earlier one has looked for cgroups */
    bool behind;  /* it left new cgroups for the next */
};

/* NO_CGROUP stands for the root in all of these. */
static inline struct node *cgroup_node(struct cgroups *c, size_t index) {
    return index == NO_CGROUP ? &c->root : &c->nodes[index];
}

static inline const char *cgroup_path(const struct cgroups *c, size_t index) {
    return index == NO_CGROUP ? "" : c->samples[index].path;
}

static inline bool cgroups_have_time(const struct cgroups *c) {
    return !known(c->deadline_usec) || now_usec(CLOCK_MONOTONIC) < c->deadline_usec;
}

/* cgroup-table.c */
int cgroups_new(struct host *host, struct cgroups **ret);
void cgroups_free(struct cgroups *c);
size_t cgroups_find(const struct cgroups *c, uint64_t id);
int cgroups_open(const struct cgroups *c, const char *path, uint64_t id, int flags);
/* Returns its index; -ENOSPC if it is beyond a limit. Pointers into the table do not survive it. */
int cgroups_add(struct cgroups *c, size_t parent, const char *name, uint64_t id, bool delegated);
void cgroups_drop(struct cgroups *c, size_t index);
void cgroups_compact(struct cgroups *c); /* removes what was dropped, which changes the indexes */
bool cgroups_charge(struct cgroups *c,
                    size_t index); /* false if its delegated tree has had its share of work */

/* cgroup-follow.c */
void cgroups_follow(struct cgroups *c);
void cgroup_watch_limit(struct cgroups *c, size_t index);
void cgroup_unwatch(struct cgroups *c, struct node *node);

/* cgroup-read.c */
void cgroup_read(struct cgroups *c, size_t index);
bool cgroup_probe(struct cgroups *c, size_t index); /* far cheaper: whether its size has changed */
void cgroup_release(struct cgroups *c, struct node *node);
uint64_t cgroup_activity(const struct cgroup_sample *cgroup, uint64_t page_bytes);

/* cgroup-name.c */
void cgroup_note_container(struct cgroups *c, size_t index);
void cgroups_name_all(struct cgroups *c);

/* cgroup-sample.c */
void cgroups_sample(struct cgroups *c, unsigned flags, struct sample *sample);
