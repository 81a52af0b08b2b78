/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gives the cgroups of containers their names. */

#include "host/cgroups.h"

/* A runtime may write its files a moment after it has made the cgroup. */
#define NAME_TRIES 5

/* A container that has run this long is worth a series of metrics. */
#define LASTING_USEC (2 * USEC_PER_MINUTE)

void cgroup_note_container(struct cgroups *c, size_t index) {
    struct node *node = &c->nodes[index];
    size_t parent = c->samples[index].parent;
    struct container container;

    node->lasting_usec = cgroup_node(c, parent)->lasting_usec;
    if (!container_of_path(c->samples[index].path, &container))
        return;
    node->name_tries = NAME_TRIES;
    /* The kubelet writes a pod's name only when its first container starts, which may wait for a volume. */
    if (container.engine == ENGINE_POD_MEMBER && parent != NO_CGROUP && !*c->samples[parent].name)
        c->nodes[parent].name_tries = container_of_path(c->samples[parent].path, &container) ? NAME_TRIES : 0;
    node->lasting_usec = c->started ? c->now_usec + LASTING_USEC : 0;
}

unsigned host_list_unnamed(struct host *host, struct container ret[NAMES_AT_ONCE]) {
    const struct cgroups *c = host->cgroups;
    unsigned n = 0;

    for (size_t i = 0; i < c->n_shown && n < NAMES_AT_ONCE; i++)
        if (c->nodes[i].name_tries > 0 && container_of_path(c->samples[i].path, &ret[n]))
            ret[n++].cgroup_id = c->samples[i].id;
    return n;
}

void host_set_names(struct host *host, const struct container *containers, unsigned n, bool last_try) {
    struct cgroups *c = host->cgroups;

    for (const struct container *container = containers; container < containers + n; container++) {
        size_t i = cgroups_find(c, container->cgroup_id);

        if (i == NO_CGROUP || c->nodes[i].name_tries == 0)
            continue;
        c->nodes[i].name_tries = container->found || last_try ? 0 : c->nodes[i].name_tries - 1;

        bool is_waiting = container->engine == ENGINE_POD && !c->samples[i].has_children;
        if (c->nodes[i].name_tries == 0 && (container->found || last_try || !is_waiting))
            c->samples[i].name = strdup(container->name) ?: "";
    }
}

void cgroups_name_all(struct cgroups *c) {
    struct container containers[NAMES_AT_ONCE];

    for (unsigned n; (n = host_list_unnamed(c->host, containers)) > 0;) {
        containers_find_names(c->host->root_fd, containers, n);
        host_set_names(c->host, containers, n, true);
    }
}
