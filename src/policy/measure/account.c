/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/account.h"

#include "policy/measure/track.h"

static double price_of(enum source source, const struct prices *p) {
    double price = source == FROM_POOL ? p->pool_page_cost
                   : p->in[source] > 0 ? p->loss[source] / p->in[source]
                                       : 0;

    return source == FROM_FILE ? price : p->faulted_share * price;
}

/*
 * On some kernels a cgroup's reads from swap show only as refaults, and the kernel forgets what it needs
 * for those once a cgroup has little left in RAM. Then the fall in what it has on disk has to tell.
 */
static double disk_pages(struct track *track, const struct cgroup_sample *cgroup, const struct step *step) {
    struct account *account = &track->account;
    double away_bytes = amount(cgroup_away_bytes(cgroup)),
           all_pages = amount(step->sample->counters.disk_in_pages);
    double pages =
        MIN((account->away_bytes - away_bytes) / step->page_bytes, all_pages - account->all_disk_pages);

    if (known(cgroup->disk_in_pages) || cgroup->cpu_read_usec != step->sample->time_usec)
        return track->pages[FROM_DISK];
    account->away_bytes = away_bytes;
    account->all_disk_pages = all_pages;
    return track->restore.stage == RESTORE_NONE ? MAX(track->pages[FROM_DISK], pages) : 0;
}

static bool could_be_shielded(const struct track *track, const struct cgroup_sample *cgroup) {
    return track->mode == WRITEBACK_AUTO && cgroup->writeback == 1 && !track->account.limited &&
           (track->use.woke || track->work.answers) && track->account.top_bytes == track->account.base_bytes;
}

/* PSI misses the return of cold pages, and the prices miss a wait for reclaim. So the larger one counts. */
static void note_waits(struct track *track, const struct cgroup_sample *cgroup, const struct step *step) {
    const struct prices *p = step->prices;
    struct account *account = &track->account;
    double disk_seconds = disk_pages(track, cgroup, step) * price_of(FROM_DISK, p);
    double seconds = disk_seconds + track->pages[FROM_POOL] * price_of(FROM_POOL, p) +
                     track->pages[FROM_FILE] * price_of(FROM_FILE, p);

    account->stalled_seconds = MAX(0, track->stalled_seconds - seconds);
    account->waited_seconds = seconds + account->stalled_seconds;
    account->total_seconds += account->waited_seconds;
    account->limited = track->confined[FROM_DISK];
    if (could_be_shielded(track, cgroup))
        account->slow_seconds = disk_seconds;
}

/* A restored page lies in the swap cache, and counts as the cgroup's own again once it is used. */
static void note_restored(struct track *track, const struct cgroup_sample *cgroup, const struct step *step) {
    struct account *account = &track->account;
    double used_bytes =
        CLAMP(amount(cgroup->claimed_bytes) - account->claimed_bytes, 0, account->restored_bytes);

    account->spared_pages = used_bytes / step->page_bytes;
    account->claimed_bytes = amount(cgroup->claimed_bytes);
    account->restored_bytes =
        track->restore.stage == RESTORE_NONE ? account->restored_bytes - used_bytes : HUGE_VAL;
    account->restored_bytes = MIN(account->restored_bytes, amount(cgroup->swap_cached_bytes));
}

/* The kernel counts the daemon's own reclaims as stalls, but nobody waits for those. */
static bool is_the_daemon(const struct cgroup_sample *cgroup) {
    return streq(cgroup->path, "system.slice/zswapd.service");
}

/* Its page cache counts, since a backup pushes others out with nothing else. */
static void note_growth(struct account *account, const struct cgroup_sample *cgroup, bool starting,
                        const struct step *step) {
    double bytes = amount(footprint_bytes(cgroup)) + amount(cgroup->file_bytes);

    account->grew_now = step->now - account->read_time < ASLEEP_SECONDS || account->read_time == 0;
    account->read_time = amount(cgroup->cpu_read_usec) / USEC_PER_SEC;
    if (starting || bytes < account->base_bytes)
        account->base_bytes = account->top_bytes = bytes;
    if (bytes > account->top_bytes + RECLAIM_SLACK_BYTES) {
        account->top_bytes = bytes;
        account->grown_bytes = bytes - account->base_bytes;
        account->grew_time = step->now;
    } else if (step->now - account->grew_time >= ASLEEP_SECONDS) {
        account->base_bytes = account->top_bytes = bytes;
    }
}

void accounts_update(struct tracks *tracks, bool starting, const struct step *step) {
    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
        struct track *track = &tracks->items[i];
        struct account *account = &track->account;

        account->waited_seconds = account->stalled_seconds = account->slow_seconds = account->grown_bytes = 0;
        account->spared_pages = 0;
        if (cgroup->has_children || is_the_daemon(cgroup))
            continue;
        note_growth(account, cgroup, starting, step);
        if (!track->fresh)
            continue;
        note_waits(track, cgroup, step);
        note_restored(track, cgroup, step);
    }
}
