/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The swap that should come up at boot, and what would keep it from doing so. */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/fs.h>
#include <linux/magic.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "host/internal.h"
#include "host/setup.h"

#define SIGNATURE "SWAPSPACE2"
#define SECTOR_BYTES 512

struct search {
    int root_fd;
    struct setup *setup;
};

static const char *const tags[][2] = {
    {"UUID=", "/dev/disk/by-uuid/"},
    {"LABEL=", "/dev/disk/by-label/"},
    {"PARTUUID=", "/dev/disk/by-partuuid/"},
    {"PARTLABEL=", "/dev/disk/by-partlabel/"},
};

static bool is_copy_on_write(int fd) {
    struct statfs fs;
    int flags = 0;

    return fstatfs(fd, &fs) == 0 && (uint32_t)fs.f_type == BTRFS_SUPER_MAGIC &&
           ioctl(fd, FS_IOC_GETFLAGS, &flags) == 0 && !(flags & FS_NOCOW_FL);
}

/* Only root can read one, and so tell more than that it is there. */
static enum swap_fault find_fault(int root_fd, const char *path) {
    char signature[sizeof(SIGNATURE)] = "";
    off_t end = sysconf(_SC_PAGESIZE);
    struct stat st;

    if (fstatat(root_fd, path + 1, &st, 0) < 0)
        return errno == ENOENT ? SWAP_FAULT_MISSING : SWAP_FAULT_UNKNOWN;
    if (S_ISREG(st.st_mode) && st.st_blocks * SECTOR_BYTES < st.st_size / 2)
        return SWAP_FAULT_HOLES;

    _cleanup_close_ int fd = S_ISREG(st.st_mode) || S_ISBLK(st.st_mode)
                                 ? openat(root_fd, path + 1, O_RDONLY | O_CLOEXEC | O_NONBLOCK)
                                 : -1;
    if (fd < 0)
        return SWAP_FAULT_UNKNOWN;
    if (S_ISREG(st.st_mode) && is_copy_on_write(fd))
        return SWAP_FAULT_COPY_ON_WRITE;
    if (pread(fd, signature, strlen(SIGNATURE), end - (off_t)strlen(SIGNATURE)) >= 0 &&
        !streq(signature, SIGNATURE))
        return SWAP_FAULT_NO_SIGNATURE;
    return SWAP_FAULT_UNKNOWN;
}

static void resolve(int root_fd, struct listed_swap *swap) {
    char target[PLACE_SIZE / 2] = "";
    bool is_device = startswith(swap->path, "/dev/");

    /* The daemon has no disks in its /dev. */
    if (is_device && faccessat(root_fd, "dev/disk", F_OK, 0) < 0 &&
        faccessat(root_fd, swap->path + 1, F_OK, 0) < 0)
        return;
    if (is_device && readlinkat(root_fd, swap->path + 1, target, sizeof(target) - 1) > 0)
        snprintf(swap->resolved, sizeof(swap->resolved), "/dev/%s", basename(target));
    else
        memcpy(swap->resolved, swap->path, sizeof(swap->resolved));
    swap->fault = find_fault(root_fd, swap->path);
}

static void add_swap(const struct search *search, const char *source) {
    struct setup *setup = search->setup;
    struct listed_swap swap = {0};
    const char *folder = "";

    for (size_t i = 0; i < ELEMENTSOF(tags); i++)
        if (startswith(source, tags[i][0])) {
            folder = tags[i][1];
            source += strlen(tags[i][0]);
        }
    source += *source == '"';
    if ((size_t)snprintf(swap.path, sizeof(swap.path), "%s%.*s", folder, (int)strcspn(source, "\"\n"),
                         source) >= sizeof(swap.path) ||
        swap.path[0] != '/' || setup->n_swaps == LISTED_SWAPS_MAX)
        return;
    resolve(search->root_fd, &swap);
    setup->swaps[setup->n_swaps++] = swap;
}

static void read_fstab_line(_unused_ const char *path, const char *line, void *context) {
    char source[PLACE_SIZE + 1], word[256] = "";
    const char *cursor = line;

    if (!text_word(&cursor, source, sizeof(source)) || !text_word(&cursor, word, sizeof(word)) ||
        !text_word(&cursor, word, sizeof(word)) || !streq(word, "swap"))
        return;
    if (!text_word(&cursor, word, sizeof(word)) || !strstr(word, "noauto"))
        add_swap(context, source);
}

static void read_unit_line(_unused_ const char *path, const char *line, void *context) {
    if (startswith(line, "What="))
        add_swap(context, line + strlen("What="));
}

void setup_read_swaps(int root_fd, struct setup *setup) {
    struct search search = {root_fd, setup};

    setup_read_lines(root_fd, "etc/fstab", NULL, read_fstab_line, &search);
    setup_read_lines(root_fd, "etc/systemd/system/swap.target.wants", ".swap", read_unit_line, &search);
}
