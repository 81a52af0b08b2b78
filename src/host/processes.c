/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "host/processes.h"

#include <errno.h>
#include <fcntl.h>

#include "base/file.h"
#include "host/text.h"

static const struct text_key status_keys[] = {
    TEXT_KEY("Uid:", struct process, uid),
    TEXT_KEY("VmSwap:", struct process, swap_bytes),
    TEXT_KEY("RssAnon:", struct process, resident_bytes),
};

static void read_cgroup(int dir_fd, char *text, struct process *process) {
    const char *line = text_read(dir_fd, "cgroup", NULL, text, TEXT_SIZE) < 0 ? "" : text;

    while (*line && !startswith(line, "0::/"))
        line = text_next_line(line);
    line = startswith(line, "0::/") ?: "";
    snprintf(process->cgroup, sizeof(process->cgroup), "%.*s", (int)strcspn(line, "\n"), line);
}

/* The files are opened through one directory, so all are of one process even if its number is reused. */
static bool read_process(int proc_fd, const char *number, struct process *ret) {
    _cleanup_close_ int fd = openat(proc_fd, number, O_PATH | O_DIRECTORY | O_CLOEXEC);
    char text[TEXT_SIZE];

    if (fd < 0 || text_read(fd, "status", NULL, text, sizeof(text)) < 0)
        return false;
    text_parse_keys(text, status_keys, ELEMENTSOF(status_keys), ret);
    ret->swap_bytes = known_product(ret->swap_bytes, KIB);
    ret->resident_bytes = known_product(ret->resident_bytes, KIB);
    if (or_zero(ret->swap_bytes) == 0)
        return false;

    ssize_t length = text_read(fd, "comm", NULL, ret->name, sizeof(ret->name));
    if (length > 0 && ret->name[length - 1] == '\n')
        ret->name[length - 1] = '\0';
    read_cgroup(fd, text, ret);
    return length >= 0;
}

int processes_read(int root_fd, process_visitor_t *visit, void *userdata) {
    _cleanup_close_ int fd = openat(root_fd, "proc", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    _cleanup_closedir_ DIR *dir = fd < 0 ? NULL : fdopendir(fd);
    struct process process;

    if (!dir)
        return -errno;
    fd = -1;
    for (const struct dirent *entry; (entry = readdir(dir));) {
        const char *cursor = entry->d_name;

        process.pid = text_number(&cursor);
        if (known(process.pid) && !*cursor && read_process(dirfd(dir), entry->d_name, &process))
            visit(&process, userdata);
    }
    return 0;
}

/* The swap is in the last column. */
uint64_t sysv_swap_bytes(int root_fd) {
    _cleanup_fclose_ FILE *list = fopen_at(root_fd, "proc/sysvipc/shm");
    _cleanup_free_ char *line = NULL;
    uint64_t bytes = list ? 0 : UNKNOWN;
    size_t size = 0;

    while (list && getline(&line, &size, list) > 0) {
        const char *cursor = strrchr(line, ' ') ?: "";

        bytes = known_sum(bytes, or_zero(text_number(&cursor)));
    }
    return bytes;
}
