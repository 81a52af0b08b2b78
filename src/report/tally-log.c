/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/tally-log.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "base/file.h"

static struct short_text part_path(int part) {
    struct short_text path;

    snprintf(path.text, sizeof(path.text), part > 0 ? "%s.%d" : "%s", &RECORD_PATH[1], part);
    return path;
}

static int rotate(int root_fd) {
    for (int part = RECORD_PARTS - 1; part > 0; part--)
        if (renameat(root_fd, part_path(part - 1).text, root_fd, part_path(part).text) < 0 && errno != ENOENT)
            return -errno;
    return 0;
}

static bool ends_in_a_line(int fd, off_t size) {
    char last = '\n';

    return size == 0 || (pread(fd, &last, 1, size - 1) == 1 && last == '\n');
}

/* Any user can ask the daemon or the kernel for the same names and figures, so anyone may read the file. */
static int append(int root_fd, const char *line) {
    _cleanup_close_ int fd = openat(root_fd, part_path(0).text,
                                    O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0644);
    _cleanup_free_ char *text = NULL;
    struct stat file;

    if (fd < 0 || fstat(fd, &file) < 0)
        return -errno;
    if (!S_ISREG(file.st_mode))
        return -EEXIST;
    if (file.st_size == 0)
        fchmod(fd, 0644);
    if (asprintf(&text, "%s%s\n", ends_in_a_line(fd, file.st_size) ? "" : "\n", line) < 0) {
        text = NULL;
        return -ENOMEM;
    }

    int r = write_all(fd, text, strlen(text)) ?: fdatasync(fd) < 0 ? -errno : 0;
    if (r < 0 && ftruncate(fd, file.st_size) < 0)
        return -errno;
    return r;
}

int tally_log_append(int root_fd, const char *line) {
    _cleanup_close_ int dir_fd = state_dir_make(root_fd);
    struct stat file;

    if (dir_fd < 0)
        return dir_fd;

    bool is_full = fstatat(root_fd, part_path(0).text, &file, AT_SYMLINK_NOFOLLOW) == 0 &&
                   (uint64_t)file.st_size + strlen(line) >= RECORD_PART_BYTES;
    return (is_full ? rotate(root_fd) : 0) ?: append(root_fd, line);
}

struct reading {
    const struct boot *boot;
    double since;
    tally_visitor_t *visit;
    void *userdata;
    struct log_faults faults;
};

/* Returns false if the part has tallies, and all of them are too old. */
static bool read_part(FILE *in, struct reading *reading) {
    _cleanup_free_ char *line = NULL;
    size_t size = 0, n_old = 0, n_wanted = 0;
    struct tally tally;

    for (ssize_t length; (length = getline(&line, &size, in)) > 0;) {
        /* After a power cut, a file system may give zeros for the part of a file that it had not written. */
        const char *zero = memrchr(line, '\0', (size_t)length), *text = zero ? zero + 1 : line;
        _cleanup_json_ struct json_object *object = json_tokener_parse(text);
        int r = tally_from_json(object, reading->boot, &tally);

        reading->faults.foreign += r == -EPROTONOSUPPORT;
        reading->faults.damaged += r == -EBADMSG && text[strspn(text, " \r\n")];
        if (r == 0 && tally.totals.end < reading->since) {
            n_old++;
        } else if (r == 0) {
            n_wanted++;
            reading->visit(&tally, reading->userdata);
        }
    }
    return n_wanted > 0 || n_old == 0;
}

struct log_faults tally_log_read(int root_fd, const struct boot *boot, double since, tally_visitor_t *visit,
                                 void *userdata) {
    struct reading reading = {boot, since, visit, userdata, {0}};

    for (int part = 0; part < RECORD_PARTS; part++) {
        _cleanup_fclose_ FILE *in = fopen_at(root_fd, part_path(part).text);

        if (!in && errno != ENOENT)
            reading.faults.error = -errno;
        /* The newest part may be all from a boot with a wrong clock. */
        if (in && !read_part(in, &reading) && part > 0)
            break;
    }
    return reading.faults;
}
