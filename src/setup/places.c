/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the file systems on which a swap file works, and will work at every boot. */

#include <errno.h>
#include <fcntl.h>
#include <linux/btrfs.h>
#include <linux/magic.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/vfs.h>

#include "base/file.h"
#include "host/text.h"
#include "setup/site.h"

#define ZFS_SUPER_MAGIC 0x2fc12fc1

struct search {
    struct site *site;
    uint64_t devices[PLACES_MAX]; /* of the places, so that none counts twice */
};

struct word place_file_path(const struct swap_place *place, size_t index) {
    struct word out;

    snprintf(out.text, sizeof(out.text), "%s/file%zu", place->folder, index + 1);
    return out;
}

/* btrfs gives each subvolume a device number of its own, so there the file system's id takes its place. */
static bool can_hold_swap(int fd, const struct statfs *fs, uint64_t *device) {
    struct btrfs_ioctl_fs_info_args info = {0};
    uint32_t type = (uint32_t)fs->f_type;

    if (fs->f_flags & ST_RDONLY)
        return false;
    if (type != BTRFS_SUPER_MAGIC)
        return type == EXT4_SUPER_MAGIC || type == XFS_SUPER_MAGIC;
    if (ioctl(fd, BTRFS_IOC_FS_INFO, &info) < 0)
        return false;
    memcpy(device, info.fsid, sizeof(*device));
    /* The kernel refuses a swap file that is spread over several devices. A snapshot may be read-only. */
    return info.num_devices == 1 && (faccessat(fd, ".", W_OK, 0) == 0 || errno != EROFS);
}

/* Whoever can write to the folder could put a file of theirs in the place of the swap file. */
static bool is_roots_alone(const struct stat *st) {
    return S_ISDIR(st->st_mode) && st->st_uid == 0 && !(st->st_mode & (S_IWGRP | S_IWOTH));
}

static void read_files(int root_fd, struct swap_place *place) {
    for (size_t i = 0; i < FILES_PER_PLACE; i++) {
        struct word path = place_file_path(place, i), unit = swap_unit_name(path.text);
        struct place_file *file = &place->files[i];
        struct stat st;

        file->state = swap_file_state(root_fd, path.text);
        if (file->state == FILE_OWN && fstatat(root_fd, path.text + 1, &st, 0) == 0)
            file->bytes = (uint64_t)st.st_size;
        file->starts_at_boot =
            faccessat(root_fd, sentence(SWAP_WANTS_DIR "%s", unit.text).text + 1, F_OK, 0) == 0;
    }
}

static void add_place(struct search *search, const char *mount) {
    _cleanup_close_ int fd = open(mount, O_RDONLY | O_DIRECTORY | O_CLOEXEC | O_NOFOLLOW);
    struct site *site = search->site;
    struct stat st, folder;
    struct statfs fs;

    if (fd < 0 || fstat(fd, &st) < 0 || fstatfs(fd, &fs) < 0 || site->n_places == PLACES_MAX)
        return;
    site->root_is_zfs |= streq(mount, "/") && (uint32_t)fs.f_type == ZFS_SUPER_MAGIC;

    uint64_t device = st.st_dev;
    if (!can_hold_swap(fd, &fs, &device) || !is_roots_alone(&st) ||
        (fstatat(fd, SWAP_FOLDER, &folder, AT_SYMLINK_NOFOLLOW) == 0 && !is_roots_alone(&folder)))
        return;
    for (size_t i = 0; i < site->n_places; i++)
        if (search->devices[i] == device)
            return;

    struct swap_place *place = &site->places[site->n_places];
    search->devices[site->n_places++] = device;
    *place = (struct swap_place){.size_bytes = fs.f_blocks * (uint64_t)fs.f_frsize,
                                 .free_bytes = fs.f_bavail * (uint64_t)fs.f_frsize};
    snprintf(place->folder, sizeof(place->folder), "%.100s/" SWAP_FOLDER, streq(mount, "/") ? "" : mount);
    read_files(site->root_fd, place);
}

/* A disk that may be missing, that comes with the network, or that a cloud wipes, would hold up the boot. */
static void read_fstab_line(const struct line *line, void *context) {
    static const char *const unfit_options[] = {"noauto", "nofail", "_netdev", "automount",
                                                "user",   "bind",   "loop"};
    static const char *const unfit_folders[] = {"/boot",  "/efi", "/tmp", "/var/tmp",
                                                "/media", "/mnt", "/run"};
    static const char *const types[] = {"ext4", "xfs", "btrfs"};
    char words[4][PLACE_SIZE * 4];
    const char *cursor = line->text, *mount = words[1];
    bool is_fit = false;

    for (size_t i = 0; i < ELEMENTSOF(words); i++)
        if (!text_word(&cursor, words[i], sizeof(words[i])))
            return;
    for (size_t i = 0; i < ELEMENTSOF(types); i++)
        is_fit |= streq(words[2], types[i]);
    for (size_t i = 0; i < ELEMENTSOF(unfit_options); i++)
        is_fit &= !strstr(words[3], unfit_options[i]);
    for (size_t i = 0; i < ELEMENTSOF(unfit_folders); i++)
        is_fit &= !startswith(mount, unfit_folders[i]);
    if (is_fit && *mount == '/' && is_plain_word(mount) && !endswith(mount, "/") &&
        strlen(mount) < PLACE_SIZE / 2)
        add_place(context, mount);
}

void site_read_places(struct site *site) {
    struct search search = {.site = site};

    add_place(&search, "/");
    add_place(&search, "/var");
    /* Where the system's disk is encrypted, another may not be, and programs' memory must not go there. */
    if (!lines_have(site->root_fd, "etc/crypttab", ""))
        lines_read(site->root_fd, "etc/fstab", NULL, read_fstab_line, &search);
}
