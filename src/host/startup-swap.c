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
#include "host/startup.h"

#define SIGNATURE "SWAPSPACE2"
#define SECTOR_BYTES 512

struct search {
    int root_fd;
    struct startup *startup;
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
static enum swap_fault find_fault(int root_fd, const char *path, uint64_t *ret_bytes) {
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
    *ret_bytes = (uint64_t)lseek(fd, 0, SEEK_END);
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
    swap->fault = find_fault(root_fd, swap->path, &swap->size_bytes);
}

static void add_swap(const struct search *search, const struct line *line, const char *source) {
    struct startup *startup = search->startup;
    struct listed_swap swap = {.size_bytes = UNKNOWN, .place = place_of(line)};
    const char *folder = "";

    for (size_t i = 0; i < ELEMENTSOF(tags); i++)
        if (startswith(source, tags[i][0])) {
            folder = tags[i][1];
            source += strlen(tags[i][0]);
        }
    source += *source == '"';
    if ((size_t)snprintf(swap.path, sizeof(swap.path), "%s%.*s", folder, (int)strcspn(source, "\"\n"),
                         source) >= sizeof(swap.path) ||
        swap.path[0] != '/' || startup->n_swaps == LISTED_SWAPS_MAX)
        return;
    resolve(search->root_fd, &swap);
    startup->swaps[startup->n_swaps++] = swap;
}

static void read_fstab_line(const struct line *line, void *context) {
    char source[PLACE_SIZE + 1], word[256] = "";
    const char *cursor = line->text;

    if (!text_word(&cursor, source, sizeof(source)) || !text_word(&cursor, word, sizeof(word)) ||
        !text_word(&cursor, word, sizeof(word)) || !streq(word, "swap"))
        return;
    if (!text_word(&cursor, word, sizeof(word)) || !strstr(word, "noauto"))
        add_swap(context, line, source);
}

static void read_unit_line(const struct line *line, void *context) {
    if (startswith(line->text, "What="))
        add_swap(context, line, line->text + strlen("What="));
}

void startup_read_swaps(int root_fd, struct startup *startup) {
    struct search search = {root_fd, startup};

    lines_read(root_fd, "etc/fstab", NULL, read_fstab_line, &search);
    lines_read(root_fd, "etc/systemd/system/swap.target.wants", ".swap", read_unit_line, &search);
}

struct word swap_unit_name(const char *path) {
    struct word out;
    char *end = out.text;

    for (const char *p = path + 1; *p && end < out.text + sizeof(out.text) - sizeof("\\x00.swap"); p++)
        if (*p == '/')
            *end++ = '-';
        else if (*p != '-' && strchr(PLAIN_CHARACTERS ":.", *p) && !(*p == '.' && p == path + 1))
            *end++ = *p;
        else
            end += sprintf(end, "\\x%02x", (unsigned char)*p);
    memcpy(end, ".swap", sizeof(".swap"));
    return out;
}

bool listed_swap_is_zram(const struct listed_swap *listed) {
    return startswith(listed->path, "/dev/") &&
           (startswith(basename(listed->path), "zram") || startswith(listed->resolved, "/dev/zram"));
}

static bool is_same_swap(const struct listed_swap *listed, const struct swap_device *device) {
    if (streq(device->path, listed->path))
        return true;
    /* The daemon's sandbox may show a file below another folder. */
    if (device->is_file)
        return listed->fault == SWAP_FAULT_UNKNOWN && streq(basename(device->path), basename(listed->path));
    /* A link that cannot be followed from here may lead to any partition. */
    return !listed->resolved[0] || streq(basename(device->path), basename(listed->resolved));
}

bool listed_swap_is_in_use(const struct listed_swap *listed, const struct swap_sample *swap) {
    for (size_t i = 0; i < swap->n_devices; i++)
        if (is_same_swap(listed, &swap->devices[i]))
            return true;
    return false;
}
