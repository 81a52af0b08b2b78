/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/caps.h"

#include <errno.h>
#include <fcntl.h>

#include "base/escape.h"
#include "zswapd/knobs/cgroup-watch.h"
#include "zswapd/knobs/parameters.h"
#include "zswapd/knobs/restore.h"
#include "zswapd/output/journal.h"
#include "zswapd/support/worker.h"

/* What systemd writes just before each cap. Its write to memory.max comes between, and can block. */
static const char *const manager_files[CAP_COUNT] = {
    [CAP_ZSWAP_MAX] = "memory.swap.max",
    [CAP_MEMORY_HIGH] = "memory.low",
};

/* The first cap can land between the writes of whoever is setting the cgroup up. */
#define SETTING_UP_USEC (500 * USEC_PER_MSEC)

#define ALL_CAPS ((1U << CAP_COUNT) - 1)

/* Time for the thread to get its value in, so that it stands before the shield that needs it. */
#define SLOW_WRITE_USEC (20 * USEC_PER_MSEC)

struct slow_write {
    int dir_fd, error;
    uint64_t bytes;
};

static void write_slowly(void *userdata) {
    struct slow_write *slow = userdata;

    slow->error = cgroup_write_cap(slow->dir_fd, CAP_MEMORY_HIGH, slow->bytes);
    close(slow->dir_fd);
}

int caps_init(struct cap_writer *w) {
    w->inotify_fd = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
    w->slow = malloc(sizeof(*w->slow));
    return w->slow ? worker_new("zswap-high", write_slowly, w->slow, &w->worker) : -ENOMEM;
}

void caps_done(struct cap_writer *w) {
    if (worker_free(w->worker, USEC_PER_SEC))
        free(w->slow);
    closep(&w->inotify_fd);
}

static int write_cap(struct cap_writer *w, int dir_fd, const struct undo_cap *entry) {
    if (entry->cap != CAP_MEMORY_HIGH || entry->written > entry->previous)
        return cgroup_write_cap(dir_fd, entry->cap, entry->written);
    if (worker_busy(w->worker))
        return -ESTALE;

    _cleanup_close_ int copy_fd = fcntl(dir_fd, F_DUPFD_CLOEXEC, 0);
    *w->slow = (struct slow_write){.dir_fd = copy_fd, .bytes = entry->written};

    int r = copy_fd < 0 ? -errno : worker_kick(w->worker);
    if (r < 0)
        return r;
    copy_fd = -1;
    return worker_wait(w->worker, SLOW_WRITE_USEC) ? w->slow->error : 0;
}

static void note_manager(struct claim *claim, int watch, uint64_t time_usec) {
    for (struct cap_claim *cap = claim->caps; cap < claim->caps + CAP_COUNT; cap++)
        if (cap->ours && cap->watch == watch)
            cap->manager_usec = time_usec;
}

static void note_managers(struct cap_writer *w, uint64_t time_usec) {
    struct inotify_event events[64]; /* events on files carry no name */
    ssize_t n;

    for (int i = 0; i < EVENT_READS_MAX && (n = read(w->inotify_fd, events, sizeof(events))) > 0; i++)
        for (size_t j = 0; j < (size_t)n / sizeof(*events); j++)
            for (size_t k = 0; k < w->claims->n; k++)
                note_manager(&w->claims->items[k], events[j].wd, time_usec);
}

/* With no watch, a manager's rewrite passes for a person's choice. */
static void begin_claim(struct cap_writer *w, struct claim *claim, enum cap cap, int dir_fd,
                        uint64_t time_usec) {
    const char *file = manager_files[cap];

    if (!claim->caps[cap].ours)
        claim->caps[cap] = (struct cap_claim){
            .ours = true,
            .watch = file ? cgroup_watch_add(w->inotify_fd, dir_fd, file, IN_MODIFY) : -1,
            .since_usec = time_usec,
        };
    claim->capped = true;
}

static void end_idle_claims(struct cap_writer *w) {
    for (size_t i = 0; i < w->claims->n; i++) {
        struct claim *claim = &w->claims->items[i];

        claim->capped = false;
        for (enum cap cap = 0; cap < CAP_COUNT; cap++) {
            if (claim->caps[cap].ours && !undo_find_cap(w->undo, claim->id, cap)) {
                cgroup_watch_remove(w->inotify_fd, &claim->caps[cap].watch);
                claim->caps[cap].ours = false;
            }
            claim->capped |= claim->caps[cap].ours;
        }
    }
}

static void yield(struct cap_writer *w, struct claim *claim, struct undo_cap *entry, uint64_t bytes,
                  uint64_t time_usec) {
    const struct cap_claim *cap = &claim->caps[entry->cap];
    bool reset = (bytes == entry->original || !known(bytes)) && time_usec < cap->manager_usec + REWRITE_USEC;
    char name[512];

    if (!reset && time_usec >= cap->since_usec + SETTING_UP_USEC) {
        escape_into(name, sizeof(name), entry->path);
        log_message(
            LOG_NOTICE, MESSAGE_OUTSIDE_CHANGE, 0,
            "%s for %s was changed from outside. Leaving it alone until \"zswapctl auto\" or a reload.",
            knob_name(cap_knob(entry->cap)), name);
        claim->taken_caps |= 1U << entry->cap;
        w->outside_changes++;
    }
    undo_settle_cap(w->undo, entry, entry->original);
}

/* The sample may be older than the last write, so a difference is checked against the file. */
static void mark_cap(struct cap_writer *w, struct undo_cap *entry, struct cap_sample *cap,
                     uint64_t time_usec) {
    struct claim *claim = claims_get(w->claims, entry->id);

    if (!claim)
        return;
    if (entry->cap == CAP_MEMORY_HIGH && worker_busy(w->worker)) {
        cap->bytes = entry->written;
    } else if (cap->bytes != entry->written || !claim->caps[entry->cap].ours) {
        _cleanup_close_ int dir_fd = host_open_cgroup(w->host, entry->path, entry->id);

        if (dir_fd < 0 || cgroup_read_cap(dir_fd, entry->cap, &cap->bytes) < 0)
            return;
        begin_claim(w, claim, entry->cap, dir_fd, 0); /* an earlier run set it */
    }
    if (cap->bytes == entry->written) {
        cap->original_bytes = entry->original;
        entry->listed = true;
    } else {
        cap->original_bytes = cap->bytes;
        yield(w, claim, entry, cap->bytes, time_usec);
    }
}

void caps_mark(struct cap_writer *w, struct sample *sample) {
    if (w->undo->n_caps > 0)
        note_managers(w, sample->time_usec);

    for (size_t i = 0; i < sample->n_cgroups; i++) {
        struct cgroup_sample *cgroup = &sample->cgroups[i];

        for (enum cap cap = 0; cap < CAP_COUNT; cap++) {
            struct undo_cap *entry = undo_find_cap(w->undo, cgroup->id, cap);

            if (entry)
                mark_cap(w, entry, &cgroup->caps[cap], sample->time_usec);
        }

        const struct claim *claim = claims_find(w->claims, cgroup->id);
        if (claim)
            cgroup->held_caps = sample->time_usec < claim->caps_retry_usec ? ALL_CAPS : claim->taken_caps;
    }

    /* Most of these are gone. Out of the sampler's sight, nobody would keep a cap right. */
    for (size_t i = w->undo->n_caps; i-- > 0;)
        if (!TAKE(w->undo->caps[i].listed, false) && !host_is_behind(w->host))
            restore_cap(w->host, w->undo, &w->undo->caps[i]);
    end_idle_claims(w);
}

/* Returns the cgroup's directory. */
static int prepare(struct cap_writer *w, const struct cgroup_sample *cgroup, const struct decision *d,
                   uint64_t time_usec) {
    _cleanup_close_ int dir_fd = host_open_cgroup(w->host, cgroup->path, cgroup->id);
    struct claim *claim = claims_get(w->claims, cgroup->id);
    uint64_t bytes;
    int r = dir_fd < 0 ? dir_fd : cgroup_read_cap(dir_fd, knob_cap(d->knob), &bytes);

    if (r < 0 || !claim)
        return r < 0 ? r : -E2BIG;
    if (bytes != knob_parse_bytes(d->from))
        return -ESTALE;
    r = undo_add_cap(w->undo, cgroup->id, knob_cap(d->knob), cgroup->path, bytes, knob_parse_bytes(d->to));
    if (r < 0)
        return r;
    begin_claim(w, claim, knob_cap(d->knob), dir_fd, time_usec);
    return TAKE_FD(dir_fd);
}

/* Lifting a cap needs no new entry, so that it works even if the log cannot be saved. */
static int commit(struct cap_writer *w, uint64_t id, const struct decision *d, int dir_fd, int saved) {
    struct undo_cap *entry = undo_find_cap(w->undo, id, knob_cap(d->knob));
    int r = saved < 0 && entry->written != entry->original ? saved : write_cap(w, dir_fd, entry);

    undo_settle_cap(w->undo, entry, r < 0 ? entry->previous : entry->written);
    return r;
}

void caps_write(struct cap_writer *w, const struct sample *sample, const struct plan *plan,
                int errors[PLAN_DECISIONS_MAX]) {
    int dir_fds[PLAN_DECISIONS_MAX];
    size_t n = 0, indexes[PLAN_DECISIONS_MAX];

    for (size_t i = 0; i < plan->n_decisions; i++)
        if (plan->decisions[i].knob >= KNOB_ZSWAP_MAX) {
            dir_fds[n] = prepare(w, &sample->cgroups[plan->decisions[i].cgroup], &plan->decisions[i],
                                 sample->time_usec);
            indexes[n++] = i;
        }

    int saved = n > 0 ? undo_flush(w->undo) : 0;
    for (size_t j = 0; j < n; j++) {
        const struct decision *d = &plan->decisions[indexes[j]];
        uint64_t id = sample->cgroups[d->cgroup].id;
        _cleanup_close_ int dir_fd = dir_fds[j];
        int r = errors[indexes[j]] = dir_fd < 0 ? dir_fd : commit(w, id, d, dir_fd, saved);
        struct claim *claim = claims_find(w->claims, id);

        if (r < 0 && r != -ESTALE && claim)
            claim->caps_retry_usec = sample->time_usec + RETRY_USEC;
    }
}
