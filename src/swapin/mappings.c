/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "swapin/mappings.h"

#include "base/macro.h"

struct heading {
    struct mapping mapping;
    struct shared object;
    bool is_shared;
};

/* Takes a number and the one character that must follow it. */
static bool take_number(const char **cursor, int base, char separator, uint64_t *ret) {
    char *end;

    *ret = strtoull(*cursor, &end, base);
    if (end == *cursor || *end != separator)
        return false;
    *cursor = end + 1;
    return true;
}

/* A heading is "START-END rwxs OFFSET MAJOR:MINOR INODE NAME". */
static bool parse_heading(const char *line, struct heading *ret) {
    uint64_t start, end, offset, major, minor, inode;

    if (!take_number(&line, 16, '-', &start) || !take_number(&line, 16, ' ', &end) || end < start ||
        strcspn(line, " ") != strlen("rwxs"))
        return false;

    bool is_shared = line[strlen("rwx")] == 's';
    line += strlen("rwxs");
    if (!take_number(&line, 16, ' ', &offset) || !take_number(&line, 16, ':', &major) ||
        !take_number(&line, 16, ' ', &minor) || !take_number(&line, 10, ' ', &inode))
        return false;
    *ret =
        (struct heading){{start, end - start}, {major << 32 | minor, inode, offset, end - start}, is_shared};
    return true;
}

static bool is_new(struct mappings *m, const struct shared *object) {
    for (size_t i = 0; i < MIN(m->n_shared, SHARED_MAX); i++)
        if (memcmp(&m->shared[i], object, sizeof(*object)) == 0)
            return false;
    m->shared[m->n_shared++ % SHARED_MAX] = *object;
    return true;
}

/* For a private mapping of a file the kernel would read the file, and leave the changed pages in swap. */
static bool is_wanted(struct mappings *m, const struct heading *heading) {
    return heading->is_shared ? is_new(m, &heading->object) : heading->object.device == 0;
}

bool mappings_next(struct mappings *m, FILE *smaps, struct mapping *ret) {
    _cleanup_free_ char *line = NULL;
    struct heading heading = {0};
    size_t size = 0;

    while (getline(&line, &size, smaps) > 0) {
        const char *swap = startswith(line, "Swap:");

        if (!swap) {
            parse_heading(line, &heading);
        } else if (strtoull(swap, NULL, 10) > 0 && is_wanted(m, &heading)) {
            *ret = heading.mapping;
            return true;
        }
    }
    return false;
}
