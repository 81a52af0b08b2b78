/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/restore.h"

#include <errno.h>

#include "base/bus-names.h"
#include "base/escape.h"
#include "zswapd/keeper/writeback-file.h"
#include "zswapd/output/journal.h"

#define SET_ASIDE_FILE UNDO_FILE ".bad"

static bool is_ours(const struct undo_parameter *p, const char *value) {
    return !streq(value, p->original) && (streq(value, p->written) || streq(value, p->previous));
}

int restore_parameter(struct host *host, struct undo *undo, enum knob knob) {
    const struct undo_parameter *p = &undo->parameters[knob];
    char value[KNOB_VALUE_SIZE];

    if (!p->changed)
        return 0;

    int r = host_read_parameter(host, knob, value);
    bool ours = r >= 0 && is_ours(p, value);
    if (ours)
        r = host_write_parameter(host, knob, p->original);
    if (r < 0 && r != -ENOENT)
        return log_message(LOG_ERR, MESSAGE_WRITE_FAILED, r,
                           "Cannot restore %s to %s: %m. Run \"zswapd --restore\" once that is mended.",
                           knob_name(knob), p->original);
    if (ours)
        log_message(LOG_INFO, MESSAGE_RESTORED, 0, "Restored %s to %s.", knob_name(knob),
                    value_in_words(knob, p->original));
    undo_drop_parameter(undo, knob);
    return 0;
}

static int restore_cgroup(struct host *host, struct undo *undo, const struct undo_cgroup *entry) {
    _cleanup_writeback_file_ struct writeback_file file = WRITEBACK_FILE_CLOSED;
    char name[512];
    int r = writeback_file_open(host, entry->path, entry->id, &file);

    if (r == 0) {
        file.newest_child_id = entry->newest_child_id;
        r = writeback_file_release(&file);
    }
    escape_into(name, sizeof(name), entry->path);
    if (r < 0 && r != -ENOENT)
        return log_message(
            LOG_ERR, MESSAGE_WRITE_FAILED, r,
            "Cannot restore writeback for %s: %m. Run \"zswapd --restore\" once that is mended.", name);
    if (r == 0)
        log_message(LOG_INFO, MESSAGE_RESTORED, 0, "Restored writeback for %s.", name);
    undo_drop_cgroup(undo, entry->id);
    return 0;
}

int restore_cap(struct host *host, struct undo *undo, struct undo_cap *entry) {
    _cleanup_close_ int dir_fd = host_open_cgroup(host, entry->path, entry->id);
    const char *file = knob_name(cap_knob(entry->cap));
    uint64_t bytes = 0;
    char name[512];
    int r = dir_fd < 0 ? dir_fd : cgroup_read_cap(dir_fd, entry->cap, &bytes);
    bool ours = r == 0 && bytes != entry->original && (bytes == entry->written || bytes == entry->previous);

    if (ours)
        r = cgroup_write_cap(dir_fd, entry->cap, entry->original);
    escape_into(name, sizeof(name), entry->path);
    if (r < 0 && r != -ENOENT)
        return log_message(LOG_ERR, MESSAGE_WRITE_FAILED, r,
                           "Cannot restore %s for %s: %m. Run \"zswapd --restore\" once that is mended.",
                           file, name);
    if (ours && r == 0)
        log_message(LOG_INFO, MESSAGE_RESTORED, 0, "Restored %s for %s.", file, name);
    undo_settle_cap(undo, entry, entry->original);
    return 0;
}

static int restore_some_caps(struct host *host, struct undo *undo, enum restore what) {
    int result = 0;

    for (size_t i = undo->n_caps; i-- > 0;)
        if (what == RESTORE_ALL || undo->caps[i].cap != CAP_ZSWAP_MAX)
            result = restore_cap(host, undo, &undo->caps[i]) ?: result;
    return result;
}

int restore_caps(struct host *host, struct undo *undo) {
    return restore_some_caps(host, undo, RESTORE_ALL);
}

/* Whether putting it back would close the pool, start the kernel's writeback, or send pages past the pool. */
static bool holds_pool(struct host *host, const struct undo *undo, enum knob knob) {
    const struct undo_parameter *p = &undo->parameters[knob];
    char value[KNOB_VALUE_SIZE];

    if (!p->changed || host_read_parameter(host, knob, value) < 0 || !is_ours(p, value) ||
        or_zero(host_pool_bytes(host)) == 0)
        return false;
    return knob == KNOB_HUGE_PAGES || ((knob == KNOB_ENABLED || knob_type(knob) == KNOB_TYPE_NUMBER) &&
                                       strtoull(value, NULL, 10) > strtoull(p->original, NULL, 10));
}

int restore_all(struct host *host, struct undo *undo, enum restore what) {
    int result = 0;

    /* Writeback comes first, since it can hang the machine; "enabled" was written first, so it comes last. */
    for (size_t i = undo->n_cgroups; i-- > 0;)
        result = restore_cgroup(host, undo, &undo->cgroups[i]) ?: result;
    for (int knob = PARAMETER_COUNT; knob-- > 0;)
        if (what == RESTORE_ALL || !holds_pool(host, undo, knob))
            result = restore_parameter(host, undo, knob) ?: result;

    /* Only now, since zswap may be off again, and then no cgroup is ever without its cap. */
    result = restore_some_caps(host, undo, what) ?: result;

    int r = undo_flush(undo);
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

int restore_leftovers(struct host *host, struct undo *undo, enum restore what) {
    int r = undo_load(undo);

    if (r < 0)
        set_aside(undo->dir_fd, r);
    undo->dirty = true;
    return restore_all(host, undo, what) ?: r;
}
