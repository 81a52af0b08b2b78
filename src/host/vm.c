/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How this kernel reclaims, and what it has been told to spare. */

#include <errno.h>
#include <fcntl.h>

#include "base/file.h"
#include "host/internal.h"

void vm_sample(struct host *host, struct sample *sample) {
    char text[32];

    if (text_read(host->root_fd, "sys/kernel/mm/lru_gen/enabled", &host->held[HELD_MGLRU], text,
                  sizeof(text)) > 0)
        sample->vm.mglru = strtoul(text, NULL, 16) & 1;
}

uint64_t host_probe_reclaim(struct host *host) {
    _cleanup_close_ int dir_fd = host_open_cgroup(host, "", UNKNOWN);
    int r = dir_fd < 0 ? dir_fd : write_file_at(dir_fd, "memory.reclaim", "0 swappiness=max");

    if (r != -EINVAL)
        return r < 0 ? UNKNOWN : RECLAIM_ANON_ONLY;
    return write_file_at(dir_fd, "memory.reclaim", "0 swappiness=200") < 0 ? RECLAIM_SIZE
                                                                           : RECLAIM_SWAPPINESS;
}

uint64_t guarantee_read(int dir_fd, const char *file) {
    char text[32];
    const char *cursor = text;

    if (text_read(dir_fd, file, NULL, text, sizeof(text)) <= 0)
        return UNKNOWN;
    return startswith(text, "max") ? GUARANTEE_ALL : text_number(&cursor);
}

uint64_t cgroup_unguaranteed_bytes(int dir_fd) {
    _cleanup_close_ int above_fd = -1;
    uint64_t least_bytes = UNKNOWN;

    /* The root has no such files. */
    for (uint64_t min_bytes; known(min_bytes = guarantee_read(dir_fd, "memory.min"));) {
        uint64_t low_bytes = or_zero(guarantee_read(dir_fd, "memory.low"));

        if (min_bytes > 0 || low_bytes > 0) {
            uint64_t bytes = or_zero(text_read_number(dir_fd, "memory.current", NULL));

            least_bytes = MIN(least_bytes, difference(bytes, MAX(min_bytes, low_bytes)));
        }
        dir_fd = openat(dir_fd, "..", O_PATH | O_DIRECTORY | O_CLOEXEC);
        closep(&above_fd);
        above_fd = dir_fd;
        if (dir_fd < 0)
            return 0;
    }
    return least_bytes;
}
