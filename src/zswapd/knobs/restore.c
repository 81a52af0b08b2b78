/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/restore.h"

#include <errno.h>

#include "base/bus-names.h"
#include "zswapd/knobs/knob-file.h"
#include "zswapd/knobs/undo.h"
#include "zswapd/output/journal.h"

#define SET_ASIDE_FILE UNDO_FILE ".bad"

/* Children may have copied a 0 of writeback that their parent has lost since, so that is always put back. */
static bool is_ours(const struct record *record, const char *value) {
    return record->knob == KNOB_WRITEBACK ||
           (record_expects(record, value) && !streq(value, record->original));
}

int restore_record(struct host *host, struct ledger *ledger, struct record *record) {
    char value[KNOB_VALUE_SIZE] = "";

    if (record->owner != OWNER_ZSWAPD)
        return 0;

    const char *original = value_in_words(record->knob, record->original);
    int r = knob_file_read(host, record, value);
    bool ours = r == 0 && is_ours(record, value);
    if (ours)
        r = knob_file_write(host, record, record->original);
    if (r < 0 && r != -ENOENT)
        return log_message(LOG_ERR, MESSAGE_WRITE_FAILED, r,
                           "Cannot restore %s to %s: %m. Run \"zswapd --restore\" once that is mended.",
                           knob_title(record).text, original);
    if (ours && r == 0)
        log_message(LOG_INFO, MESSAGE_RESTORED, 0, "Restored %s to %s.", knob_title(record).text, original);
    ledger_yield(ledger, record, ours && r == 0 ? record->original : value, OWNER_NOBODY);
    return 0;
}

/* Whether putting it back would close the pool, start the kernel's writeback, or send pages past the pool. */
static bool holds_pool(struct host *host, const struct record *record) {
    char value[KNOB_VALUE_SIZE];

    if (record->id != MACHINE_ID)
        return record->knob == KNOB_ZSWAP_MAX;
    if (record->owner != OWNER_ZSWAPD || knob_file_read(host, record, value) < 0 || !is_ours(record, value) ||
        or_zero(host_pool_bytes(host)) == 0)
        return false;
    return record->knob == KNOB_HUGE_PAGES ||
           ((record->knob == KNOB_ENABLED || knob_type(record->knob) == KNOB_TYPE_NUMBER) &&
            knob_parse_bytes(value) > knob_parse_bytes(record->original));
}

/* Goes backwards, so that "enabled", which was written first, is the last of the parameters. */
static int restore_knobs(struct host *host, struct ledger *ledger, enum restore what, enum knob first,
                         enum knob last) {
    int result = 0;

    for (size_t i = ledger->n; i-- > 0;) {
        struct record *record = &ledger->records[i];

        if (record->knob >= first && record->knob <= last &&
            (what == RESTORE_ALL || !holds_pool(host, record)))
            result = restore_record(host, ledger, record) ?: result;
    }
    return result;
}

int restore_all(struct host *host, struct ledger *ledger, int dir_fd, enum restore what) {
    /* Writeback comes first, since it can hang the machine. Caps come last, once zswap may be off. */
    int result = restore_knobs(host, ledger, what, KNOB_ENABLED, KNOB_WRITEBACK);

    result = restore_knobs(host, ledger, what, KNOB_ZSWAP_MAX, KNOB_COUNT) ?: result;

    int r = undo_flush(ledger, dir_fd);
    return r < 0 ? log_warning_errno(r, "Cannot update " RUNTIME_DIR "/" UNDO_FILE ": %m.") : result;
}

static void set_aside(int dir_fd, int error) {
    const char *cause = error == -EBADMSG ? "is damaged, so only its whole entries are restored"
                        : error == -EPROTONOSUPPORT
                            ? "is from another version of zswapd, so it is not restored"
                            : "cannot be read";

    renameat(dir_fd, UNDO_FILE, dir_fd, SET_ASIDE_FILE);
    log_message(LOG_ERR, MESSAGE_UNDO_UNUSABLE, 0,
                "The undo log %s. It is kept as " RUNTIME_DIR "/" SET_ASIDE_FILE
                ". Run \"zswapctl doctor\" to find cgroups that still have writeback off.",
                cause);
}

int restore_leftovers(struct host *host, struct ledger *ledger, int dir_fd, enum restore what) {
    int r = undo_load(ledger, dir_fd);

    if (r < 0)
        set_aside(dir_fd, r);
    ledger->dirty = true;
    return restore_all(host, ledger, dir_fd, what) ?: r;
}
