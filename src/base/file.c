/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>

#include "base/bus-names.h"
#include "base/macro.h"

ssize_t read_fd(int fd, char *buffer, size_t size) {
    for (size_t length = 0; length < size;) {
        ssize_t n = pread(fd, buffer + length, size - length, (off_t)length);

        if (n < 0 && errno == EINTR)
            continue;
        if (n < 0)
            return -errno;
        if (n == 0) {
            buffer[length] = '\0';
            return (ssize_t)length;
        }
        length += (size_t)n;
    }
    return -EFBIG;
}

ssize_t read_file_at(int dir_fd, const char *path, char *buffer, size_t size) {
    _cleanup_close_ int fd = openat(dir_fd, path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

    return fd < 0 ? -errno : read_fd(fd, buffer, size);
}

bool exists_at(int dir_fd, const char *path) {
    return fstatat(dir_fd, path, &(struct stat){0}, AT_SYMLINK_NOFOLLOW) == 0;
}

FILE *fopen_at(int dir_fd, const char *path) {
    int fd = openat(dir_fd, path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NOFOLLOW | O_NONBLOCK);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "r");

    if (!file)
        closep(&fd);
    return file;
}

int write_all(int fd, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t n = write(fd, (const char *)data + done, size - done);

        if (n < 0 && errno == EINTR)
            continue;
        if (n <= 0)
            return n < 0 ? -errno : -EIO;
        done += (size_t)n;
    }
    return 0;
}

int write_file_at(int dir_fd, const char *path, const char *text) {
    _cleanup_close_ int fd = openat(dir_fd, path, O_WRONLY | O_TRUNC | O_CLOEXEC | O_NOCTTY | O_NOFOLLOW);

    return fd < 0 ? -errno : write_all(fd, text, strlen(text));
}

static int replace_file(int dir_fd, const char *path, const void *data, size_t size, mode_t mode, bool sync) {
    char temporary[PATH_MAX];

    if ((size_t)snprintf(temporary, sizeof(temporary), "%s.tmp", path) >= sizeof(temporary))
        return -ENAMETOOLONG;

    /* Given /dev/null, root would otherwise replace the device for everyone. */
    struct stat old;
    if (fstatat(dir_fd, path, &old, AT_SYMLINK_NOFOLLOW) == 0 && !S_ISREG(old.st_mode) &&
        !S_ISLNK(old.st_mode))
        return S_ISDIR(old.st_mode) ? -EISDIR : -EEXIST;

    /* The folder may be another user's: never write through a link that was left under this name. */
    unlinkat(dir_fd, temporary, 0);
    int fd = openat(dir_fd, temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (fd < 0)
        return -errno;

    int r = fchmod(fd, mode) < 0 ? -errno : write_all(fd, data, size);
    if (r == 0 && sync && fdatasync(fd) < 0)
        r = -errno;
    if (close(fd) < 0 && r == 0)
        r = -errno;
    if (r == 0 && renameat(dir_fd, temporary, dir_fd, path) < 0)
        r = -errno;
    if (r < 0)
        unlinkat(dir_fd, temporary, 0);
    return r;
}

int write_atomic_at(int dir_fd, const char *path, const void *data, size_t size, mode_t mode) {
    return replace_file(dir_fd, path, data, size, mode, false);
}

int write_durable_at(int dir_fd, const char *path, const void *data, size_t size, mode_t mode) {
    return replace_file(dir_fd, path, data, size, mode, true);
}

int state_dir_make(int root_fd) {
    bool made = mkdirat(root_fd, &STATE_DIR[1], 0755) == 0;

    if (!made && errno != EEXIST)
        return -errno;

    int fd = openat(root_fd, &STATE_DIR[1], O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return -errno;
    if (made)
        fchmod(fd, 0755);
    return fd;
}
