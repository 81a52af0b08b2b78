/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Chooses which cgroups to read. Reading memory.stat is dear, and takes a lock that reclaim needs, so a
 * sample reads only these, each kind within a budget:
 *
 *   - the watched, always;
 *   - the new, and those whose files someone has written;
 *   - the busy, whose counters moved lately;
 *   - suspects: a cgroup's counters include its children's, so when they move by more than the children that
 *     were read account for, the others are probed until the difference is explained. The machine's own
 *     counters play that part for the top level;
 *   - the one that has waited longest.
 *
 * Where nothing is unexplained the rest are known to be quiet without being read.
 */

#include "host/cgroups.h"

#define BUSY_READS_MAX 16
#define SUSPECT_READS_MAX 16
#define PROBES_MAX 512

/*
 * What is left after this long waits for the next sample, unless it is watched. New cgroups have one such
 * budget and busy ones another, so that neither starves. The first sample has everything to read.
 */
#define BUDGET_USEC (100 * USEC_PER_MSEC)
#define NEW_BUDGET_USEC (250 * USEC_PER_MSEC)
#define FIRST_BUDGET_USEC (400 * USEC_PER_MSEC)

/* Parent and children are not read at one instant, and the kernel batches its counters. */
#define NOISE_ACTIVITY 512
#define NOISE_SHARE 32

/* A cgroup is due after this long; 8 times sooner if it has swap, or children that inotify does not report.
 */
#define REFRESH_USEC (40 * USEC_PER_SEC)
#define REFRESH_HASTE 8

static bool was_read(const struct cgroups *c, const struct node *node) {
    return node->read_serial == c->serial;
}

static void read_watched(struct cgroups *c, bool all) {
    /* Those that are no longer watched give up their open files first. */
    for (size_t i = 0; i < c->n_shown; i++) {
        struct node *node = &c->nodes[i];

        if (node->watched != node->wanted) {
            cgroup_release(c, node);
            node->stale = true;
        }
        node->watched = node->wanted;
        node->wanted = false;
    }
    for (size_t i = 0; i < c->n_shown; i++)
        if (all || c->nodes[i].watched)
            cgroup_read(c, i);
}

/* If more are busy than a sample reads, they take turns. */
static void read_busy(struct cgroups *c) {
    size_t budget = BUSY_READS_MAX, start = c->next_busy;

    c->next_busy = 0;
    for (size_t k = 0; k < c->n_shown; k++) {
        size_t i = (start + k) % c->n_shown;

        if (c->nodes[i].heat == 0 || was_read(c, &c->nodes[i]))
            continue;
        if (budget-- == 0 || !cgroups_have_time(c)) {
            c->next_busy = i;
            return;
        }
        cgroup_read(c, i);
    }
}

static void read_stale_and_new(struct cgroups *c) {
    if (c->root.stale || !known(c->deadline_usec))
        c->root_writeback = text_read_number(c->mount_fd, "memory.zswap.writeback", NULL);
    c->root.stale = false;

    for (size_t i = 0; i < c->n_shown; i++)
        if (c->nodes[i].stale && !was_read(c, &c->nodes[i]) && cgroups_have_time(c) && cgroups_charge(c, i))
            cgroup_read(c, i);

    /* A few even when time is up, or a slow listing could keep them out for good. */
    for (size_t n = 0; c->n_shown < c->n && (n < BUSY_READS_MAX || cgroups_have_time(c)); n++, c->n_shown++)
        cgroup_read(c, c->n_shown);
}

static bool is_explained(const struct node *node) {
    int64_t excess = (int64_t)(node->activity - node->children_activity - node->unexplained);
    int64_t noise = NOISE_ACTIVITY + node->step / NOISE_SHARE;

    return excess >= -noise && excess <= noise;
}

static void begin_search(struct cgroups *c, struct node *node) {
    node->unfinished = false;
    if (node->searching || !was_read(c, node) || is_explained(node))
        return;
    node->searching = true;
    node->search_serial = c->serial;
    node->unlisted |= node->watch < 0;
}

static void end_search(struct node *node) {
    if (!node->searching || node->unfinished)
        return;
    node->searching = false;
    node->unexplained = node->activity - node->children_activity;
}

static bool is_suspect(struct cgroups *c, size_t index) {
    struct node *parent = cgroup_node(c, c->samples[index].parent);

    if (parent->searching && was_read(c, parent) && is_explained(parent))
        parent->searching = false;
    return parent->searching && (int32_t)(c->nodes[index].checked_serial - parent->search_serial) < 0;
}

static void read_suspects(struct cgroups *c) {
    size_t reads = 0, probes = 0;

    begin_search(c, &c->root);
    for (size_t i = 0; i < c->n_shown; i++) {
        const struct cgroup_sample *cgroup = &c->samples[i];

        if (!is_suspect(c, i))
            ;
        else if (reads == SUSPECT_READS_MAX || probes++ >= PROBES_MAX || !cgroups_have_time(c))
            cgroup_node(c, cgroup->parent)->unfinished = true;
        /* At a limit, its own or a descendant's, a cgroup can be busy and keep its size. */
        else if (cgroup->has_children || known(cgroup->memory_max_bytes) || cgroup_probe(c, i)) {
            cgroup_read(c, i);
            reads++;
        }
        begin_search(c, &c->nodes[i]);
    }
    end_search(&c->root);
    for (size_t i = 0; i < c->n_shown; i++)
        end_search(&c->nodes[i]);
}

static void read_oldest(struct cgroups *c) {
    uint64_t longest_usec = REFRESH_USEC;
    size_t oldest = NO_CGROUP;

    for (size_t i = 0; i < c->n_shown; i++) {
        const struct node *node = &c->nodes[i];
        bool hasty = or_zero(c->samples[i].swap_bytes) > 0 || (c->samples[i].has_children && node->watch < 0);
        uint64_t wait_usec = (c->now_usec - node->read_usec) * (hasty ? REFRESH_HASTE : 1);

        if (wait_usec > longest_usec) {
            longest_usec = wait_usec;
            oldest = i;
        }
    }
    c->root.unlisted |= c->root.watch < 0 || c->root.truncated;
    if (oldest == NO_CGROUP || !cgroups_have_time(c))
        return;
    cgroup_read(c, oldest);
    c->nodes[oldest].unlisted |= c->nodes[oldest].watch < 0 || c->nodes[oldest].truncated;
}

/* A cgroup with swap that its parent shows to be quiet, and that nobody has written to, is still as it was.
 */
static void confirm_quiet(struct cgroups *c) {
    c->root.calm = !c->root.searching;
    for (size_t i = 0; i < c->n_shown; i++) {
        struct cgroup_sample *cgroup = &c->samples[i];
        struct node *node = &c->nodes[i];
        bool quiet = cgroup_node(c, cgroup->parent)->calm && node->heat == 0 && !was_read(c, node);

        node->calm = !node->searching && (quiet || was_read(c, node));
        if (quiet && node->watch >= 0 && !node->stale && or_zero(cgroup->swap_bytes) > 0)
            cgroup->time_usec = c->now_usec;
    }
}

static void note_machine(struct cgroups *c, const struct sample *sample) {
    const struct cgroup_sample machine = {
        .reclaimed_pages = c->host->reclaimed_pages,
        .refault_anon_pages = sample->counters.refault_anon_pages,
        .refault_file_pages = sample->counters.refault_file_pages,
        .zswap_in_pages = sample->counters.zswap_in_pages,
        .written_back_pages = c->support == CGROUP_NO_WRITEBACK ? 0 : sample->counters.written_back_pages,
        .swap_bytes = sample->swap.used_bytes,
    };
    uint64_t activity = cgroup_activity(&machine, sample->page_bytes);

    c->root.step = c->started ? (uint32_t)MIN(difference(activity, c->root.activity), UINT32_MAX) : 0;
    c->root.activity = activity;
    c->root.read_serial = c->serial;
}

static void inherit_writeback(struct cgroups *c, size_t index) {
    struct cgroup_sample *cgroup = &c->samples[index];
    const struct cgroup_sample *parent = cgroup->parent == NO_CGROUP ? NULL : &c->samples[cgroup->parent];

    if (c->host->inherits_writeback && (parent ? parent->writeback_effective : c->root_writeback) == 0) {
        cgroup->writeback_effective = 0;
        cgroup->writeback_blocker = parent ? parent->writeback_blocker : NO_CGROUP;
    } else {
        cgroup->writeback_effective = cgroup->writeback;
        cgroup->writeback_blocker = cgroup->writeback == 0 ? index : NO_CGROUP;
    }
}

/* A parent's counters include children that are gone, so they are not used as a balance. */
static void count_zeros(struct cgroups *c, const struct sample *sample) {
    for (size_t i = c->n_shown; i-- > 0;) {
        struct cgroup_sample *cgroup = &c->samples[i];
        uint64_t pages = cgroup->has_children ? 0 : difference(cgroup->zero_out_pages, cgroup->zero_in_pages);

        if (or_zero(cgroup->zero_out_pages) > 0)
            cgroup->zero_bytes =
                MAX(cgroup->zero_bytes, zero_bytes_of(sample, cgroup_away_bytes(cgroup),
                                                      known_product(pages, sample->page_bytes)));
        if (cgroup->parent != NO_CGROUP)
            c->samples[cgroup->parent].zero_bytes += cgroup->zero_bytes;
    }
}

static void publish(struct cgroups *c, struct sample *sample) {
    bool has_writeback = known(c->root_writeback);

    sample->cgroups_truncated = c->root.truncated;
    c->behind |= c->n_shown < c->n;
    for (size_t i = 0; i < c->n_shown; i++) {
        struct cgroup_sample *cgroup = &c->samples[i];

        cgroup->has_children = cgroup->held = false;
        cgroup->held_caps = cgroup->zero_bytes = 0;
        cgroup->fleeting = c->now_usec < c->nodes[i].lasting_usec;
        cgroup->oomd_limit = UNKNOWN;
        for (enum cap cap = 0; cap < CAP_COUNT; cap++)
            cgroup->caps[cap].original_bytes = cgroup->caps[cap].bytes;
        if (cgroup->parent != NO_CGROUP)
            c->samples[cgroup->parent].has_children = true;
        inherit_writeback(c, i);
        has_writeback |= known(cgroup->writeback);
        sample->cgroups_truncated |= c->nodes[i].truncated;
    }
    count_zeros(c, sample);
    if (has_writeback)
        c->support = c->host->inherits_writeback ? CGROUP_INHERITED_WRITEBACK : CGROUP_OWN_WRITEBACK;
    sample->cgroup_support = c->support;
    sample->cgroups = c->samples;
    sample->n_cgroups = c->n_shown;
}

static void start_budget(struct cgroups *c, bool unlimited, uint64_t budget_usec) {
    c->deadline_usec =
        unlimited ? UNKNOWN : now_usec(CLOCK_MONOTONIC) + (c->started ? budget_usec : FIRST_BUDGET_USEC);
}

void cgroups_sample(struct cgroups *c, unsigned flags, struct sample *sample) {
    bool all = flags & SAMPLE_ALL_CGROUPS, look = all || flags & SAMPLE_CGROUPS;

    sample->cgroup_support = c->support;
    if (c->support < CGROUP_NO_WRITEBACK)
        return;
    c->serial++;
    c->now_usec = sample->time_usec;
    c->ask_module = sample->module.loaded;
    c->has_module = false;

    start_budget(c, all, NEW_BUDGET_USEC);
    if (look) {
        c->behind = false;
        cgroups_follow(c);
    }
    if (!c->started)
        start_budget(c, all, NEW_BUDGET_USEC);
    read_watched(c, all);
    if (look) {
        note_machine(c, sample);
        read_stale_and_new(c);
    }
    if (look && !(flags & SAMPLE_GLANCE)) {
        start_budget(c, all, BUDGET_USEC);
        read_busy(c);
        read_suspects(c);
        read_oldest(c);
        confirm_quiet(c);
        c->started = true;
    }
    cgroups_compact(c);
    if (all)
        cgroups_name_all(c);
    publish(c, sample);
}
