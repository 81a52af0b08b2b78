/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/cgroup-watch.h"

#include <errno.h>

#include "base/macro.h"

int cgroup_watch_add(int inotify_fd, int dir_fd, const char *file, uint32_t mask) {
    char path[64];

    snprintf(path, sizeof(path), "/proc/self/fd/%d/%s", dir_fd, file);
    int watch = inotify_add_watch(inotify_fd, path, mask);
    return watch < 0 ? -ENOBUFS : watch;
}

void cgroup_watch_remove(int inotify_fd, int *watch) {
    if (*watch >= 0)
        inotify_rm_watch(inotify_fd, TAKE(*watch, -1));
}
