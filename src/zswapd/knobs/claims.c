/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/claims.h"

#include <errno.h>
#include <sys/inotify.h>

#include "zswapd/knobs/knob-file.h"
#include "zswapd/knobs/restore.h"
#include "zswapd/knobs/undo.h"

/* What systemd writes just before each knob. Its write to memory.max comes between, and can block. */
static const char *const manager_files[KNOB_COUNT] = {
    [KNOB_WRITEBACK] = "memory.oom.group",
    [KNOB_ZSWAP_MAX] = "memory.swap.max",
    [KNOB_MEMORY_HIGH] = "memory.low",
};

int claims_init(struct claims *c, struct host *host, const struct keeper *keeper, int dir_fd) {
    *c = (struct claims){
        .host = host,
        .dir_fd = dir_fd,
        .guarded.keeper = keeper,
        .inotify_fd = inotify_init1(IN_CLOEXEC | IN_NONBLOCK),
        .loading = KNOB_COUNT,
    };
    undo_reserve(dir_fd);
    return ledger_init(&c->ledger) ?: slow_write_new(host, &c->slow);
}

void claims_done(struct claims *c) {
    for (size_t i = 0; i < c->guarded.n; i++)
        writeback_file_close(&c->guarded.items[i].file);
    slow_write_free(c->slow);
    closep(&c->inotify_fd);
    unlinkat(c->dir_fd, RESERVE_FILE, 0);
    ledger_done(&c->ledger);
}

int claims_save(struct claims *c) {
    return undo_flush(&c->ledger, c->dir_fd);
}

bool claims_is_locked(const struct claims *c, enum knob knob) {
    return c->loading != KNOB_COUNT && knob < KNOB_HUGE_PAGES;
}

static const struct writeback_file *guarded_file(const struct claims *c, const struct record *record) {
    return record->knob == KNOB_WRITEBACK ? guarded_find(&c->guarded, record->id) : NULL;
}

int claims_read(struct claims *c, const struct record *record, char ret[KNOB_VALUE_SIZE]) {
    const struct writeback_file *file = guarded_file(c, record);
    int r = 0;

    if (claims_is_locked(c, record->knob) || slow_write_has(c->slow, record))
        knob_copy(ret, record->value);
    else if (!file)
        r = knob_file_read(c->host, record, ret);
    else if ((r = writeback_file_read(file)) >= 0)
        knob_copy(ret, r ? "1" : "0");
    if (record->knob == KNOB_HUGE_PAGES)
        c->huge_pages_stamp = host_parameter_stamp(c->host, record->knob);
    return MIN(r, 0);
}

static int add_watch(const struct claims *c, int dir_fd, const char *file, uint32_t mask) {
    char path[64];

    if (!file)
        return -1;
    snprintf(path, sizeof(path), "/proc/self/fd/%d/%s", dir_fd, file);
    return inotify_add_watch(c->inotify_fd, path, mask);
}

static struct watch begin_watch(const struct claims *c, const struct record *record, uint64_t time_usec) {
    _cleanup_close_ int dir_fd = host_open_cgroup(c->host, record->path, record->id);

    return (struct watch){
        .file = add_watch(c, dir_fd, knob_file_name(record->knob), IN_MODIFY | IN_CLOSE_WRITE),
        .manager = add_watch(c, dir_fd, manager_files[record->knob], IN_MODIFY),
        .since_usec = time_usec,
        .begun = true,
    };
}

static void end_watch(const struct claims *c, struct watch *watch) {
    if (watch->begun && watch->file >= 0)
        inotify_rm_watch(c->inotify_fd, watch->file);
    if (watch->begun && watch->manager >= 0)
        inotify_rm_watch(c->inotify_fd, watch->manager);
    *watch = (struct watch){0};
}

int claims_follow(struct claims *c, struct record *record, uint64_t time_usec) {
    if (record->id == MACHINE_ID)
        return 0;
    host_watch_cgroup(c->host, record->id);
    if (record->owner == OWNER_ZSWAPD) {
        if (!record->watch.begun)
            record->watch = begin_watch(c, record, time_usec);
        return record->watch.file < 0 ? -ENOBUFS : 0;
    }
    end_watch(c, &record->watch);
    if (record->knob == KNOB_WRITEBACK)
        guarded_remove(&c->guarded, record->id);
    return 0;
}

int claims_release(struct claims *c, struct record *record) {
    if (!record || record->owner != OWNER_ZSWAPD)
        return -ESTALE;

    const struct writeback_file *file = guarded_file(c, record);
    int r = file ? writeback_file_release(file) : knob_file_write(c->host, record, "1");
    if (r == 0 || r == -ENOENT) {
        ledger_settle(&c->ledger, record, "1");
        claims_follow(c, record, 0);
    }
    return r;
}

void claims_release_all(struct claims *c) {
    for (size_t i = 0; i < c->ledger.n; i++)
        if (c->ledger.records[i].knob == KNOB_WRITEBACK)
            claims_release(c, &c->ledger.records[i]);
}

void claims_restore(struct claims *c, struct record *record) {
    if (record->owner != OWNER_ZSWAPD)
        return;
    if (record->knob == KNOB_WRITEBACK) {
        claims_release(c, record);
        return;
    }
    restore_record(c->host, &c->ledger, record);
    claims_follow(c, record, 0);
    if (record->knob == KNOB_HUGE_PAGES)
        c->huge_pages_stamp = host_parameter_stamp(c->host, record->knob);
}
