/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/loop/run-dir.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/bus-names.h"
#include "base/file.h"
#include "base/macro.h"
#include "base/units.h"

#define PID_NAME (&PID_FILE[sizeof(RUNTIME_DIR)])
#define POLL_USEC (50 * USEC_PER_MSEC)

int runtime_open(int root_fd, uint64_t wait_usec, struct runtime *ret) {
    const char *folder = &RUNTIME_DIR[1];

    if (mkdirat(root_fd, folder, 0755) < 0 && errno != EEXIST)
        return -errno;

    _cleanup_close_ int dir_fd = openat(root_fd, folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (dir_fd < 0)
        return -errno;

    /* Whoever can open a file can lock it, so this one is for root alone. */
    _cleanup_close_ int lock_fd = openat(dir_fd, "lock", O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
    if (lock_fd < 0)
        return -errno;

    for (uint64_t waited_usec = 0; flock(lock_fd, LOCK_EX | LOCK_NB) < 0; waited_usec += POLL_USEC) {
        if (errno != EWOULDBLOCK)
            return -errno;
        if (waited_usec >= wait_usec)
            return -EBUSY;
        usleep(POLL_USEC);
    }
    *ret = (struct runtime){TAKE_FD(dir_fd), TAKE_FD(lock_fd)};
    return 0;
}

int runtime_write_pid(const struct runtime *runtime) {
    char text[24];
    int length = snprintf(text, sizeof(text), "%d\n", (int)getpid());

    return write_atomic_at(runtime->dir_fd, PID_NAME, text, (size_t)length, 0644);
}

void runtime_close(struct runtime *runtime) {
    if (runtime->lock_fd < 0)
        return;
    unlinkat(runtime->dir_fd, PID_NAME, 0);
    flock(runtime->lock_fd, LOCK_UN);
    close(runtime->lock_fd);
    close(runtime->dir_fd);
    *runtime = RUNTIME_NONE;
}
