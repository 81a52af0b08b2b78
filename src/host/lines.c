/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "host/lines.h"

#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>

#include "base/macro.h"

/* The longest file of interest is the kernel's configuration. */
#define LINES_MAX 20000

struct place place_of(const struct line *line) {
    struct place place = {.line = line->number};

    snprintf(place.path, sizeof(place.path), "%s%s", *line->path ? "/" : "", line->path);
    return place;
}

static FILE *open_regular(int root_fd, const char *path) {
    struct stat st;

    if (fstatat(root_fd, path, &st, 0) < 0 || !S_ISREG(st.st_mode))
        return NULL;

    _cleanup_close_ int fd = openat(root_fd, path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "r");
    if (file)
        fd = -1;
    return file;
}

static void read_file(int root_fd, const char *path, line_visitor_t *visit, void *context) {
    _cleanup_fclose_ FILE *file = open_regular(root_fd, path);
    struct line line = {.path = path, .number = 1};
    bool in_comment = false;
    char text[2048];

    /* A longer line comes in pieces, which share its number. */
    for (unsigned n = 0; file && n < LINES_MAX && fgets(text, sizeof(text), file); n++) {
        bool ends = strchr(text, '\n'), skipped = in_comment;

        in_comment = !ends && (in_comment || strchr(text, '#'));
        text[strcspn(text, "#\r\n")] = '\0';
        line.text = text + strspn(text, " \t");
        if (!skipped && *line.text && *line.text != ';')
            visit(&line, context);
        line.number += ends;
    }
}

static int by_name(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

void lines_read(int root_fd, const char *path, const char *suffix, line_visitor_t *visit, void *context) {
    _cleanup_free_ struct dirent **entries = NULL;
    int n = suffix ? scandirat(root_fd, path, &entries, NULL, by_name) : 0;
    char file[PATH_MAX];

    if (!suffix)
        read_file(root_fd, path, visit, context);
    for (int i = 0; i < n; i++) {
        snprintf(file, sizeof(file), "%s/%s", path, entries[i]->d_name);
        if (entries[i]->d_name[0] != '.' && endswith(file, suffix))
            read_file(root_fd, file, visit, context);
        free(entries[i]);
    }
}

static void seek(const struct line *line, void *context) {
    const char **sought = context;

    if (*sought && strstr(line->text, *sought))
        *sought = NULL;
}

bool lines_have(int root_fd, const char *path, const char *text) {
    read_file(root_fd, path, seek, &text);
    return !text;
}
