/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Makes a swap file and its unit. The file has no name until it is whole, so a failure or a power cut leaves
 * either nothing or a file that works. swap.target only wants the unit, so the machine boots even if it
 * fails.
 */

#include <errno.h>
#include <fcntl.h>
#include <linux/btrfs.h>
#include <linux/fs.h>
#include <linux/magic.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "setup/site.h"
#include "zswapctl/setup/take.h"

static bool is_btrfs(int fd) {
    struct statfs fs;

    return fstatfs(fd, &fs) == 0 && (uint32_t)fs.f_type == BTRFS_SUPER_MAGIC;
}

/* On btrfs the folder is a subvolume, because one that holds a swap file cannot be snapshotted. */
static int open_folder(const char *path) {
    struct sentence mount = sentence("%.*s", (int)(strstr(path, SWAP_FOLDER) - path), path);
    _cleanup_close_ int mount_fd = open(mount.text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    struct btrfs_ioctl_vol_args volume = {.name = SWAP_FOLDER};

    if (mount_fd < 0)
        return -errno;

    int r = is_btrfs(mount_fd) ? ioctl(mount_fd, BTRFS_IOC_SUBVOL_CREATE, &volume)
                               : mkdirat(mount_fd, SWAP_FOLDER, 0755);
    if (r < 0 && errno != EEXIST)
        return -errno;
    fsync(mount_fd);

    int fd = openat(mount_fd, SWAP_FOLDER, O_RDONLY | O_DIRECTORY | O_CLOEXEC | O_NOFOLLOW);
    return fd < 0 ? -errno : fd;
}

static int allocate(int folder_fd, uint64_t bytes) {
    _cleanup_close_ int fd = openat(folder_fd, ".", O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);

    /* btrfs swaps only to a file that is neither copied on write nor compressed. */
    if (fd < 0 || (is_btrfs(fd) && ioctl(fd, FS_IOC_SETFLAGS, &(int){FS_NOCOW_FL}) < 0))
        return -errno;

    int r = -posix_fallocate(fd, 0, (off_t)bytes);
    return r < 0 ? r : TAKE_FD(fd);
}

static int make_file(struct taker *taker, const char *path, uint64_t bytes) {
    _cleanup_close_ int folder_fd = open_folder(path);
    _cleanup_close_ int fd = folder_fd < 0 ? folder_fd : allocate(folder_fd, bytes);

    if (fd < 0)
        return take_failed(taker, fd, "Cannot make %s: %m.", shown(path).text);

    struct sentence link = sentence("/proc/%d/fd/%d", (int)getpid(), fd);
    int r = TAKE_PROGRAM(taker, "mkswap", "--label", SETUP_LABEL, link.text);
    if (r < 0)
        return r;
    if (fsync(fd) < 0 || linkat(AT_FDCWD, link.text, folder_fd, basename(path), AT_SYMLINK_FOLLOW) < 0 ||
        fsync(folder_fd) < 0)
        return take_failed(taker, errno, "Cannot make %s: %m.", shown(path).text);
    return 0;
}

static struct sentence link_of(const struct setup_step *step) {
    return sentence(SWAP_WANTS_DIR "%s", swap_unit_name(step->subject).text);
}

int swap_file_take(struct taker *taker, const struct setup_step *step) {
    struct word unit = swap_unit_name(step->subject);
    struct sentence text =
        sentence("[Unit]\nDescription=Swap file behind zswap\nDocumentation=man:zswapctl(1)\n\n"
                 "[Swap]\nWhat=%s\n\n[Install]\nWantedBy=swap.target\n",
                 step->subject);
    bool exists = swap_file_state(host_root_fd(taker->host), step->subject) == FILE_OWN;
    int r = exists ? 0 : make_file(taker, step->subject, step->bytes);

    if (r < 0 || (r = marked_file_write(taker, step_file(step).text, text.text)) < 0 ||
        (r = TAKE_PROGRAM(taker, "systemctl", "enable", "--quiet", "--", unit.text)) < 0)
        return r;
    sync_folder_of(link_of(step).text);
    return TAKE_PROGRAM(taker, "systemctl", "start", "--", unit.text);
}

int swap_file_undo(struct taker *taker, const struct setup_step *step) {
    int root_fd = host_root_fd(taker->host), r;
    bool is_own = swap_file_state(root_fd, step->subject) == FILE_OWN;

    if (is_own &&
        ((r = check_swap_can_go(taker, step->subject)) < 0 || (r = swap_turn_off(taker, step->subject)) < 0))
        return r;
    if (text_file_state(root_fd, step_file(step).text) != FILE_FOREIGN) {
        unlink(link_of(step).text);
        remove_folder_of(link_of(step).text);
    }
    if ((r = marked_file_remove(taker, step_file(step).text)) < 0)
        return r;
    if (is_own && unlink(step->subject) < 0)
        return take_failed(taker, errno, "Cannot remove %s: %m.", shown(step->subject).text);
    remove_folder_of(step->subject);
    /* This fails for a unit that systemd does not know, which is just as good. */
    (void)TAKE_PROGRAM(taker, "systemctl", "reset-failed", "--", swap_unit_name(step->subject).text);
    return TAKE_PROGRAM(taker, "systemctl", "daemon-reload");
}
