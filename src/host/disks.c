/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Block device statistics, from each device's own file: /proc/diskstats may list hundreds of others. */

#include <fcntl.h>
#include <limits.h>

#include "host/directory.h"
#include "host/internal.h"

#define SECTOR_BYTES 512 /* whatever the device's own sector size */
#define DIGITS "0123456789"

enum {
    READS = 0,
    READ_SECTORS = 2,
    READ_MSEC = 3,
    WRITES = 4,
    WRITE_SECTORS = 6,
    WRITE_MSEC = 7,
    BUSY_MSEC = 9,
};

static bool read_fields(struct disk *disk, uint64_t ret[DISK_FIELDS]) {
    char text[512];
    const char *cursor = text;

    if (disk->fd < 0 || text_read(-1, "", &disk->fd, text, sizeof(text)) < 0)
        return false;
    for (size_t i = 0; i < DISK_FIELDS; i++)
        if (!known(ret[i] = text_number(&cursor)))
            return false;
    return true;
}

static void set_add(struct host *host, struct disk_set *set, const char *name) {
    char path[DISK_NAME_SIZE + 32];

    for (struct disk *disk = set->disks; disk < set->disks + set->n_disks; disk++)
        if (disk->fd >= 0 && streq(disk->name, name)) {
            disk->present = true;
            return;
        }
    if (set->n_disks == DISKS_MAX || strlen(name) >= DISK_NAME_SIZE)
        return;

    struct disk *disk = &set->disks[set->n_disks];
    *disk = (struct disk){.present = true};
    memcpy(disk->name, name, strlen(name));
    snprintf(path, sizeof(path), "sys/class/block/%s/stat", disk->name);
    disk->fd = openat(host->root_fd, path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (disk->fd < 0)
        return;
    set->n_disks++;

    /* A device that joins later counts from now. */
    if (set->started && !read_fields(disk, disk->fields))
        text_close(&disk->fd, 1);
}

/* For example, nvme0c1n2 is a path to the disk nvme0n2, and so to its partition nvme0n2p3. */
static bool is_path_to(const char *path, const char *name) {
    size_t subsystem = strlen("nvme") + strspn(name + strlen("nvme"), DIGITS);

    if (name[subsystem] != 'n' || strncmp(path, name, subsystem) != 0 || path[subsystem] != 'c')
        return false;

    const char *namespace = path + subsystem + 1 + strspn(path + subsystem + 1, DIGITS);
    const char *rest = startswith(name + subsystem, namespace);
    return *namespace && rest && (*rest == '\0' || *rest == 'p');
}

/* With native multipath, only an NVMe disk's hidden paths count its I/O on every kernel. */
static void set_add_counting(struct host *host, struct disk_set *set, const char *name) {
    _cleanup_close_ int fd = startswith(name, "nvme")
                                 ? openat(host->root_fd, "sys/block", O_RDONLY | O_DIRECTORY | O_CLOEXEC)
                                 : -1;
    struct directory directory = {.fd = fd};
    bool has_paths = false;

    for (const struct dirent64 *entry; fd >= 0 && (entry = directory_next(&directory));)
        if (is_path_to(entry->d_name, name)) {
            set_add(host, set, entry->d_name);
            has_paths = true;
        }
    if (!has_paths)
        set_add(host, set, name);
}

/* Drops the devices that were not added again since the last call. */
static void set_prune(struct disk_set *set) {
    size_t n = 0;

    for (struct disk *disk = set->disks; disk < set->disks + set->n_disks; disk++)
        if (TAKE(disk->present, false))
            set->disks[n++] = *disk;
        else
            closep(&disk->fd);
    set->n_disks = n;
}

static void set_sample(struct disk_set *set, struct disk_sample *ret) {
    const uint64_t *totals = set->totals;
    uint64_t fields[DISK_FIELDS];

    for (struct disk *disk = set->disks; disk < set->disks + set->n_disks; disk++) {
        if (!read_fields(disk, fields))
            continue;
        /* The times wrap at 32 bits, and on a 32-bit kernel the rest do too. */
        for (size_t i = 0; i < DISK_FIELDS; i++) {
            uint64_t step = fields[i] - disk->fields[i];

            set->totals[i] += fields[i] >= disk->fields[i]  ? step
                              : (uint32_t)step <= INT32_MAX ? (uint32_t)step
                                                            : 0;
            disk->fields[i] = fields[i];
        }
        set->started = true;
    }
    if (set->started && set->n_disks > 0)
        *ret = (struct disk_sample){
            .reads = totals[READS],
            .read_bytes = totals[READ_SECTORS] * SECTOR_BYTES,
            .read_usec = totals[READ_MSEC] * USEC_PER_MSEC,
            .writes = totals[WRITES],
            .write_bytes = totals[WRITE_SECTORS] * SECTOR_BYTES,
            .write_usec = totals[WRITE_MSEC] * USEC_PER_MSEC,
            .busy_usec = totals[BUSY_MSEC] * USEC_PER_MSEC,
        };
}

/* Loop, zram, RAID and mapped devices have no hardware of their own. Each path to an NVMe disk is hidden. */
static bool is_physical(int block_fd, const char *name) {
    char path[NAME_MAX + 16];

    snprintf(path, sizeof(path), "%s/device", name);
    if (faccessat(block_fd, path, F_OK, 0) < 0)
        return false;
    snprintf(path, sizeof(path), "%s/hidden", name);
    return text_read_number(block_fd, path, NULL) != 1;
}

static void find_all_disks(struct host *host) {
    _cleanup_close_ int fd = openat(host->root_fd, "sys/block", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    struct directory directory = {.fd = fd};

    for (const struct dirent64 *entry; fd >= 0 && (entry = directory_next(&directory));)
        if (is_physical(fd, entry->d_name))
            set_add_counting(host, &host->all_disks, entry->d_name);
    set_prune(&host->all_disks);
}

static void find_swap_disks(struct host *host, const struct swap_sample *swap) {
    char name[DISK_NAME_SIZE];

    for (const struct swap_device *device = swap->devices; device < swap->devices + swap->n_devices; device++)
        if (!device->is_zram && swap_find_disk(host, device, name) == 0)
            set_add_counting(host, &host->swap_disks, name);
    set_prune(&host->swap_disks);
}

/* A partition has no queue of its own. */
static uint64_t read_rotational(struct host *host, const char *name) {
    char path[DISK_NAME_SIZE + 64];

    snprintf(path, sizeof(path), "sys/class/block/%s/partition", name);
    bool is_partition = faccessat(host->root_fd, path, F_OK, 0) == 0;
    snprintf(path, sizeof(path), "sys/class/block/%s/%squeue/rotational", name, is_partition ? "../" : "");
    return text_read_number(host->root_fd, path, NULL);
}

/* The kernel splits huge pages on their way to a swap file or to a disk that spins. */
static void survey_swap_disks(struct host *host, const struct swap_sample *swap) {
    char name[DISK_NAME_SIZE];

    host->swaps_huge_pages = false;
    host->swap_spins = swap->n_devices > 0;
    for (const struct swap_device *d = swap->devices; d < swap->devices + swap->n_devices; d++) {
        uint64_t rotational = swap_find_disk(host, d, name) == 0 ? read_rotational(host, name) : UNKNOWN;

        host->swaps_huge_pages |= !d->is_file && rotational == 0;
        host->swap_spins &= rotational == 1;
    }
}

static uint64_t hash_paths(const struct swap_sample *swap) {
    uint64_t hash = swap->n_devices;

    for (size_t i = 0; i < swap->n_devices; i++)
        for (const char *p = swap->devices[i].path; *p; p++)
            hash = hash * 1000003 + (unsigned char)*p;
    return hash;
}

void disks_sample(struct host *host, bool survey, struct sample *sample) {
    uint64_t hash = hash_paths(&sample->swap);
    bool changed = TAKE(host->swaps_hash, hash) != hash;

    if (changed)
        find_swap_disks(host, &sample->swap);
    if (changed || survey) {
        find_all_disks(host);
        survey_swap_disks(host, &sample->swap);
    }
    sample->swaps_huge_pages = host->swaps_huge_pages;
    sample->swap_spins = host->swap_spins;
    set_sample(&host->swap_disks, &sample->swap_disks);
    set_sample(&host->all_disks, &sample->all_disks);
}

void disks_close(struct host *host) {
    set_prune(&host->swap_disks);
    set_prune(&host->all_disks);
}
