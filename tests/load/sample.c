/* SPDX-License-Identifier: GPL-2.0-or-later */
/* zswapsample: a time series of kernel counters, taken without forking or faulting while the machine
 * thrashes. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/inotify.h>
#include <sys/mman.h>

#include "base/log.h"
#include "base/units.h"
#include "phase.h"

#define COLUMNS_MAX 64

static const char help[] =
    "Usage: zswapsample INTERVAL FOLDER NAME=FILE[:KEY|:#N]...\n"
    "Prints a tab-separated line every INTERVAL until it is killed: the monotonic time, the writes so far "
    "to\n"
    "files in FOLDER, and from each FILE its first number, the one after KEY, or its Nth word.\n"
    "Y and N are printed as 1 and 0, and what is missing as null.\n";

struct column {
    const char *name, *path, *key;
};

/* The key may be several words, each of which is looked for after the one before. */
static const char *after_key(const char *text, const char *key) {
    size_t length = strcspn(key, " ");

    for (const char *at = text; *at; at++)
        if ((at == text || strchr(" \n", at[-1])) && strncmp(at, key, length) == 0 &&
            strchr(" :=", at[length]))
            return key[length] ? after_key(at + length, key + length + 1)
                               : at + length + strspn(at + length, " :=");
    return "";
}

static const char *find_value(const char *text, const char *key) {
    if (!key)
        return text;
    if (key[0] == '#') {
        text += strspn(text, " ");
        for (long word = strtol(key + 1, NULL, 10); word > 1; word--) {
            text += strcspn(text, " ");
            text += strspn(text, " ");
        }
        return text;
    }
    return after_key(text, key);
}

/* Not read_file_at(): debugfs refuses pread(). A missing file reads as empty. */
static void read_text(const char *path, char *text, size_t size) {
    _cleanup_close_ int fd = open(path, O_RDONLY | O_CLOEXEC);
    size_t length = 0;

    for (ssize_t n; fd >= 0 && (n = read(fd, text + length, size - 1 - length)) > 0;)
        length += (size_t)n;
    text[length] = '\0';
}

static void print_columns(const struct column *columns, size_t count) {
    static char text[16 * KIB];

    for (size_t i = 0; i < count; i++) {
        if (i == 0 || !streq(columns[i].path, columns[i - 1].path))
            read_text(columns[i].path, text, sizeof(text));

        const char *value = find_value(text, columns[i].key);
        int digits = (int)strspn(value, "0123456789.");
        if (digits)
            printf("\t%.*s", digits, value);
        else
            printf("\t%s", value[0] == 'Y' ? "1" : value[0] == 'N' ? "0" : "null");
    }
}

/* The kernel merges writes to one file that follow each other within an interval. */
static uint64_t count_writes(int fd) {
    _Alignas(struct inotify_event) char events[4096];
    ssize_t size = read(fd, events, sizeof(events));
    uint64_t count = 0;

    for (ssize_t at = 0; at < size; count++)
        at += (ssize_t)(sizeof(struct inotify_event) + ((struct inotify_event *)(events + at))->len);
    return count;
}

static int sample(uint64_t interval_usec, const char *folder, const struct column *columns, size_t count) {
    _cleanup_close_ int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (fd < 0 || inotify_add_watch(fd, folder, IN_MODIFY) < 0)
        return log_error_errno(errno, "Cannot watch %s: %m", folder);
    if (mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) < 0)
        return log_error_errno(errno, "Cannot lock memory: %m");

    fputs("seconds\twrites", stdout);
    for (size_t i = 0; i < count; i++)
        printf("\t%s", columns[i].name);
    putchar('\n');

    for (uint64_t writes = 0;;
         usleep((useconds_t)(interval_usec - now_usec(CLOCK_MONOTONIC) % interval_usec))) {
        writes += count_writes(fd);
        printf("%.2f\t%" PRIu64, (double)now_usec(CLOCK_MONOTONIC) / USEC_PER_SEC, writes);
        print_columns(columns, count);
        if (putchar('\n') < 0 || fflush(stdout) < 0)
            return log_error_errno(errno, "Cannot write: %m");
    }
}

int main(int argc, char **argv) {
    struct column columns[COLUMNS_MAX];
    uint64_t interval_usec;
    size_t count = 0;

    if (argc == 2 && streq(argv[1], "--help"))
        return fputs(help, stdout) < 0;
    bool usable =
        argc > 3 && argc - 3 <= COLUMNS_MAX && parse_time(argv[1], &interval_usec) == 0 && interval_usec;
    for (int i = 3; usable && i < argc; i++, count++) {
        char *rest = argv[i];

        columns[count].name = strsep(&rest, "=");
        columns[count].path = strsep(&rest, ":");
        columns[count].key = rest;
        usable = columns[count].path;
    }
    if (!usable) {
        fputs(help, stderr);
        return 2;
    }
    return sample(interval_usec, argv[2], columns, count) < 0;
}
