/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Reads the administrator's files line by line. */

#include <stdbool.h>

#define PLACE_SIZE 128

struct line {
    const char *path; /* below the root, so with no slash in front */
    unsigned number;
    const char *text; /* without its indent, its comment and its end */
};

/* Says where a line is. The path is raw and absolute, or "" for no place. */
struct place {
    char path[PLACE_SIZE];
    unsigned line;
};

struct place place_of(const struct line *line);

typedef void line_visitor_t(const struct line *line, void *context);

/*
 * Calls visit() for each line that is no comment. With a suffix the path is a folder, whose files with that
 * ending are read in the order of their names. What cannot be read is passed over.
 */
void lines_read(int root_fd, const char *path, const char *suffix, line_visitor_t *visit, void *context);

/* Whether the text is in any such line. */
bool lines_have(int root_fd, const char *path, const char *text);
