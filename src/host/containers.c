/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "host/containers.h"

#include <fcntl.h>
#include <json-c/json.h>
#include <limits.h>
#include <sys/stat.h>

#include "base/macro.h"
#include "base/units.h"
#include "host/directory.h"

#define HEX "0123456789abcdef"
#define ID_LENGTH 64
#define UID_LENGTH 36
#define CUT_ID_LENGTH_MIN 6 /* which tell 16 million containers apart */

/* A parsed file takes ten times its size, and the daemon's memory is locked. */
#define FILE_BYTES_MAX (2 * MIB)

static const char *const prefixes[] = {[ENGINE_DOCKER] = "docker",
                                       [ENGINE_PODMAN] = "podman",
                                       [ENGINE_POD] = "k8s",
                                       [ENGINE_POD_MEMBER] = "k8s"};

/* Podman keeps those that were started with --rm apart. */
static const char *const podman_lists[] = {
    "var/lib/containers/storage/overlay-containers/containers.json",
    "var/lib/containers/storage/overlay-containers/volatile-containers.json",
    "var/lib/containers/storage/vfs-containers/containers.json",
    "var/lib/containers/storage/vfs-containers/volatile-containers.json",
    "var/lib/containers/storage/btrfs-containers/containers.json",
    "run/containers/storage/overlay-containers/volatile-containers.json",
};

/* PREFIX, an id, and ".scope" where systemd made the cgroup. */
static bool take_id(const char *leaf, const char *prefix, struct container *c) {
    const char *id = startswith(leaf, prefix);

    if (!id || strspn(id, HEX) != ID_LENGTH || (id[ID_LENGTH] && !streq(id + ID_LENGTH, ".scope")))
        return false;
    memcpy(c->id, id, ID_LENGTH);
    return true;
}

/* "podUID", or "kubepods-burstable-podUID.slice" with underscores for the dashes. A static pod's has none. */
static bool take_uid(const char *leaf, struct container *c) {
    const char *dash = strrchr(leaf, '-'), *uid = startswith(leaf, "pod")
                                                      ?: dash ? startswith(dash, "-pod")
                                                              : NULL;
    size_t length = uid ? strspn(uid, HEX "-_") : 0;

    if (length != UID_LENGTH && length != ID_LENGTH / 2)
        return false;
    for (size_t i = 0; i < length; i++)
        c->id[i] = (char)(uid[i] == '_' ? '-' : uid[i]);
    return true;
}

bool container_of_path(const char *path, struct container *ret) {
    const char *slash = strrchr(path, '/'), *leaf = slash ? slash + 1 : path;
    struct container c = {0};

    if (strstr(path, "kubepods") && take_uid(leaf, &c))
        c.engine = ENGINE_POD;
    else if (strstr(path, "kubepods") && (take_id(leaf, "", &c) || take_id(leaf, "cri-containerd-", &c) ||
                                          take_id(leaf, "crio-", &c) || take_id(leaf, "docker-", &c)))
        c.engine = ENGINE_POD_MEMBER;
    else if (take_id(leaf, "docker-", &c) || (startswith(path, "docker/") && take_id(leaf, "", &c)))
        c.engine = ENGINE_DOCKER;
    else if (take_id(leaf, "libpod-", &c) || take_id(leaf, "libpod-payload-", &c))
        c.engine = ENGINE_PODMAN;
    else
        return false;
    snprintf(c.name, sizeof(c.name), "%s:%.12s", prefixes[c.engine], c.id);
    *ret = c;
    return true;
}

static void set_name(struct container *c, const char *name) {
    if (!name || !*name)
        return;
    snprintf(c->name, sizeof(c->name), "%s:%.240s", prefixes[c->engine], name + (*name == '/'));
    c->found = true;
}

/* The caller puts it. */
static struct json_object *read_json(int root_fd, const char *path) {
    _cleanup_close_ int fd = openat(root_fd, path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat st;

    if (fd < 0 || fstat(fd, &st) < 0 || !S_ISREG(st.st_mode) || (uint64_t)st.st_size > FILE_BYTES_MAX)
        return NULL;
    return json_object_from_fd(fd);
}

static struct json_object *member(struct json_object *object, const char *key, enum json_type type) {
    struct json_object *value = json_object_object_get(object, key);

    return json_object_is_type(value, type) ? value : NULL;
}

static void name_docker(int root_fd, struct container *c) {
    char path[128];

    snprintf(path, sizeof(path), "var/lib/docker/containers/%s/config.v2.json", c->id);

    struct json_object *config = read_json(root_fd, path);
    set_name(c, json_object_get_string(member(config, "Name", json_type_string)));
    json_object_put(config);
}

static void name_podman(int root_fd, const char *path, struct container *containers, unsigned n) {
    struct json_object *list = read_json(root_fd, path);
    size_t length = json_object_is_type(list, json_type_array) ? json_object_array_length(list) : 0;

    for (size_t i = 0; i < length; i++) {
        struct json_object *entry = json_object_array_get_idx(list, i),
                           *names = member(entry, "names", json_type_array);
        const char *id = json_object_get_string(member(entry, "id", json_type_string));

        for (struct container *c = containers; id && names && c < containers + n; c++)
            if (c->engine == ENGINE_PODMAN && streq(id, c->id))
                set_name(c, json_object_get_string(json_object_array_get_idx(names, 0)));
    }
    json_object_put(list);
}

/* The kubelet cuts the name of a link at NAME_MAX bytes, and so may leave only the start of the id. */
static const char *find_id(const char *entry, const char *id) {
    const char *dash = strrchr(entry, '-');
    size_t length = dash ? strspn(dash + 1, HEX) : 0;

    if (strlen(entry) == NAME_MAX && length >= CUT_ID_LENGTH_MIN && strncmp(dash + 1, id, length) == 0)
        return dash + 1;
    return strstr(entry, id);
}

/* The kubelet's logs are in pods/NAMESPACE_POD_UID, and linked from
 * containers/POD_NAMESPACE_CONTAINER-ID.log. */
static void name_from_log(const char *entry, struct container *c) {
    const char *id = find_id(entry, c->id);
    char copy[NAME_MAX + 1], name[NAME_MAX + 3], *rest = copy;

    if (!id || id == entry)
        return;
    snprintf(copy, sizeof(copy), "%.*s", (int)(id - entry - 1), entry);

    const char *first = strsep(&rest, "_"), *second = strsep(&rest, "_");
    if (!second || (c->engine == ENGINE_POD) != !rest)
        return;
    snprintf(name, sizeof(name), "%s:%s%s%s", rest ? second : first, rest ? first : second, rest ? ":" : "",
             rest ?: "");
    set_name(c, name);
}

static void name_kubernetes(int root_fd, enum engine engine, struct container *containers, unsigned n) {
    _cleanup_close_ int fd = openat(root_fd, engine == ENGINE_POD ? "var/log/pods" : "var/log/containers",
                                    O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    struct directory directory = {.fd = fd};

    for (const struct dirent64 *entry; fd >= 0 && (entry = directory_next(&directory));)
        for (struct container *c = containers; c < containers + n; c++)
            if (c->engine == engine)
                name_from_log(entry->d_name, c);
}

void containers_find_names(int root_fd, struct container *containers, unsigned n) {
    unsigned engines = 0;

    for (struct container *c = containers; c < containers + n; c++) {
        engines |= 1U << c->engine;
        if (c->engine == ENGINE_DOCKER)
            name_docker(root_fd, c);
    }
    for (size_t i = 0; engines >> ENGINE_PODMAN & 1 && i < ELEMENTSOF(podman_lists); i++)
        name_podman(root_fd, podman_lists[i], containers, n);
    for (enum engine engine = ENGINE_POD; engine <= ENGINE_POD_MEMBER; engine++)
        if (engines >> engine & 1)
            name_kubernetes(root_fd, engine, containers, n);
}
