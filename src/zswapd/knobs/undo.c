/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/undo.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>

#include "base/macro.h"
#include "zswapd/support/by-id.h"
#include "zswapd/support/record-file.h"

/* Enough for the log to have some hundred entries. */
#define RESERVE_BYTES (64 * KIB)

static void copy_value(char to[KNOB_VALUE_SIZE], const char *from) {
    snprintf(to, KNOB_VALUE_SIZE, "%s", from);
}

static int append_cgroup(struct undo *undo, uint64_t id, uint64_t newest_child_id, const char *path) {
    if (undo->n_cgroups >= UNDO_CGROUPS_MAX)
        return -E2BIG;

    struct undo_cgroup *cgroups = reallocarray(undo->cgroups, undo->n_cgroups + 1, sizeof(*cgroups));
    if (!cgroups)
        return -ENOMEM;
    undo->cgroups = cgroups;

    char *copy = strdup(path);
    if (!copy)
        return -ENOMEM;
    cgroups[undo->n_cgroups++] = (struct undo_cgroup){id, newest_child_id, copy};
    return 0;
}

/* Where the entry is, or belongs. */
static size_t cap_position(const struct undo *undo, uint64_t id, enum cap cap) {
    size_t i = position_of_id(undo->caps, undo->n_caps, sizeof(struct undo_cap), id);

    while (i < undo->n_caps && undo->caps[i].id == id && undo->caps[i].cap < cap)
        i++;
    return i;
}

struct undo_cap *undo_find_cap(const struct undo *undo, uint64_t id, enum cap cap) {
    size_t i = cap_position(undo, id, cap);

    return i < undo->n_caps && undo->caps[i].id == id && undo->caps[i].cap == cap ? &undo->caps[i] : NULL;
}

static int insert_cap(struct undo *undo, struct undo_cap entry, const char *path) {
    if (undo->n_caps >= UNDO_CAPS_MAX)
        return -E2BIG;

    struct undo_cap *caps = reallocarray(undo->caps, undo->n_caps + 1, sizeof(*caps));
    if (!caps)
        return -ENOMEM;
    undo->caps = caps;
    entry.path = strdup(path);
    if (!entry.path)
        return -ENOMEM;

    size_t i = cap_position(undo, entry.id, entry.cap);
    memmove(caps + i + 1, caps + i, (undo->n_caps++ - i) * sizeof(*caps));
    caps[i] = entry;
    return 0;
}

int undo_add_cap(struct undo *undo, uint64_t id, enum cap cap, const char *path, uint64_t from, uint64_t to) {
    struct undo_cap *entry = undo_find_cap(undo, id, cap);

    undo->dirty = true;
    if (!entry)
        return insert_cap(undo, (struct undo_cap){id, cap, from, from, to, NULL, false}, path);
    entry->previous = from;
    entry->written = to;
    return 0;
}

void undo_settle_cap(struct undo *undo, struct undo_cap *entry, uint64_t bytes) {
    undo->dirty = true;
    entry->previous = entry->written = bytes;
    if (bytes != entry->original)
        return;
    free(entry->path);
    undo->n_caps--;
    memmove(entry, entry + 1, (size_t)(undo->caps + undo->n_caps - entry) * sizeof(*entry));
}

static int read_cap(struct undo *undo, enum cap cap, char **fields) {
    struct undo_cap entry = {
        .cap = cap,
        .original = knob_parse_bytes(fields[2]),
        .previous = knob_parse_bytes(fields[3]),
        .written = knob_parse_bytes(fields[4]),
    };

    return record_file_parse_number(fields[1], &entry.id) ?: insert_cap(undo, entry, fields[5]);
}

static void write_records(const void *userdata, FILE *out) {
    const struct undo *undo = userdata;

    for (int knob = 0; knob < PARAMETER_COUNT; knob++) {
        const struct undo_parameter *p = &undo->parameters[knob];

        if (p->changed)
            record_file_put(out,
                            (const char *[]){knob_name(knob), p->original, p->previous, p->written, NULL});
    }
    for (size_t i = 0; i < undo->n_cgroups; i++) {
        char id[24], newest[24];

        snprintf(id, sizeof(id), "%" PRIu64, undo->cgroups[i].id);
        snprintf(newest, sizeof(newest), "%" PRIu64, undo->cgroups[i].newest_child_id);
        record_file_put(out,
                        (const char *[]){knob_name(KNOB_WRITEBACK), id, newest, undo->cgroups[i].path, NULL});
    }
    for (size_t i = 0; i < undo->n_caps; i++) {
        const struct undo_cap *c = &undo->caps[i];
        char id[24];

        snprintf(id, sizeof(id), "%" PRIu64, c->id);
        record_file_put(out,
                        (const char *[]){knob_name(cap_knob(c->cap)), id, knob_format_bytes(c->original).text,
                                         knob_format_bytes(c->previous).text,
                                         knob_format_bytes(c->written).text, c->path, NULL});
    }
}

static int read_record(void *userdata, char **fields, size_t n_fields) {
    struct undo *undo = userdata;
    int knob = knob_from_name(fields[0]);
    uint64_t id, newest;

    if (n_fields == 6 && knob >= KNOB_ZSWAP_MAX)
        return read_cap(undo, knob_cap(knob), fields);
    if (n_fields != 4 || knob < 0 || knob > KNOB_WRITEBACK)
        return -EINVAL;
    if (knob == KNOB_WRITEBACK) {
        if (record_file_parse_number(fields[1], &id) < 0 || record_file_parse_number(fields[2], &newest) < 0)
            return -EINVAL;
        return append_cgroup(undo, id, newest, fields[3]);
    }

    struct undo_parameter *p = &undo->parameters[knob];
    p->changed = true;
    copy_value(p->original, fields[1]);
    copy_value(p->previous, fields[2]);
    copy_value(p->written, fields[3]);
    return 0;
}

static const struct record_format format = {UNDO_FILE, "zswapd-undo 1", write_records, read_record};

void undo_reserve(const struct undo *undo) {
    _cleanup_close_ int fd =
        openat(undo->dir_fd, RESERVE_FILE, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);

    for (off_t bytes = RESERVE_BYTES; fd >= 0 && bytes > 0 && fallocate(fd, 0, 0, bytes) < 0;)
        bytes -= RESERVE_BYTES / 16;
}

static int save_with_reserve(const struct undo *undo) {
    int r = record_file_save(&format, undo->dir_fd, undo);

    if (r != -ENOSPC || unlinkat(undo->dir_fd, RESERVE_FILE, 0) < 0)
        return r;
    r = record_file_save(&format, undo->dir_fd, undo);
    undo_reserve(undo);
    return r;
}

static int save(struct undo *undo) {
    bool empty = undo->n_cgroups == 0 && undo->n_caps == 0;
    int r;

    for (int knob = 0; knob < PARAMETER_COUNT; knob++)
        empty = empty && !undo->parameters[knob].changed;
    if (empty)
        r = unlinkat(undo->dir_fd, UNDO_FILE, 0) < 0 && errno != ENOENT ? -errno : 0;
    else
        r = save_with_reserve(undo);
    if (r == 0)
        undo->dirty = false;
    return r;
}

int undo_flush(struct undo *undo) {
    return undo->dirty ? save(undo) : 0;
}

int undo_load(struct undo *undo) {
    return record_file_load(&format, undo->dir_fd, undo);
}

void undo_done(struct undo *undo) {
    for (size_t i = 0; i < undo->n_cgroups; i++)
        free(undo->cgroups[i].path);
    free(undo->cgroups);
    for (size_t i = 0; i < undo->n_caps; i++)
        free(undo->caps[i].path);
    free(undo->caps);
    *undo = (struct undo){.dir_fd = undo->dir_fd};
}

int undo_add_parameter(struct undo *undo, enum knob knob, const char *from, const char *to) {
    struct undo_parameter *p = &undo->parameters[knob], before = *p;

    if (!p->changed)
        copy_value(p->original, from);
    copy_value(p->previous, from);
    copy_value(p->written, to);
    p->changed = true;

    int r = save(undo);
    if (r < 0)
        *p = before;
    return r;
}

void undo_settle_parameter(struct undo *undo, enum knob knob, const char *value) {
    struct undo_parameter *p = &undo->parameters[knob];

    copy_value(p->previous, value);
    copy_value(p->written, value);
    p->changed = p->changed && !streq(value, p->original);
    undo->dirty = true;
}

void undo_drop_parameter(struct undo *undo, enum knob knob) {
    undo->dirty |= TAKE(undo->parameters[knob].changed, false);
}

const struct undo_cgroup *undo_find_cgroup(const struct undo *undo, uint64_t id) {
    for (size_t i = 0; i < undo->n_cgroups; i++)
        if (undo->cgroups[i].id == id)
            return &undo->cgroups[i];
    return NULL;
}

int undo_add_cgroup(struct undo *undo, uint64_t id, uint64_t newest_child_id, const char *path) {
    int r = append_cgroup(undo, id, newest_child_id, path);

    if (r < 0)
        return r;
    r = save(undo);
    if (r < 0)
        free(undo->cgroups[--undo->n_cgroups].path);
    return r;
}

void undo_drop_cgroup(struct undo *undo, uint64_t id) {
    const struct undo_cgroup *entry = undo_find_cgroup(undo, id);

    if (!entry)
        return;
    free(entry->path);
    undo->cgroups[entry - undo->cgroups] = undo->cgroups[--undo->n_cgroups];
    undo->dirty = true;
}
