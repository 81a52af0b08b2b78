/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/other-writers.h"

#include "base/escape.h"
#include "zswapd/knobs/cgroup-watch.h"
#include "zswapd/output/journal.h"

#define MANAGER_FILE "memory.oom.group"

/* Whatever silenced the daemon may not be over. */
#define REST_AFTER_KEEPER_USEC (30 * USEC_PER_SEC)

int other_writers_watch(struct shields *s, struct claim *claim, const struct writeback_file *file) {
    claim->manager_usec = 0;
    claim->modified = false;
    claim->manager_watch = cgroup_watch_add(s->inotify_fd, file->dir_fd, MANAGER_FILE, IN_MODIFY);
    claim->writeback_watch =
        cgroup_watch_add(s->inotify_fd, file->dir_fd, WRITEBACK_FILE, IN_MODIFY | IN_CLOSE_WRITE);
    return MIN(claim->writeback_watch, 0);
}

void other_writers_unwatch(struct shields *s, struct claim *claim) {
    cgroup_watch_remove(s->inotify_fd, &claim->writeback_watch);
    cgroup_watch_remove(s->inotify_fd, &claim->manager_watch);
}

static bool follow_keeper(struct shields *s, uint64_t time_usec) {
    if (!keeper_released(s->keeper))
        return false;

    size_t n = s->n_guarded;
    for (size_t i = 0; i < s->claims.n; i++) {
        struct claim *claim = &s->claims.items[i];

        if (claim->file.fd >= 0) {
            shields_release(s, claim->id);
            claim->retry_usec = time_usec + REST_AFTER_KEEPER_USEC;
        }
    }
    log_message(LOG_WARNING, MESSAGE_KEEPER_RELEASED, 0,
                "zswapd was stopped or stalled, so its keeper turned writeback on for %zu guarded cgroup%s.",
                n, n == 1 ? "" : "s");
    return true;
}

static void judge_write(struct shields *s, struct claim *claim, uint64_t time_usec) {
    int value = shields_read(s, claim);
    bool by_manager = claim->manager_usec > 0 && time_usec - claim->manager_usec <= REWRITE_USEC;
    char name[512];

    escape_into(name, sizeof(name), undo_find_cgroup(s->undo, claim->id)->path);
    if (value == 0) {
        shields_disown(s, claim);
        log_message(
            LOG_NOTICE, MESSAGE_OUTSIDE_CHANGE, 0,
            "Writeback for %s was turned off from outside as well. It stays off, and is no longer guarded.",
            name);
    } else {
        shields_release(s, claim->id); /* for the children that copied the 0 */
        if (value < 0)
            return;
        if (by_manager) {
            log_info("Writeback for %s was reset by its service manager.", name);
            return;
        }
        log_message(LOG_NOTICE, MESSAGE_OUTSIDE_CHANGE, 0,
                    "Writeback for %s was changed from outside, from off to on. Leaving it alone until "
                    "\"zswapctl auto\" or a reload.",
                    name);
    }
    claim->taken = true;
    s->outside_changes++;
}

/* The shell's ">" counts as a change when it opens the file, so a 0 means nothing until the file is closed.
 */
static bool write_is_done(struct shields *s, struct claim *claim, uint32_t mask) {
    if (mask & IN_CLOSE_WRITE)
        return claim->modified;
    claim->modified = true;
    return shields_read(s, claim) != 0;
}

static bool handle_event(struct shields *s, const struct inotify_event *event, uint64_t time_usec) {
    for (size_t i = 0; i < s->claims.n && (event->mask & (IN_MODIFY | IN_CLOSE_WRITE)); i++) {
        struct claim *claim = &s->claims.items[i];

        if (event->wd == claim->manager_watch)
            claim->manager_usec = time_usec;
        if (event->wd == claim->writeback_watch && write_is_done(s, claim, event->mask)) {
            judge_write(s, claim, time_usec);
            return true;
        }
    }
    return false;
}

bool other_writers_check(struct shields *s, uint64_t time_usec) {
    struct inotify_event events[64]; /* events on files carry no name */
    bool changed = false;

    for (int i = 0; i < EVENT_READS_MAX; i++) {
        ssize_t n = read(s->inotify_fd, events, sizeof(events));

        /* After the read, so that no write of the keeper's is among the events without our knowing. */
        changed |= follow_keeper(s, time_usec);
        if (n <= 0)
            break;
        for (size_t j = 0; j < (size_t)n / sizeof(*events); j++)
            changed |= handle_event(s, &events[j], time_usec);
    }
    return changed;
}
