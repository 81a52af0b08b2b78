/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Names for the cgroups of containers: "docker:NAME", "podman:NAME", "k8s:NAMESPACE:POD" and
 * "k8s:NAMESPACE:POD:CONTAINER". They come from the runtimes' files, and never from a socket.
 */

#include <stdbool.h>
#include <stdint.h>

#define CONTAINER_NAME_SIZE 256

enum engine {
    ENGINE_DOCKER,
    ENGINE_PODMAN,
    ENGINE_POD,
    ENGINE_POD_MEMBER,
};

struct container {
    uint64_t cgroup_id;
    enum engine engine;
    char id[65];
    char name[CONTAINER_NAME_SIZE]; /* until it is found, the start of the id stands in */
    bool found;
};

/* Whether the path is that of a container or a pod. Reads nothing. */
bool container_of_path(const char *path, struct container *ret);

/* Reads the disk below root_fd, so it may block. */
void containers_find_names(int root_fd, struct container *containers, unsigned n);
