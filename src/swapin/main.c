/* SPDX-License-Identifier: GPL-2.0-or-later */
/* zswap-restore serves one connection, on its standard input. base/bus-names.h has the protocol. */
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sysexits.h>

#include "base/escape.h"
#include "base/log.h"
#include "base/units.h"
#include "swapin/swapin.h"

#define NSEC_PER_USEC 1000

/* Under other I/O that never pauses, a step is taken this often. */
#define DISK_WAIT_MAX_USEC USEC_PER_SEC

/* In /proc/diskstats, the requests in flight follow a device's two numbers, its name and eight counters. */
#define IN_FLIGHT_COLUMN 11

/* Returns false as soon as zswapd hangs up. */
static bool pause_for(uint64_t usec) {
    struct timespec time = {(time_t)(usec / USEC_PER_SEC), (long)(usec % USEC_PER_SEC * NSEC_PER_USEC)};

    return ppoll(&(struct pollfd){STDIN_FILENO, POLLRDHUP, 0}, 1, &time, NULL) == 0;
}

static bool is_any_disk_busy(void) {
    _cleanup_fclose_ FILE *stats = fopen("/proc/diskstats", "re");
    _cleanup_free_ char *line = NULL;
    size_t size = 0;

    while (stats && getline(&line, &size, stats) > 0) {
        const char *word = line + strspn(line, " ");

        for (int i = 0; i < IN_FLIGHT_COLUMN; i++) {
            word += strcspn(word, " ");
            word += strspn(word, " ");
        }
        if (strtoul(word, NULL, 10) > 0)
            return true;
    }
    return false;
}

/*
 * The kernel only queues the reads, so it waits until the disks have nothing to do, for it or for anyone
 * else. Then it rests for as long as all that took, and so leaves half of a CPU and of a disk unused.
 */
static bool give_way(uint64_t busy_usec, bool has_read, _unused_ void *userdata) {
    uint64_t waited_usec = 0;

    while (has_read && waited_usec < DISK_WAIT_MAX_USEC && is_any_disk_busy()) {
        uint64_t usec = MAX(waited_usec / 4, USEC_PER_MSEC);

        if (!pause_for(usec))
            return false;
        waited_usec += usec;
    }
    return pause_for(busy_usec + waited_usec);
}

static int serve(const char *request) {
    char *path, name[PATH_MAX];
    unsigned long percent = strtoul(request, &path, 10);

    if (percent > 100 || *path++ != ' ' || !*path) {
        log_error("Does not understand the request. Restart zswapd, which may be of another version.");
        return -EINVAL;
    }

    int r = swapin_cgroup(path, &(struct swapin){(unsigned)percent, give_way, NULL});
    escape_into(name, sizeof(name), path);
    if (r < 0 && r != -ENOSPC && r != -ECANCELED)
        log_warning_errno(r, "Cannot bring back all of %s: %m. Those pages come back when they are used.",
                          name);
    return 0;
}

int main(int argc, _unused_ char **argv) {
    char request[PATH_MAX + 64];
    ssize_t length = argc > 1 ? -1 : recv(STDIN_FILENO, request, sizeof(request) - 1, 0);

    if (argc > 1 || (length < 0 && errno == ENOTSOCK)) {
        log_error("Only zswapd uses this program. To bring pages back, run \"zswapctl restore\".");
        return EX_USAGE;
    }
    for (; length > 0; length = recv(STDIN_FILENO, request, sizeof(request) - 1, 0)) {
        request[length] = '\0';
        if (serve(request) < 0)
            return EX_PROTOCOL;
        send(STDIN_FILENO, "done", strlen("done"), MSG_NOSIGNAL);
    }
    return EXIT_SUCCESS;
}
