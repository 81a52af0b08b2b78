/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A line has one of these forms:
 *
 *     PARAMETER  ORIGINAL  PREVIOUS  VALUE
 *     CAP        ID  ORIGINAL  PREVIOUS  VALUE  PATH
 *     writeback  ID  NEWEST_CHILD_ID  PATH            (it was 1 and is 0)
 */

#include "zswapd/knobs/undo.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>

#include "base/record-file.h"

/* This much of /run is set aside, which holds some hundred entries of the log. */
#define RESERVE_BYTES (64 * KIB)

static void write_record(const struct record *r, FILE *out) {
    const char *name = knob_name(r->knob);
    char id[24], newest[24];

    snprintf(id, sizeof(id), "%" PRIu64, r->id);
    snprintf(newest, sizeof(newest), "%" PRIu64, r->newest_child_id);
    if (r->knob < PARAMETER_COUNT)
        record_file_put(out, (const char *[]){name, r->original, r->previous, r->value, NULL});
    else if (r->knob == KNOB_WRITEBACK)
        record_file_put(out, (const char *[]){name, id, newest, r->path, NULL});
    else
        record_file_put(out, (const char *[]){name, id, r->original, r->previous, r->value, r->path, NULL});
}

static void write_records(const void *userdata, FILE *out) {
    const struct ledger *ledger = userdata;

    for (size_t i = 0; i < ledger->n; i++)
        if (ledger->records[i].owner == OWNER_ZSWAPD)
            write_record(&ledger->records[i], out);
}

static int own(struct record *record, const char *original, const char *previous, const char *value) {
    if (!record)
        return -ENOMEM;
    record->owner = OWNER_ZSWAPD;
    knob_copy(record->original, original);
    knob_copy(record->previous, previous);
    knob_copy(record->value, value);
    return 0;
}

static int read_record(void *userdata, char **fields, size_t n_fields) {
    struct ledger *ledger = userdata;
    int knob = knob_from_name(fields[0]);
    uint64_t id, newest;

    if (knob < 0 || knob_is_action(knob) || n_fields != (knob >= KNOB_ZSWAP_MAX ? 6 : 4))
        return -EINVAL;
    if (knob < PARAMETER_COUNT)
        return own(&ledger->records[knob], fields[1], fields[2], fields[3]);
    if (record_file_parse_number(fields[1], &id) < 0 || id == MACHINE_ID)
        return -EINVAL;
    if (knob != KNOB_WRITEBACK)
        return own(ledger_get(ledger, id, knob, fields[5]), fields[2], fields[3], fields[4]);
    if (record_file_parse_number(fields[2], &newest) < 0)
        return -EINVAL;

    struct record *record = ledger_get(ledger, id, knob, fields[3]);
    if (record)
        record->newest_child_id = newest;
    return own(record, "1", "0", "0");
}

static const struct record_format format = {UNDO_FILE, "zswapd-undo 1", write_records, read_record};

void undo_reserve(int dir_fd) {
    _cleanup_close_ int fd = openat(dir_fd, RESERVE_FILE, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);

    for (off_t bytes = RESERVE_BYTES; fd >= 0 && bytes > 0 && fallocate(fd, 0, 0, bytes) < 0;)
        bytes -= RESERVE_BYTES / 16;
}

static int save(const struct ledger *ledger, int dir_fd) {
    bool empty = true;

    for (size_t i = 0; i < ledger->n && empty; i++)
        empty = ledger->records[i].owner != OWNER_ZSWAPD;
    if (empty)
        return unlinkat(dir_fd, UNDO_FILE, 0) < 0 && errno != ENOENT ? -errno : 0;

    int r = record_file_save(&format, dir_fd, ledger);
    if (r != -ENOSPC || unlinkat(dir_fd, RESERVE_FILE, 0) < 0)
        return r;
    r = record_file_save(&format, dir_fd, ledger);
    undo_reserve(dir_fd);
    return r;
}

int undo_flush(struct ledger *ledger, int dir_fd) {
    int r = ledger->dirty ? save(ledger, dir_fd) : 0;

    ledger->dirty = r < 0;
    return r;
}

int undo_load(struct ledger *ledger, int dir_fd) {
    return record_file_load(&format, dir_fd, ledger);
}
