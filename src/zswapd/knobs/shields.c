/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/shields.h"

#include <errno.h>
#include <fcntl.h>

#include "zswapd/knobs/other-writers.h"
#include "zswapd/knobs/parameters.h"

static bool is_guarded(const struct claim *claim) {
    return claim->file.fd >= 0;
}

static int open_ours(struct shields *s, uint64_t id, struct writeback_file *ret) {
    const struct undo_cgroup *entry = undo_find_cgroup(s->undo, id);
    int r = entry ? writeback_file_open(s->host, entry->path, id, ret) : -ESTALE;

    if (r == 0)
        ret->newest_child_id = entry->newest_child_id;
    return r;
}

static int guard(struct shields *s, struct claim *claim) {
    _cleanup_writeback_file_ struct writeback_file file = WRITEBACK_FILE_CLOSED;
    int r = open_ours(s, claim->id, &file);

    /* The first read makes the kernel allocate a buffer, which later ones reuse. */
    if (r == 0)
        r = writeback_file_read(&file);
    if (r >= 0)
        r = keeper_add(s->keeper, claim->id, &file);
    if (r < 0)
        return r;
    claim->file = TAKE(file, WRITEBACK_FILE_CLOSED);
    s->n_guarded++;
    return 0;
}

static void unguard(struct shields *s, struct claim *claim) {
    if (!is_guarded(claim))
        return;
    keeper_remove(s->keeper, claim->id);
    writeback_file_close(&claim->file);
    s->n_guarded--;
}

void shields_disown(struct shields *s, struct claim *claim) {
    other_writers_unwatch(s, claim);
    unguard(s, claim);
    undo_drop_cgroup(s->undo, claim->id);
    claim->ours = false;
    claim->touched = true;
}

int shields_read(struct shields *s, const struct claim *claim) {
    if (is_guarded(claim))
        return writeback_file_read(&claim->file);

    /* Only for reading, or closing it would look like the end of someone's write. */
    _cleanup_close_ int dir_fd =
        host_open_cgroup(s->host, undo_find_cgroup(s->undo, claim->id)->path, claim->id);
    if (dir_fd < 0)
        return dir_fd;

    _cleanup_close_ int fd = openat(dir_fd, WRITEBACK_FILE, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
    return fd < 0 ? -errno : writeback_file_read(&(struct writeback_file){.fd = fd});
}

int shields_release(struct shields *s, uint64_t id) {
    _cleanup_writeback_file_ struct writeback_file file = WRITEBACK_FILE_CLOSED;
    struct claim *claim = claims_find(&s->claims, id);

    if (!claim || !claim->ours)
        return -ESTALE;

    int r = is_guarded(claim) ? writeback_file_release(&claim->file) : open_ours(s, id, &file) ?: writeback_file_release(&file);
    if (r == 0 || r == -ENOENT)
        shields_disown(s, claim);
    return r;
}

void shields_release_all(struct shields *s) {
    for (size_t i = 0; i < s->claims.n; i++)
        shields_release(s, s->claims.items[i].id);
}

/* Everything that can bring the 1 back is in place before the 0 is written. */
static int raise_claim(struct shields *s, struct claim *claim, const struct writeback_file *file,
                       bool guarded) {
    int r = guarded ? guard(s, claim) : 0;

    if (r == 0)
        r = writeback_file_shut(file);
    if (r < 0) {
        shields_disown(s, claim);
        return r;
    }

    /* After the write, which would otherwise look like someone else's. */
    r = other_writers_watch(s, claim, file);
    if (r == 0 && writeback_file_read(file) != 0)
        r = -EREMOTEIO;
    if (r < 0)
        shields_release(s, claim->id);
    return r;
}

static int raise_cgroup(struct shields *s, struct claim *claim, const char *path, bool copied, bool guarded) {
    _cleanup_writeback_file_ struct writeback_file file = WRITEBACK_FILE_CLOSED;
    int r = writeback_file_open(s->host, path, claim->id, &file) ?: writeback_file_read(&file);

    if (r == 0) /* since the sample */
        claim->taken = true;
    if (r <= 0)
        return r ?: -ESTALE;

    if (copied)
        writeback_file_note_children(&file);
    r = undo_add_cgroup(s->undo, claim->id, file.newest_child_id, path);
    if (r < 0)
        return r;
    claim->ours = true;
    return raise_claim(s, claim, &file, guarded);
}

int shields_raise(struct shields *s, const struct sample *sample, size_t cgroup, bool guarded) {
    struct claim *claim = claims_get(&s->claims, sample->cgroups[cgroup].id);

    if (!claim)
        return -E2BIG;
    claim->touched = true;
    if (claim->ours || claim->taken)
        return -ESTALE;

    int r = raise_cgroup(s, claim, sample->cgroups[cgroup].path,
                         sample->cgroup_support == CGROUP_OWN_WRITEBACK, guarded);
    if (r < 0)
        claim->retry_usec = sample->time_usec + RETRY_USEC;
    return r;
}

void shields_set_guarded(struct shields *s, uint64_t id, bool guarded) {
    struct claim *claim = claims_find(&s->claims, id);

    if (!claim || !claim->ours || guarded == is_guarded(claim))
        return;
    if (!guarded)
        unguard(s, claim);
    else if (guard(s, claim) < 0)
        shields_release(s, id);
}

void shields_mark(struct shields *s, struct sample *sample) {
    for (size_t i = 0; i < s->claims.n; i++)
        s->claims.items[i].listed = false;

    for (size_t i = 0; i < sample->n_cgroups; i++) {
        struct cgroup_sample *cgroup = &sample->cgroups[i];
        struct claim *claim = claims_find(&s->claims, cgroup->id);

        cgroup->held = claim && (claim->taken || sample->time_usec < claim->retry_usec);
        if (!claim)
            continue;
        claim->listed = true;

        /*
         * The file is made anew, with no event, when the memory controller is turned off and on. A writer
         * that has it open will still send one.
         */
        if (claim->ours && !claim->modified && cgroup->writeback != 0 && shields_read(s, claim) != 0)
            shields_disown(s, claim);
    }

    /* Most of these are gone. One that is only out of the sampler's sight has nobody to guard it. */
    for (size_t i = 0; i < s->claims.n; i++)
        if (!s->claims.items[i].listed)
            shields_release(s, s->claims.items[i].id);
}

void shields_watch(struct shields *s, uint64_t time_usec) {
    for (size_t i = 0; i < s->claims.n; i++) {
        struct claim *claim = &s->claims.items[i];
        bool wanted = TAKE(claim->touched, false) || is_guarded(claim);

        if (wanted != claim->watched)
            claim->watched = host_watch_cgroup(s->host, claim->id, wanted) >= 0 && wanted;
    }
    claims_sweep(&s->claims, time_usec);
}

bool shields_hand_back(struct shields *s, uint64_t id) {
    struct claim *claim = claims_find(&s->claims, id);

    if (!claim)
        return false;
    claim->retry_usec = claim->caps_retry_usec = 0;
    claim->taken_caps = 0;
    claim->touched = true;
    return TAKE(claim->taken, false);
}

void shields_done(struct shields *s) {
    for (size_t i = 0; i < s->claims.n; i++)
        writeback_file_close(&s->claims.items[i].file);
    free(s->claims.items);
    closep(&s->inotify_fd);
}
