/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads one cgroup's files, and writes its caps. */

#include <errno.h>
#include <fcntl.h>

#include "base/file.h"
#include "host/cgroups.h"

/* A cgroup is busy from this much activity between two reads, and until so many reads show less. */
#define BUSY_ACTIVITY 64
#define BUSY_READS 3

/* Limits are reread when inotify says so, and this often in case their writer keeps the file open. */
#define LIMITS_EVERY 16

/* memory.current moves in batches of this many pages for no reason of interest. */
#define CHARGE_BATCH_PAGES 64

struct stat_file {
    struct cgroup_sample cgroup;
    uint64_t active_anon_bytes, inactive_anon_bytes, active_file_bytes, inactive_file_bytes;
    uint64_t huge_anon_bytes, huge_shared_bytes, mapped_anon_bytes, shared_bytes;
};

static const struct text_key stat_keys[] = {
    TEXT_KEY("anon", struct stat_file, mapped_anon_bytes),
    TEXT_KEY("shmem", struct stat_file, shared_bytes),
    TEXT_KEY("zswap", struct stat_file, cgroup.pool_bytes),
    TEXT_KEY("zswapped", struct stat_file, cgroup.stored_bytes),
    TEXT_KEY("swapcached", struct stat_file, cgroup.swap_cached_bytes),
    TEXT_KEY("anon_thp", struct stat_file, huge_anon_bytes),
    TEXT_KEY("shmem_thp", struct stat_file, huge_shared_bytes),
    TEXT_KEY("slab_reclaimable", struct stat_file, cgroup.slab_reclaimable_bytes),
    TEXT_KEY("inactive_anon", struct stat_file, inactive_anon_bytes),
    TEXT_KEY("active_anon", struct stat_file, active_anon_bytes),
    TEXT_KEY("inactive_file", struct stat_file, inactive_file_bytes),
    TEXT_KEY("active_file", struct stat_file, active_file_bytes),
    TEXT_KEY("workingset_refault_anon", struct stat_file, cgroup.refault_anon_pages),
    TEXT_KEY("workingset_refault_file", struct stat_file, cgroup.refault_file_pages),
    TEXT_KEY("workingset_restore_anon", struct stat_file, cgroup.stalled_anon_pages),
    TEXT_KEY("pgscan", struct stat_file, cgroup.scanned_pages),
    TEXT_KEY("pgsteal", struct stat_file, cgroup.reclaimed_pages),
    TEXT_KEY("swpin_zero", struct stat_file, cgroup.zero_in_pages),
    TEXT_KEY("swpout_zero", struct stat_file, cgroup.zero_out_pages),
    TEXT_KEY("pswpin", struct stat_file, cgroup.disk_in_pages),
    TEXT_KEY("zswpin", struct stat_file, cgroup.zswap_in_pages),
    TEXT_KEY("zswpout", struct stat_file, cgroup.zswap_out_pages),
    TEXT_KEY("zswpwb", struct stat_file, cgroup.written_back_pages),
};

/* Counters weigh double, so that a page that leaves swap does not cancel its own refault. */
uint64_t cgroup_activity(const struct cgroup_sample *cgroup, uint64_t page_bytes) {
    return 2 * (or_zero(cgroup->reclaimed_pages) + or_zero(cgroup->refault_anon_pages) +
                or_zero(cgroup->refault_file_pages) + or_zero(cgroup->zswap_in_pages) +
                or_zero(cgroup->written_back_pages)) +
           or_zero(cgroup->swap_bytes) / page_bytes;
}

static uint64_t distance(uint64_t a, uint64_t b) {
    return a > b ? a - b : b - a;
}

void cgroup_release(struct cgroups *c, struct node *node) {
    if (node->slot < 0)
        return;
    text_close(c->held[node->slot], FILE_COUNT);
    c->used_slots &= ~(UINT64_C(1) << node->slot);
    node->slot = -1;
}

/* Open files need no memory from the kernel, and no permission that a cgroup's owner could take away. */
static void hold(struct cgroups *c, struct node *node) {
    int first = node->watched ? HELD_BUSY_MAX : 0, end = node->watched ? HELD_CGROUPS_MAX : HELD_BUSY_MAX;

    for (int slot = first; slot < end && node->slot < 0; slot++)
        if (!(c->used_slots >> slot & 1)) {
            c->used_slots |= UINT64_C(1) << slot;
            node->slot = (int8_t)slot;
        }
}

static int *held_file(struct cgroups *c, const struct node *node, enum cgroup_file file) {
    return node->slot < 0 ? NULL : &c->held[node->slot][file];
}

static bool limits_due(const struct cgroups *c, const struct node *node) {
    return node->stale || !known(c->deadline_usec) || c->serial % LIMITS_EVERY == 0;
}

int cgroup_read_knob(int dir_fd, enum knob knob, char ret[KNOB_VALUE_SIZE]) {
    ssize_t n = text_read(dir_fd, knob_file_name(knob), NULL, ret, KNOB_VALUE_SIZE);

    if (n < 0)
        return n == -ENODEV ? -ENOENT : (int)n;
    ret[strcspn(ret, "\n")] = '\0';
    return 0;
}

int cgroup_write_knob(int dir_fd, enum knob knob, const char *value) {
    _cleanup_close_ int fd =
        openat(dir_fd, knob_file_name(knob), O_WRONLY | O_TRUNC | O_CLOEXEC | O_NOFOLLOW);
    int r = fd < 0 ? -errno : write_all(fd, value, strlen(value));

    return r == -ENODEV ? -ENOENT : r;
}

static void read_limits(int dir_fd, struct cgroup_sample *cgroup) {
    for (enum cap cap = 0; cap < CAP_COUNT; cap++)
        cgroup->caps[cap].bytes = text_read_number(dir_fd, knob_name(cap_knob(cap)), NULL);
    cgroup->memory_hard_bytes = text_read_number(dir_fd, "memory.max", NULL);
    cgroup->memory_max_bytes = MIN(cgroup->memory_hard_bytes, cgroup->caps[CAP_MEMORY_HIGH].bytes);
    cgroup->memory_min_bytes = guarantee_read(dir_fd, "memory.min");
    cgroup->memory_low_bytes = guarantee_read(dir_fd, "memory.low");
    cgroup->swap_max_bytes = text_read_number(dir_fd, "memory.swap.max", NULL);
}

static uint64_t read_cpu_usec(int dir_fd, int *held) {
    char text[64];
    const char *cursor =
        text_read(dir_fd, "cpu.stat", held, text, sizeof(text)) > 0 ? startswith(text, "usage_usec") : NULL;

    return cursor ? text_number(&cursor) : UNKNOWN;
}

/* With dir_fd at -1, only the files that are held are read. */
static int read_figures(struct cgroups *c, const struct node *node, int dir_fd,
                        struct cgroup_sample *cgroup) {
    struct stat_file stat = {.cgroup = *cgroup};
    struct cgroup_sample *next = &stat.cgroup;
    char *text = c->host->text;
    const char *cursor = text;

    ssize_t n = text_read(dir_fd, "memory.stat", held_file(c, node, FILE_STAT), text, TEXT_SIZE);
    if (n < 0 && n != -ENOENT && n != -EACCES)
        return (int)n;
    text_parse_keys(text, stat_keys, ELEMENTSOF(stat_keys), &stat);
    next->anon_bytes = known_sum(stat.active_anon_bytes, stat.inactive_anon_bytes);
    next->file_bytes = known_sum(stat.active_file_bytes, stat.inactive_file_bytes);
    next->swap_bytes = text_read_number(dir_fd, "memory.swap.current", held_file(c, node, FILE_SWAP));
    next->writeback = text_read_number(dir_fd, "memory.zswap.writeback", held_file(c, node, FILE_WRITEBACK));
    next->pressure = pressure_read(dir_fd, "memory.pressure", held_file(c, node, FILE_PRESSURE));
    next->cpu_usec = read_cpu_usec(dir_fd, held_file(c, node, FILE_CPU));
    next->cpu_read_usec = c->now_usec;
    next->claimed_bytes = known_sum(stat.mapped_anon_bytes, stat.shared_bytes);
    next->huge_bytes = known_sum(stat.huge_anon_bytes, stat.huge_shared_bytes);
    if (dir_fd >= 0 && (node->watch < 0 || limits_due(c, node)))
        read_limits(dir_fd, next);

    /* Last, so that a cgroup that goes halfway through is not taken for one that lacks some files. */
    n = text_read(dir_fd, "memory.current", held_file(c, node, FILE_CURRENT), text, TEXT_SIZE);
    if (n < 0 && n != -EACCES)
        return (int)n;
    next->memory_bytes = text_number(&cursor);
    *cgroup = *next;
    return 0;
}

static int open_and_read(struct cgroups *c, const struct node *node, struct cgroup_sample *cgroup) {
    bool is_open =
        node->slot >= 0 && c->held[node->slot][FILE_CURRENT] >= 0 && c->held[node->slot][FILE_STAT] >= 0;

    if (is_open && !limits_due(c, node))
        return read_figures(c, node, -1, cgroup);

    _cleanup_close_ int fd = cgroups_open(c, cgroup->path, cgroup->id, O_PATH);
    if (fd < 0 && (fd == -ENOENT || !is_open))
        return fd;
    return read_figures(c, node, MAX(fd, -1), cgroup);
}

static void add_module_figures(struct cgroups *c, struct cgroup_sample *cgroup) {
    if (TAKE(c->ask_module, false))
        c->has_module = module_read_cgroups(c->host->module) >= 0;
    cgroup->rejected_pages = UNKNOWN;
    if (c->has_module)
        module_fill_cgroup(c->host->module, cgroup);
}

void cgroup_read(struct cgroups *c, size_t index) {
    struct cgroup_sample *cgroup = &c->samples[index];
    struct node *node = &c->nodes[index], *parent = cgroup_node(c, cgroup->parent);
    bool first = index >= c->n_shown;

    if (node->watched || node->heat > 0)
        hold(c, node);
    node->read_serial = node->checked_serial = c->serial;
    node->read_usec = c->now_usec;

    int r = open_and_read(c, node, cgroup);
    if (r == -ENOENT || r == -ENODEV)
        parent->unlisted = true; /* another may have taken its name */
    if (r == -ENOENT || r == -ENODEV || (r < 0 && first))
        cgroups_drop(c, index);
    if (r < 0)
        return;

    add_module_figures(c, cgroup);
    cgroup_watch_limit(c, index);

    uint64_t activity = cgroup_activity(cgroup, c->host->page_bytes),
             step = distance(activity, node->activity);
    parent->children_activity += activity - node->activity;
    node->activity = activity;
    node->step = first ? 0 : (uint32_t)MIN(step, UINT32_MAX);
    node->heat = node->step >= BUSY_ACTIVITY ? BUSY_READS : MAX(node->heat, 1) - 1;
    node->stale = false;
    cgroup->time_usec = c->now_usec;
    if (!node->watched && node->heat == 0)
        cgroup_release(c, node);
}

bool cgroup_probe(struct cgroups *c, size_t index) {
    const struct cgroup_sample *cgroup = &c->samples[index];
    char path[PATH_MAX];
    char *end = stpcpy(path, cgroup->path);

    c->nodes[index].checked_serial = c->serial;
    memcpy(end, "/memory.current", sizeof("/memory.current"));

    uint64_t memory_bytes = text_read_number(c->mount_fd, path, NULL);
    if (distance(memory_bytes, cgroup->memory_bytes) > CHARGE_BATCH_PAGES * c->host->page_bytes)
        return true;
    if (memory_bytes == 0 && cgroup->memory_bytes == 0 && cgroup->swap_bytes == 0)
        return false; /* nothing runs there */
    memcpy(end, "/memory.swap.current", sizeof("/memory.swap.current"));
    return text_read_number(c->mount_fd, path, NULL) != cgroup->swap_bytes;
}
