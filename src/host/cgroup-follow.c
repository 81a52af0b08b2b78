/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds cgroups as they come and go.
 *
 * libcgroup makes the first list. Its walk stats every file, some seventy to a cgroup, and the kernel makes
 * an inode for each, so it is used once, and not on a large hierarchy. From then on only a directory that has
 * changed is listed again.
 *
 * inotify says which. Each watch fires once and is set again with the next listing, so a storm of changes
 * costs one event and cannot overflow the queue. It fires too when a file that was open for writing is
 * closed, which is how a new writeback value, limit or controller shows. Watches come out of an allowance
 * that root shares with systemd, so few are taken; a directory without one is listed when it is active, and
 * now and then.
 *
 * A small cgroup can fill its limit with pool before any pressure trigger fires. So a cgroup that is below
 * its memory limit has a second watch, on the file that counts how often it has reached that limit.
 */

#include <errno.h>
#include <fcntl.h>
#include <sys/inotify.h>
#include <sys/stat.h>

#include "host/cgroups.h"
#include "host/directory.h"
#include "host/hierarchy.h"

#define WALK_MAX 128

/* No watch is set for a directory of each kind once there are this many in all. */
#define WATCHES_DELEGATED 512
#define WATCHES_LEAF 1024
#define WATCHES_PARENT 2048

/* Watches on limits may go this far beyond those on directories. */
#define WATCHES_LIMIT 512

/* A directory with many entries rests between listings, so that its cost per second is bounded. */
#define LARGE_DIRECTORY 256
#define REST_USEC_PER_ENTRY 2000

static void remove_watch(struct cgroups *c, int *watch) {
    if (*watch < 0)
        return;
    inotify_rm_watch(c->inotify_fd, TAKE_FD(*watch));
    c->n_watches--;
}

void cgroup_unwatch(struct cgroups *c, struct node *node) {
    remove_watch(c, &node->watch);
    remove_watch(c, &node->limit_watch);
}

/* Returns the watch, or -1. `file` is "" for the directory. */
static int add_watch(struct cgroups *c, size_t index, const char *file, uint32_t mask, size_t limit) {
    char path[PATH_MAX];

    if (c->inotify_fd < 0 || c->n_watches >= limit ||
        (size_t)snprintf(path, sizeof(path), "%s/%s/%s", c->mount, cgroup_path(c, index), file) >=
            sizeof(path))
        return -1;

    /* IN_MASK_CREATE: an entry whose cgroup was replaced must not share the watch of the new one. */
    int watch = inotify_add_watch(c->inotify_fd, path, mask | IN_ONESHOT | IN_MASK_CREATE);
    c->n_watches += watch >= 0;
    return watch;
}

static size_t leaf_watches(const struct node *node) {
    return node->tree != NO_CGROUP ? WATCHES_DELEGATED : WATCHES_LEAF;
}

static void set_watch(struct cgroups *c, size_t index, size_t limit) {
    struct node *node = cgroup_node(c, index);

    if (node->watch >= 0)
        return;
    node->watch = add_watch(c, index, "", IN_CREATE | IN_DELETE | IN_CLOSE_WRITE | IN_ONLYDIR, limit);
    node->stale |= node->watch >= 0; /* what was written before now gave no event */
}

/* A cgroup that stays at its limit would fire the watch a hundred times a second, so it gets none. */
void cgroup_watch_limit(struct cgroups *c, size_t index) {
    const struct cgroup_sample *cgroup = &c->samples[index];
    struct node *node = &c->nodes[index];

    if (node->limit_watch < 0 && known(cgroup->memory_max_bytes) && cgroup_fullness(cgroup) < AT_LIMIT)
        node->limit_watch =
            add_watch(c, index, "memory.events.local", IN_MODIFY, leaf_watches(node) + WATCHES_LIMIT);
}

/* A negative watch means that the queue overflowed. */
static bool has_fired(int watch, const int *watches, size_t n) {
    for (size_t i = 0; i < n && watch >= 0; i++)
        if (watches[i] == watch || watches[i] < 0)
            return true;
    return false;
}

static void take_events(struct cgroups *c, struct node *node, const int *watches, size_t n) {
    if (has_fired(node->watch, watches, n)) {
        remove_watch(c, &node->watch);
        node->unlisted = node->stale = true;
    }
    if (has_fired(node->limit_watch, watches, n)) {
        remove_watch(c, &node->limit_watch);
        node->stale = true;
    }
}

static void read_events(struct cgroups *c) {
    _Alignas(struct inotify_event) char buffer[4096];
    int watches[sizeof(buffer) / sizeof(struct inotify_event)];

    for (ssize_t length; (length = read(c->inotify_fd, buffer, sizeof(buffer))) > 0;) {
        size_t n = 0;

        for (const char *p = buffer; p < buffer + length;) {
            const struct inotify_event *event = (const void *)p;

            if (n == 0 || watches[n - 1] != event->wd)
                watches[n++] = event->wd;
            p += sizeof(*event) + event->len;
        }
        take_events(c, &c->root, watches, n);
        for (size_t i = 0; i < c->n; i++)
            take_events(c, &c->nodes[i], watches, n);
    }
}

/* The index of the child that has this id, unless it has another name: a captured tree may reuse an inode. */
static size_t find_child(struct cgroups *c, size_t parent, const char *name, uint64_t id) {
    size_t index = cgroups_find(c, id);

    if (index == NO_CGROUP ||
        (c->samples[index].parent == parent && streq(basename(c->samples[index].path), name)))
        return index;
    cgroups_drop(c, index);
    return NO_CGROUP;
}

static bool is_delegated(const struct cgroups *c, const struct stat *st) {
    return st->st_uid != c->root_uid || st->st_mode & (S_IWGRP | S_IWOTH);
}

/* path leads from dir_fd to the child. Returns its index; -ENOENT if it is gone or has no memory controller.
 */
static int add_child(struct cgroups *c, size_t parent, int dir_fd, const char *path) {
    char file[PATH_MAX];
    struct stat st;

    if ((size_t)snprintf(file, sizeof(file), "%s/memory.current", path) >= sizeof(file))
        return -ENOSPC;
    if (faccessat(dir_fd, file, F_OK, 0) < 0 || fstatat(dir_fd, path, &st, AT_SYMLINK_NOFOLLOW) < 0)
        return -errno;
    if (!S_ISDIR(st.st_mode))
        return -ENOENT;

    size_t index = find_child(c, parent, basename(path), st.st_ino);
    return index != NO_CGROUP ? (int)index
                              : cgroups_add(c, parent, basename(path), st.st_ino, is_delegated(c, &st));
}

/* Marks the children as seen, adding those that are new. Returns whether it reached the end. */
static bool list_children(struct cgroups *c, size_t index, int fd) {
    struct directory directory = {.fd = fd};
    size_t n = 0, limit = 2 * (cgroup_node(c, index)->tree == NO_CGROUP ? CGROUPS_MAX : DELEGATED_TREE_MAX);
    bool adding = true;

    for (const struct dirent64 *entry; n < limit && (entry = directory_next(&directory));) {
        if (entry->d_type != DT_DIR && entry->d_type != DT_UNKNOWN)
            continue;
        n++;

        size_t child = find_child(c, index, entry->d_name, entry->d_ino);
        if (child == NO_CGROUP && adding && !(adding = cgroups_have_time(c) && cgroups_charge(c, index)))
            cgroup_node(c, index)->unlisted = true;
        if (child == NO_CGROUP && adding) {
            int r = add_child(c, index, fd, entry->d_name);

            adding = r != -ENOSPC && r != -ENOMEM;
            cgroup_node(c, index)->truncated = !adding;
            child = r < 0 ? NO_CGROUP : (size_t)r;
        }
        if (child != NO_CGROUP)
            c->nodes[child].seen = true;
    }

    struct node *node = cgroup_node(c, index);
    node->truncated |= n == limit;
    if (n > LARGE_DIRECTORY && (!node->unlisted || node->tree != NO_CGROUP))
        node->list_after_usec = c->now_usec + n * REST_USEC_PER_ENTRY;
    return n < limit && directory.error == 0;
}

static bool may_have_children(int fd, const struct stat *st) {
    char controllers[512];

    /* Two links mean no subdirectories. */
    return st->st_nlink != 2 &&
           (text_read(fd, "cgroup.subtree_control", NULL, controllers, sizeof(controllers)) < 0 ||
            text_has_word(controllers, "memory"));
}

static void list(struct cgroups *c, size_t index) {
    struct node *node = cgroup_node(c, index);
    bool delegated = node->tree != NO_CGROUP;
    struct stat st;

    /* The watch comes first, so that no change falls between it and the listing. */
    set_watch(c, index, leaf_watches(node));
    node->unlisted = node->truncated = false;

    _cleanup_close_ int fd =
        cgroups_open(c, cgroup_path(c, index), index == NO_CGROUP ? UNKNOWN : c->samples[index].id, O_RDONLY);
    if (fd == -ENOENT && index != NO_CGROUP)
        cgroups_drop(c, index);
    if (fd < 0 || fstat(fd, &st) < 0) {
        node->unlisted = fd != -EACCES && fd != -ENOENT;
        return;
    }

    /* It was handed to a user after it was added. Added afresh, it comes under that user's limits. */
    if (!delegated && index != NO_CGROUP && is_delegated(c, &st)) {
        cgroup_node(c, c->samples[index].parent)->unlisted = c->behind = true;
        cgroups_drop(c, index);
        return;
    }

    if (st.st_nlink != 2 && !delegated)
        set_watch(c, index, WATCHES_PARENT);
    bool complete = !may_have_children(fd, &st) || list_children(c, index, fd);
    cgroup_node(c, index)->listed = complete;
}

/* The walk comes to each cgroup straight from its parent, or from a descendant of that. */
static int add_walked(const char *path, void *userdata) {
    struct cgroups *c = userdata;
    const char *slash = strrchr(path, '/');
    size_t length = slash ? (size_t)(slash - path) : 0, parent = c->n > 0 ? c->n - 1 : NO_CGROUP;

    while (strlen(cgroup_path(c, parent)) > length)
        parent = c->samples[parent].parent;
    if (strncmp(cgroup_path(c, parent), path, length) != 0)
        return 0; /* below one that has no memory controller */

    int r = c->n < WALK_MAX && cgroups_have_time(c) ? add_child(c, parent, c->mount_fd, path) : -ENOSPC;
    return r == -ENOSPC || r == -ENOMEM ? r : 0;
}

static bool walk(struct cgroups *c) {
    static const struct text_key key = {"nr_descendants", sizeof("nr_descendants") - 1, 0};
    uint64_t n_cgroups;

    (void)text_read(c->mount_fd, "cgroup.stat", NULL, c->host->text, sizeof(c->host->text));
    text_parse_keys(c->host->text, &key, 1, &n_cgroups);
    return c->can_walk && n_cgroups <= WALK_MAX && hierarchy_walk(add_walked, c) == 0;
}

static void list_if_due(struct cgroups *c, size_t index, bool all) {
    struct node *node = cgroup_node(c, index);

    if (node->gone || (!all && (!node->unlisted || c->now_usec < node->list_after_usec)))
        return;
    if (cgroups_have_time(c) && cgroups_charge(c, index))
        list(c, index);
}

void cgroups_follow(struct cgroups *c) {
    bool all = !known(c->deadline_usec);

    if (!c->started && walk(c) && all)
        return;

    /* Closing an inotify descriptor takes milliseconds, which a command that looks once should not pay. */
    if (c->inotify_fd >= 0)
        read_events(c);
    else if (!all && (c->inotify_fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) >= 0) {
        c->root.unlisted = true;
        for (size_t i = 0; i < c->n; i++)
            c->nodes[i].unlisted = true;
    }

    /* The table grows as this goes, and each entry comes after its parent's listing. */
    list_if_due(c, NO_CGROUP, all);
    for (size_t i = 0; i < c->n; i++) {
        struct node *node = &c->nodes[i], *parent = cgroup_node(c, c->samples[i].parent);

        if (parent->gone || (parent->listed && !node->seen))
            cgroups_drop(c, i);
        node->seen = node->listed = false;
        node->tree_work = 0;
        list_if_due(c, i, all);
    }
    c->root.listed = false;
    cgroups_compact(c);
}
