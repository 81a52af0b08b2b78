/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/keeper/writeback-file.h"

#include <errno.h>
#include <fcntl.h>

#include "host/directory.h"

/* Bounds the stack, since users can nest cgroups without end in a tree that is delegated to them. */
#define DEPTH_MAX 64

static int error_of_file(void) {
    return errno == ENODEV ? -ENOENT : -errno;
}

static int turn_on(int fd) {
    return pwrite(fd, "1", 1, 0) < 0 ? error_of_file() : 0;
}

static int open_file(struct writeback_file *file) {
    file->fd = openat(file->dir_fd, WRITEBACK_FILE, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    return file->fd < 0 ? error_of_file() : 0;
}

int writeback_file_open(struct host *host, const char *path, uint64_t id, struct writeback_file *ret) {
    _cleanup_writeback_file_ struct writeback_file file = WRITEBACK_FILE_CLOSED;

    file.dir_fd = host_open_cgroup(host, path, id);
    int r = file.dir_fd < 0 ? file.dir_fd : open_file(&file);
    if (r < 0)
        return r;
    *ret = TAKE(file, WRITEBACK_FILE_CLOSED);
    return 0;
}

void writeback_file_close(struct writeback_file *file) {
    closep(&file->fd);
    closep(&file->dir_fd);
    *file = WRITEBACK_FILE_CLOSED;
}

int writeback_file_read(const struct writeback_file *file) {
    char flag = '\0';

    if (pread(file->fd, &flag, 1, 0) < 0)
        return error_of_file();
    return flag == '0' || flag == '1' ? flag - '0' : -EBADMSG;
}

typedef void (*visit_t)(int dir_fd, const struct dirent64 *child, void *userdata);

static void for_each_child(int dir_fd, visit_t visit, void *userdata) {
    _cleanup_close_ int fd = openat(dir_fd, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    struct directory directory = {.fd = fd};

    for (const struct dirent64 *entry; (entry = directory_next(&directory));)
        if (entry->d_type == DT_DIR)
            visit(fd, entry, userdata);
}

static void note_child(_unused_ int dir_fd, const struct dirent64 *child, void *userdata) {
    uint64_t *newest_id = userdata;

    *newest_id = MAX(*newest_id, child->d_ino);
}

/* The kernel gives out cgroup ids in rising order. */
uint64_t writeback_newest_child(int dir_fd) {
    uint64_t id = 0;

    for_each_child(dir_fd, note_child, &id);
    return id;
}

struct descent {
    uint64_t newest_id;
    unsigned depth;
};

static void release_child(int dir_fd, const struct dirent64 *child, void *userdata) {
    const struct descent *descent = userdata;
    _cleanup_writeback_file_ struct writeback_file file = WRITEBACK_FILE_CLOSED;

    if (child->d_ino <= descent->newest_id || descent->depth >= DEPTH_MAX)
        return;
    file.dir_fd = openat(dir_fd, child->d_name, O_PATH | O_DIRECTORY | O_CLOEXEC | O_NOFOLLOW);
    if (open_file(&file) == 0 && writeback_file_read(&file) == 0 && turn_on(file.fd) == 0)
        for_each_child(file.dir_fd, release_child, &(struct descent){.depth = descent->depth + 1});
}

int writeback_file_release(const struct writeback_file *file) {
    int r = turn_on(file->fd);

    /* The children come after the parent, so that none that is born meanwhile copies the 0. */
    if (known(file->newest_child_id))
        for_each_child(file->dir_fd, release_child, &(struct descent){.newest_id = file->newest_child_id});
    return r;
}
