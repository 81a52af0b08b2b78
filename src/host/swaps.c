/* SPDX-License-Identifier: GPL-2.0-or-later */
/* /proc/swaps, and the block device under each of its lines. */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>

#include "base/file.h"
#include "host/directory.h"
#include "host/internal.h"

/* "/dev/vdb   partition   1048572   0   -2" */
static bool parse_line(const char *p, struct swap_device *device) {
    char type[16];

    if (!text_word(&p, device->path, sizeof(device->path)) || !text_word(&p, type, sizeof(type)))
        return false;
    device->is_file = streq(type, "file");
    device->is_zram = !device->is_file && startswith(basename(device->path), "zram");
    device->size_bytes = known_product(text_number(&p), KIB);
    device->used_bytes = known_product(text_number(&p), KIB);
    if (!known(device->size_bytes) || !known(device->used_bytes))
        return false;
    device->priority = (int)strtol(p, NULL, 10);
    return true;
}

void swaps_sample(struct host *host, struct sample *sample) {
    struct swap_sample *swap = &sample->swap;
    uint64_t total_bytes = 0, used_bytes = 0;

    if (text_read_list(host->root_fd, "proc/swaps", &host->held[HELD_SWAPS], host->text, sizeof(host->text)) <
        0)
        return;

    swap->zram_bytes = 0;
    for (const char *line = text_next_line(host->text); *line && swap->n_devices < SWAP_DEVICES_MAX;
         line = text_next_line(line)) {
        struct swap_device *device = &swap->devices[swap->n_devices];

        if (!parse_line(line, device))
            continue;
        swap->n_devices++;
        total_bytes = known_sum(total_bytes, device->size_bytes);
        used_bytes = known_sum(used_bytes, device->used_bytes);
        if (device->is_zram)
            swap->zram_bytes = known_sum(swap->zram_bytes, device->size_bytes);
    }
    if (!known(swap->total_bytes)) {
        swap->total_bytes = total_bytes;
        swap->used_bytes = used_bytes;
    }
}

static int copy_name(const char *name, char ret[DISK_NAME_SIZE]) {
    size_t length = strlen(name);

    if (length >= DISK_NAME_SIZE)
        return -ENAMETOOLONG;
    memcpy(ret, name, length + 1);
    return 0;
}

static int find_mapped_disk(struct host *host, const char *mapping, char ret[DISK_NAME_SIZE]) {
    _cleanup_close_ int fd = openat(host->root_fd, "sys/block", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    struct directory directory = {.fd = fd};
    char path[NAME_MAX + 16], name[NAME_MAX];

    for (const struct dirent64 *entry; fd >= 0 && (entry = directory_next(&directory));) {
        snprintf(path, sizeof(path), "%s/dm/name", entry->d_name);
        (void)text_read(fd, path, NULL, name, sizeof(name));
        name[strcspn(name, "\n")] = '\0';
        if (streq(name, mapping))
            return copy_name(entry->d_name, ret);
    }
    return -ENODEV;
}

/* By name, since a sandboxed daemon has no /dev to look in. */
static int find_by_node(struct host *host, const char *node, char ret[DISK_NAME_SIZE]) {
    const char *name = startswith(node, "/dev/"), *mapping = startswith(node, "/dev/mapper/");
    char plain[DISK_NAME_SIZE];

    if (mapping)
        return find_mapped_disk(host, mapping, ret);

    /* A node that was opened before /dev was moved into place shows without its folder. */
    int r = copy_name(name ? name : basename(node), plain);
    if (r < 0)
        return r;
    for (char *slash; (slash = strchr(plain, '/'));)
        *slash = '!';
    return copy_name(plain, ret);
}

static int find_by_number(struct host *host, const char *number, char ret[DISK_NAME_SIZE]) {
    char path[64], target[PATH_MAX];

    snprintf(path, sizeof(path), "sys/dev/block/%s", number);
    ssize_t n = readlinkat(host->root_fd, path, target, sizeof(target) - 1);
    if (n < 0)
        return -errno;
    target[n] = '\0';
    return copy_name(basename(target), ret);
}

/* "36 35 98:0 / /mnt rw shared:1 - ext4 /dev/vda1 rw". Only a mount point longer than *length counts. */
static void match_mount(struct host *host, const char *line, const char *file, size_t *length,
                        char name[DISK_NAME_SIZE]) {
    char number[24], word[PATH_MAX];
    const char *p = line;

    (void)text_number(&p);
    (void)text_number(&p);
    if (!text_word(&p, number, sizeof(number)) || !text_word(&p, word, sizeof(word)) ||
        !text_word(&p, word, sizeof(word)))
        return;

    const char *rest = startswith(file, word);
    size_t n = strlen(word);
    if (!rest || (n > 1 && *rest != '/') || n < *length)
        return;

    /* A tmpfs holds no swap file, but the daemon's sandbox hides folders with one. */
    if (!(p = strstr(p, " - ")) || startswith(p, " - tmpfs "))
        return;
    *length = n;

    /* btrfs has a device number of its own, so there the mount's source has to do. NFS has no disk. */
    if (find_by_number(host, number, name) < 0 &&
        !((p = strchr(p + 3, ' ')) && text_word(&p, word, sizeof(word)) && startswith(word, "/dev/") &&
          find_by_node(host, word, name) == 0))
        name[0] = '\0';
}

/* From the mount table: the file itself may be hidden from the daemon, or on a disk that does not answer. */
static int find_under_file(struct host *host, const char *file, char ret[DISK_NAME_SIZE]) {
    _cleanup_fclose_ FILE *mounts = fopen_at(host->root_fd, "proc/self/mountinfo");
    _cleanup_free_ char *line = NULL;
    size_t size = 0, length = 0;

    if (!mounts)
        return -ENODEV;
    while (getline(&line, &size, mounts) > 0)
        match_mount(host, line, file, &length, ret);
    return length > 0 && ret[0] ? 0 : -ENODEV;
}

int swap_find_disk(struct host *host, const struct swap_device *device, char ret[DISK_NAME_SIZE]) {
    return device->is_file ? find_under_file(host, device->path, ret) : find_by_node(host, device->path, ret);
}
