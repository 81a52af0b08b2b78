/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "host/cgroups.h"
#include "host/hierarchy.h"

/* Listings, additions and rereads that one delegated tree may cause in a sample. */
#define TREE_WORK_MAX 32

static enum cgroup_support detect_support(struct cgroups *c) {
    char controllers[512];

    /* In systemd's v1 layouts the controller may be left over on a v2 mount, where no cgroup ever gets it. */
    if (faccessat(c->host->root_fd, "sys/fs/cgroup/systemd/tasks", F_OK, 0) == 0)
        return CGROUP_V1;
    if (text_read(c->mount_fd, "cgroup.controllers", NULL, controllers, sizeof(controllers)) >= 0)
        return text_has_word(controllers, "memory") ? CGROUP_NO_WRITEBACK : CGROUP_NONE;
    if (faccessat(c->mount_fd, "memory.limit_in_bytes", F_OK, 0) == 0 ||
        faccessat(c->mount_fd, "memory", F_OK, 0) == 0)
        return CGROUP_V1;
    return CGROUP_NONE;
}

int cgroups_new(struct host *host, struct cgroups **ret) {
    struct cgroups *c = calloc(1, sizeof(*c));
    struct stat st;

    if (!c)
        return -ENOMEM;
    c->host = host;
    c->inotify_fd = -1;
    c->root = (struct node){.tree = NO_CGROUP, .watch = -1, .limit_watch = -1, .slot = -1, .unlisted = true};
    memset(c->held, -1, sizeof(c->held));

    c->can_walk = !host->root && hierarchy_find(&c->mount) == 0;
    if (!c->can_walk && asprintf(&c->mount, "%s/sys/fs/cgroup", host->root ? host->root : "") < 0) {
        free(c);
        return -ENOMEM;
    }
    c->mount_fd = open(c->mount, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (c->mount_fd >= 0 && fstat(c->mount_fd, &st) == 0) {
        c->root_uid = st.st_uid;
        c->support = detect_support(c);
    }
    c->root_writeback = text_read_number(c->mount_fd, "memory.zswap.writeback", NULL);
    *ret = c;
    return 0;
}

static void free_texts(const struct cgroup_sample *cgroup) {
    free((char *)cgroup->path);
    if (*cgroup->name)
        free((char *)cgroup->name);
}

void cgroups_free(struct cgroups *c) {
    for (size_t i = 0; i < c->n; i++) {
        cgroup_release(c, &c->nodes[i]);
        free_texts(&c->samples[i]);
    }
    closep(&c->inotify_fd);
    closep(&c->mount_fd);
    free(c->samples);
    free(c->nodes);
    free(c->by_id);
    free(c->mount);
    free(c);
}

int cgroups_open(const struct cgroups *c, const char *path, uint64_t id, int flags) {
    _cleanup_close_ int fd = openat(c->mount_fd, path[0] ? path : ".", flags | O_DIRECTORY | O_CLOEXEC);
    struct stat st;

    if (fd < 0 || (known(id) && fstat(fd, &st) < 0))
        return -errno;
    return known(id) && st.st_ino != id ? -ENOENT : TAKE_FD(fd);
}

/* The id's place in by_id, or the free one where it belongs. */
static uint32_t *bucket(const struct cgroups *c, uint64_t id) {
    size_t i = (size_t)(id * UINT64_C(0x9e3779b97f4a7c15) >> 40);

    for (;; i++) {
        uint32_t *entry = &c->by_id[i & (2 * c->capacity - 1)];

        if (*entry == 0 || c->samples[*entry - 1].id == id)
            return entry;
    }
}

static void reindex(struct cgroups *c) {
    memset(c->by_id, 0, 2 * c->capacity * sizeof(*c->by_id));
    for (size_t i = 0; i < c->n; i++)
        *bucket(c, c->samples[i].id) = (uint32_t)i + 1;
}

size_t cgroups_find(const struct cgroups *c, uint64_t id) {
    uint32_t entry = c->n > 0 ? *bucket(c, id) : 0;

    return entry == 0 || c->nodes[entry - 1].gone ? NO_CGROUP : entry - 1;
}

static int grow(struct cgroups *c) {
    size_t capacity = MAX(2 * c->capacity, 64);
    void *p;

    if (!(p = reallocarray(c->samples, capacity, sizeof(*c->samples))))
        return -ENOMEM;
    c->samples = p;
    if (!(p = reallocarray(c->nodes, capacity, sizeof(*c->nodes))))
        return -ENOMEM;
    c->nodes = p;
    if (!(p = reallocarray(c->by_id, 2 * capacity, sizeof(*c->by_id))))
        return -ENOMEM;
    c->by_id = p;
    c->capacity = capacity;
    reindex(c);
    return 0;
}

static int weight_of(size_t path_length) {
    return 1 + (int)(path_length / CGROUP_PATH_UNIT);
}

/* Takes room for a child of this parent, or with a negative weight gives it back. */
static void account(struct cgroups *c, size_t parent, int weight) {
    size_t tree = cgroup_node(c, parent)->tree;

    c->weight += (size_t)weight;
    if (tree != NO_CGROUP) {
        c->delegated_weight += (size_t)weight;
        c->nodes[tree].tree_weight += weight;
    }
}

static bool has_room(struct cgroups *c, size_t parent, size_t path_length) {
    size_t tree = cgroup_node(c, parent)->tree, weight = (size_t)weight_of(path_length);

    if (path_length >= CGROUP_PATH_MAX || c->weight + weight > CGROUPS_MAX)
        return false;
    return tree == NO_CGROUP || (c->delegated_weight + weight <= DELEGATED_MAX &&
                                 c->nodes[tree].tree_weight + weight <= DELEGATED_TREE_MAX);
}

int cgroups_add(struct cgroups *c, size_t parent, const char *name, uint64_t id, bool delegated) {
    const char *above = cgroup_path(c, parent);
    size_t length = strlen(above) + (above[0] ? 1 : 0) + strlen(name), tree = cgroup_node(c, parent)->tree;
    char *path;

    if (!has_room(c, parent, length))
        return -ENOSPC;
    if ((c->n == c->capacity && grow(c) < 0) || !(path = malloc(length + 1)))
        return -ENOMEM;
    snprintf(path, length + 1, "%s%s%s", above, above[0] ? "/" : "", name);
    account(c, parent, weight_of(length));

    size_t index = c->n++;
    cgroup_sample_clear(&c->samples[index]);
    c->samples[index].id = id;
    c->samples[index].path = path;
    c->samples[index].parent = parent;
    c->nodes[index] = (struct node){
        .tree = tree == NO_CGROUP && delegated ? index : tree,
        .watch = -1,
        .limit_watch = -1,
        .slot = -1,
        .unlisted = true,
    };
    *bucket(c, id) = (uint32_t)index + 1;
    cgroup_note_container(c, index);
    return (int)index;
}

void cgroups_drop(struct cgroups *c, size_t index) {
    c->nodes[index].gone = c->has_gone = true;
}

static void forget(struct cgroups *c, size_t index) {
    struct cgroup_sample *cgroup = &c->samples[index];
    struct node *node = &c->nodes[index], *parent = cgroup_node(c, cgroup->parent);

    /* Its counters stay in its parent's for good. */
    parent->children_activity -= node->activity;
    parent->unexplained += node->activity;
    account(c, cgroup->parent, -weight_of(strlen(cgroup->path)));
    cgroup_release(c, node);
    cgroup_unwatch(c, node);
    free_texts(cgroup);
}

void cgroups_compact(struct cgroups *c) {
    uint32_t *moved = c->by_id; /* borrowed, as it has to be made afresh anyway */
    size_t n = 0, n_shown = 0;

    if (!TAKE(c->has_gone, false))
        return;
    for (size_t i = 0; i < c->n; i++) {
        c->nodes[i].gone |= cgroup_node(c, c->samples[i].parent)->gone;
        if (c->nodes[i].gone)
            forget(c, i);
    }
    for (size_t i = 0; i < c->n; i++) {
        if (c->nodes[i].gone)
            continue;
        moved[i] = (uint32_t)n;
        c->samples[n] = c->samples[i];
        c->nodes[n] = c->nodes[i];
        if (c->samples[n].parent != NO_CGROUP)
            c->samples[n].parent = moved[c->samples[n].parent];
        if (c->nodes[n].tree != NO_CGROUP)
            c->nodes[n].tree = moved[c->nodes[n].tree];
        n_shown += i < c->n_shown;
        n++;
    }
    c->n = n;
    c->n_shown = n_shown;
    reindex(c);
}

bool cgroups_charge(struct cgroups *c, size_t index) {
    size_t tree = cgroup_node(c, index)->tree;

    if (tree == NO_CGROUP || !known(c->deadline_usec) || !c->started)
        return true;
    if (c->nodes[tree].tree_work >= TREE_WORK_MAX) {
        c->behind = true;
        return false;
    }
    c->nodes[tree].tree_work++;
    return true;
}
