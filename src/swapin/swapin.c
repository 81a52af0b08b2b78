/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "swapin/swapin.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/uio.h>

#include "base/file.h"
#include "host/sample.h"
#include "swapin/mappings.h"

#define CGROUP_MOUNT "/sys/fs/cgroup"

/* A step holds the process's mmap lock, and its reads are queued at once, so it is as small as reclaim's. */
#define STEP_BYTES (256 * KIB)

/* No more than a few MiB come back in this long, which is well within the margin. */
#define SPELL_USEC USEC_PER_MSEC

struct walk {
    const struct swapin *swapin;
    struct mappings mappings;
    char path[PATH_MAX]; /* of the cgroup whose processes are being visited */
    uint64_t spell_usec; /* when this spell of work began */
    long sectors;        /* that had been read by then */
};

/* Returns UNKNOWN for "max", and for a file that is missing. */
static uint64_t read_bytes(const char *path, size_t length, const char *file) {
    char name[PATH_MAX + 64], text[KNOB_VALUE_SIZE];

    snprintf(name, sizeof(name), CGROUP_MOUNT "/%.*s/%s", (int)length, path, file);
    if (read_file_at(AT_FDCWD, name, text, sizeof(text)) <= 0 || startswith(text, "max"))
        return UNKNOWN;
    return strtoull(text, NULL, 10);
}

static bool has_room(const char *path) {
    struct sysinfo machine;

    if (sysinfo(&machine) < 0 || room_to_restore((uint64_t)machine.totalram * machine.mem_unit,
                                                 (uint64_t)machine.freeram * machine.mem_unit) <= 0)
        return false;
    for (size_t n = strlen(path); n > 0; n--) {
        if (path[n] != '/' && path[n] != '\0')
            continue;

        uint64_t hard = read_bytes(path, n, "memory.max"), high = read_bytes(path, n, "memory.high");
        uint64_t limit = MIN(hard, high);
        if (known(limit) &&
            room_to_restore(limit, difference(limit, or_zero(read_bytes(path, n, "memory.current")))) <= 0)
            return false;
    }
    return true;
}

static long sectors_read(void) {
    struct rusage usage;

    return getrusage(RUSAGE_SELF, &usage) < 0 ? 0 : usage.ru_inblock;
}

/* Ends a spell of work if that is due, and then sees whether there is still room. */
static int pace(struct walk *w) {
    uint64_t busy_usec = now_usec(CLOCK_MONOTONIC) - w->spell_usec;
    long sectors = sectors_read();
    bool has_read = TAKE(w->sectors, sectors) != sectors;

    if (busy_usec < SPELL_USEC && !has_read)
        return 0;
    if (!w->swapin->carry_on(busy_usec, has_read, w->swapin->userdata))
        return -ECANCELED;

    int r = has_room(w->path) ? 0 : -ENOSPC;
    w->spell_usec = now_usec(CLOCK_MONOTONIC);
    return r;
}

/* Returns -ESRCH if the process has gone. */
static int fetch(struct walk *w, int pid_fd, struct mapping mapping) {
    uint64_t bytes = mapping.bytes * w->swapin->percent / 100;

    for (uint64_t done = 0; done < bytes; done += STEP_BYTES) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): the address is another process's */
        struct iovec range = {(void *)(uintptr_t)(mapping.start + done), MIN(STEP_BYTES, bytes - done)};
        int r = pace(w);

        if (r < 0)
            return r;
        if (syscall(SYS_process_madvise, pid_fd, &range, 1UL, MADV_WILLNEED, 0U) >= 0)
            continue;

        /* Any other error says that the range is no longer what it was. */
        return errno == ESRCH || errno == EPERM || errno == EACCES || errno == ENOSYS ? -errno : 0;
    }
    return 0;
}

/* The list of processes may be minutes old, and a number in it may since have gone to another process. */
static bool is_member(const struct walk *w, long pid) {
    char name[64], text[2 * PATH_MAX], line[PATH_MAX + 8];

    snprintf(name, sizeof(name), "/proc/%ld/cgroup", pid);
    snprintf(line, sizeof(line), "0::/%s\n", w->path);
    return read_file_at(AT_FDCWD, name, text, sizeof(text)) > 0 && strstr(text, line);
}

static int visit_process(struct walk *w, long pid) {
    _cleanup_close_ int pid_fd = (int)syscall(SYS_pidfd_open, pid, 0U);
    struct mapping mapping;
    char name[64];
    int r = 0;

    /* A process of another PID namespace is listed as 0, which gives EINVAL. */
    if (pid_fd < 0)
        return errno == ESRCH || errno == ENOENT || errno == EINVAL ? 0 : -errno;
    if (!is_member(w, pid))
        return 0;
    snprintf(name, sizeof(name), "/proc/%ld/smaps", pid);

    _cleanup_fclose_ FILE *smaps = fopen(name, "re");
    if (!smaps)
        return errno == ESRCH || errno == ENOENT ? 0 : -errno;
    while (r == 0 && mappings_next(&w->mappings, smaps, &mapping))
        r = fetch(w, pid_fd, mapping);
    return r == -ESRCH ? 0 : r;
}

static bool ends_the_walk(int r) {
    return r == -ENOSPC || r == -ECANCELED;
}

/* One process that may not be read is no reason to leave the others, so that error is kept for the end. */
static void keep_worse(int *result, int r) {
    if (*result == 0 || ends_the_walk(r))
        *result = r;
}

static int visit_processes(struct walk *w) {
    _cleanup_free_ char *line = NULL;
    char name[PATH_MAX + 64];
    size_t size = 0;
    int r = 0;

    snprintf(name, sizeof(name), CGROUP_MOUNT "/%s/cgroup.procs", w->path);

    _cleanup_fclose_ FILE *list = fopen(name, "re");
    if (!list)
        return errno == ENOENT || errno == ENODEV ? 0 : -errno;
    if (!has_room(w->path))
        return -ENOSPC;
    while (!ends_the_walk(r) && getline(&line, &size, list) > 0)
        keep_worse(&r, visit_process(w, strtol(line, NULL, 10)));
    return r;
}

static DIR *open_cgroup(const char *path) {
    char name[PATH_MAX + 64];

    snprintf(name, sizeof(name), CGROUP_MOUNT "/%s", path);
    return opendir(name);
}

/* NOLINTNEXTLINE(misc-no-recursion): the length of a path bounds the depth */
static int visit_tree(struct walk *w) {
    _cleanup_closedir_ DIR *dir = open_cgroup(w->path);
    size_t length = strlen(w->path), room = sizeof(w->path) - length;
    int r = visit_processes(w);

    for (const struct dirent *entry; dir && !ends_the_walk(r) && (entry = readdir(dir));) {
        if (entry->d_type == DT_DIR && !streq(entry->d_name, ".") && !streq(entry->d_name, "..") &&
            (size_t)snprintf(w->path + length, room, "/%s", entry->d_name) < room)
            keep_worse(&r, visit_tree(w));
        w->path[length] = '\0';
    }
    return r;
}

int swapin_cgroup(const char *path, const struct swapin *swapin) {
    struct walk w = {.swapin = swapin, .spell_usec = now_usec(CLOCK_MONOTONIC), .sectors = sectors_read()};

    if ((size_t)snprintf(w.path, sizeof(w.path), "%s", path) >= sizeof(w.path))
        return -ENAMETOOLONG;
    return visit_tree(&w);
}
