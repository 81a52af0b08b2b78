/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/setup/changes.h"

#include <errno.h>
#include <fcntl.h>

#include "base/file.h"
#include "base/macro.h"
#include "base/record-file.h"

static void write_records(const void *userdata, FILE *out) {
    const struct setup_steps *changes = userdata;

    for (const struct setup_step *step = changes->items; step < changes->items + changes->n; step++)
        record_file_put(out, (const char *[]){step_id(step->kind), step->subject,
                                              sentence("%d", step->priority).text, NULL});
}

static int read_record(void *userdata, char **fields, size_t n_fields) {
    for (enum step_kind kind = 0; kind < STEP_KIND_COUNT && n_fields == 3; kind++)
        if (streq(fields[0], step_id(kind))) {
            steps_add(userdata, kind, fields[1])->priority = (int)strtol(fields[2], NULL, 10);
            return 0;
        }
    return -EINVAL;
}

static const struct record_format format = {CHANGES_NAME, "zswapd-setup 1", write_records, read_record};

int changes_load(int root_fd, struct setup_steps *ret) {
    _cleanup_close_ int fd = openat(root_fd, &STATE_DIR[1], O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    ret->n = 0;
    if (fd < 0)
        return errno == ENOENT ? 0 : -errno;
    return record_file_load(&format, fd, ret);
}

int changes_save(int root_fd, const struct setup_steps *changes) {
    _cleanup_close_ int fd = state_dir_make(root_fd);
    int r = fd < 0 ? fd : changes->n > 0 ? record_file_save(&format, fd, changes) : 0;

    if (r == 0 && changes->n == 0 && unlinkat(fd, CHANGES_NAME, 0) < 0 && errno != ENOENT)
        return -errno;
    return r == 0 && fsync(fd) < 0 ? -errno : r;
}

/* The list is kept in the order of the kinds, so that zram is back before any swap file goes. */
bool changes_add(struct setup_steps *changes, const struct setup_step *step) {
    size_t at = 0;

    for (size_t i = 0; i < changes->n; i++) {
        const struct setup_step *old = &changes->items[i];

        if (old->kind == step->kind && (step->kind == STEP_CONFIG || streq(old->subject, step->subject)))
            return false;
        at += old->kind <= step->kind;
    }
    if (changes->n == STEPS_MAX)
        return false;
    memmove(&changes->items[at + 1], &changes->items[at], (changes->n++ - at) * sizeof(*step));
    changes->items[at] = *step;
    return true;
}
