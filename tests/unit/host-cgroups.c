/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <sys/stat.h>

#include "host/cgroups.h"
#include "tree.h"

static struct tree *tree;
static struct host *host;
static struct sample s;

static void setup(void) {
    tree = tree_new_machine();
    cr_assert_eq(host_new(tree->path, &host), 0);
}

static void teardown(void) {
    host_free(host);
    tree_free(tree);
}

static void sample(unsigned flags) {
    cr_assert_eq(host_sample(host, flags, &s), 0);
    for (size_t i = 0; i < s.n_cgroups; i++) {
        size_t parent = s.cgroups[i].parent;

        if (parent != NO_CGROUP && (parent >= i || !startswith(s.cgroups[i].path, s.cgroups[parent].path)))
            cr_assert_fail("%s has the wrong parent", s.cgroups[i].path);
    }
}

static void reopen(void) {
    host_free(host);
    cr_assert_eq(host_new(tree->path, &host), 0);
}

static const struct cgroup_sample *find(const char *path) {
    for (size_t i = 0; i < s.n_cgroups; i++)
        if (streq(s.cgroups[i].path, path))
            return &s.cgroups[i];
    return NULL;
}

/* A sample's work is limited in time, so on a slow machine it may take several. */
#define SAMPLE_UNTIL(condition)                                        \
    for (int tries = 0; sample(SAMPLE_CGROUPS), !(condition); tries++) \
    cr_assert_lt(tries, 100, "never saw " #condition)

static void settle(void) {
    for (int i = 0; i < 8 || host_is_behind(host); i++)
        sample(SAMPLE_CGROUPS);
}

static void put(const char *cgroup, const char *file, uint64_t value) {
    tree_write(tree, tree_cgroup_file(cgroup, file), "%" PRIu64 "\n", value);
}

/* The kernel changes a figure with no inotify event, so this goes through a link in another folder. */
static const char *unseen(const char *cgroup, const char *file) {
    unlinkat(tree->fd, "unseen", 0);
    cr_assert_eq(linkat(tree->fd, tree_cgroup_file(cgroup, file), tree->fd, "unseen", 0), 0);
    return "unseen";
}

/* As if this many pages had been swapped out of a child of "slice". */
static void swap_out(const char *cgroup, uint64_t pages, uint64_t slice_pages) {
    tree_set(tree, unseen(cgroup, "memory.stat"), "pgsteal", pages);
    tree_write(tree, unseen(cgroup, "memory.swap.current"), "%" PRIu64 "\n", pages * 4096);
    tree_write(tree, unseen(cgroup, "memory.current"), "4096\n");
    tree_set(tree, unseen("slice", "memory.stat"), "pgsteal", slice_pages);
    tree_write(tree, unseen("slice", "memory.swap.current"), "%" PRIu64 "\n", slice_pages * 4096);
    tree_set(tree, "proc/vmstat", "pgsteal_anon", slice_pages);
    tree_set(tree, "proc/meminfo", "SwapFree:", 1687552 - slice_pages * 4);
}

static const char *child(const char *parent, int i) {
    static char path[64];

    snprintf(path, sizeof(path), "%s/%d", parent, i);
    return path;
}

static void add_children(const char *parent, int n) {
    tree_add_cgroup(tree, parent);
    for (int i = 0; i < n; i++)
        tree_add_cgroup(tree, child(parent, i));
}

static size_t count_read(void) {
    size_t n = 0;

    for (size_t i = 0; i < s.n_cgroups; i++)
        n += host->cgroups->nodes[i].read_serial == host->cgroups->serial;
    return n;
}

TestSuite(host_cgroups, .init = setup, .fini = teardown, .timeout = 120);

Test(host_cgroups, figures) {
    uint64_t id = tree_add_cgroup(tree, "a");

    tree_write(
        tree, tree_cgroup_file("a", "memory.stat"),
        "anon 99\nzswap 1\nzswapped 2\ninactive_anon 3\nactive_anon 4\ninactive_file 5\nactive_file 6\n"
        "workingset_refault_anon 7\nworkingset_refault_file 8\npgscan 9\npgsteal 10\npgscan_kswapd 99\n"
        "zswpin 11\nzswpout 12\nzswpwb 13\n");
    put("a", "memory.current", 14);
    put("a", "memory.swap.current", 15);
    put("a", "memory.high", 16);
    sample(SAMPLE_ALL_CGROUPS);

    const struct cgroup_sample *a = find("a");
    cr_assert(a && a->id == id && a->parent == NO_CGROUP && !a->has_children && a->time_usec == s.time_usec);
    cr_expect(a->pool_bytes == 1 && a->stored_bytes == 2 && a->anon_bytes == 7 && a->file_bytes == 11);
    cr_expect(a->refault_anon_pages == 7 && a->refault_file_pages == 8);
    cr_expect(a->scanned_pages == 9 && a->reclaimed_pages == 10);
    cr_expect(a->zswap_in_pages == 11 && a->zswap_out_pages == 12 && a->written_back_pages == 13);
    cr_expect(a->memory_bytes == 14 && a->swap_bytes == 15 && a->memory_max_bytes == 16);
    cr_expect(!known(a->disk_in_pages) && !known(a->rejected_pages) && a->pressure.some_usec == 0);
}

Test(host_cgroups, support) {
    sample(0);
    cr_expect_eq(s.cgroup_support, CGROUP_INHERITED_WRITEBACK);

    tree_remove(tree, "sys/fs/cgroup/memory.zswap.writeback");
    reopen();
    sample(0);
    cr_expect_eq(s.cgroup_support, CGROUP_NO_WRITEBACK);

    tree_write(tree, "sys/fs/cgroup/cgroup.controllers", "cpu pids\n");
    reopen();
    sample(0);
    cr_expect_eq(s.cgroup_support, CGROUP_NONE);

    tree_remove(tree, "sys/fs/cgroup/cgroup.controllers");
    tree_write(tree, "sys/fs/cgroup/memory/memory.limit_in_bytes", "1\n");
    reopen();
    sample(SAMPLE_ALL_CGROUPS);
    cr_expect(s.cgroup_support == CGROUP_V1 && s.n_cgroups == 0);

    tree_remove(tree, "sys/fs/cgroup/memory");
    tree_write(tree, "sys/fs/cgroup/systemd/tasks", "1\n");
    reopen();
    sample(0);
    cr_expect_eq(s.cgroup_support, CGROUP_V1);
}

Test(host_cgroups, the_topmost_zero_blocks_where_the_kernel_inherits) {
    tree_add_cgroup(tree, "a");
    tree_add_cgroup(tree, "a/b");
    tree_add_cgroup(tree, "a/b/c");
    settle();
    put("a", "memory.zswap.writeback", 0);
    put("a/b", "memory.zswap.writeback", 0);
    SAMPLE_UNTIL(find("a")->writeback == 0 && find("a/b")->writeback == 0);
    cr_expect(find("a/b/c")->writeback == 1 && find("a/b/c")->writeback_effective == 0);
    cr_expect_eq(&s.cgroups[find("a/b/c")->writeback_blocker], find("a"));

    tree_unset(tree, "proc/vmstat", "nr_memmap_pages");
    reopen();
    sample(SAMPLE_ALL_CGROUPS);
    cr_expect_eq(s.cgroup_support, CGROUP_OWN_WRITEBACK);
    cr_expect(find("a/b/c")->writeback_effective == 1 && find("a/b/c")->writeback_blocker == NO_CGROUP);
}

Test(host_cgroups, a_zero_at_the_root_blocks_all) {
    tree_add_cgroup(tree, "a");
    settle();
    tree_write(tree, "sys/fs/cgroup/memory.zswap.writeback", "0\n");
    SAMPLE_UNTIL(find("a")->writeback_effective == 0);
}

Test(host_cgroups, they_come_and_go) {
    add_children("a", 2);
    add_children("b", 1);
    SAMPLE_UNTIL(s.n_cgroups == 5);
    tree_remove(tree, tree_cgroup_file("a", ""));
    cr_expect_eq(poll(&(struct pollfd){host_cgroups_fd(host), POLLIN, 0}, 1, 0), 1);
    tree_add_cgroup(tree, "b/0/new");
    SAMPLE_UNTIL(s.n_cgroups == 3 && find("b/0/new"));
    cr_expect(find("b/0")->has_children && find("b/0/new")->writeback == 1);
    cr_expect_eq(host->cgroups->weight, 3);
}

Test(host_cgroups, a_new_cgroup_of_an_old_name_is_another) {
    uint64_t old = tree_add_cgroup(tree, "a");

    settle();
    cr_assert_eq(renameat(tree->fd, "sys/fs/cgroup/a", tree->fd, "old"), 0); /* keeps its inode taken */
    uint64_t new = tree_add_cgroup(tree, "a");
    SAMPLE_UNTIL(s.n_cgroups == 1 && find("a")->id == new);
    cr_expect_eq(host_open_cgroup(host, "a", old), -ENOENT);
    _cleanup_close_ int fd = host_open_cgroup(host, "a", new);
    cr_expect_geq(fd, 0);
}

Test(host_cgroups, paths_stay_inside_the_hierarchy) {
    tree_add_cgroup(tree, "a..b");
    _cleanup_close_ int fd = host_open_cgroup(host, "a..b", UNKNOWN),
                        root_fd = host_open_cgroup(host, "", UNKNOWN);
    cr_expect(fd >= 0 && root_fd >= 0);
    cr_expect_eq(host_open_cgroup(host, "..", UNKNOWN), -EINVAL);
    cr_expect_eq(host_open_cgroup(host, "a..b/../../cgroup", UNKNOWN), -EINVAL);
    cr_expect_eq(host_open_cgroup(host, "/tmp", UNKNOWN), -EINVAL);
}

Test(host_cgroups, listed_only_with_the_memory_controller) {
    tree_add_cgroup(tree, "a");
    tree_write(tree, tree_cgroup_file("a/b", "cgroup.procs"), "1\n");
    settle();
    cr_assert(s.n_cgroups == 1 && !find("a")->has_children);
    tree_add_cgroup(tree, "a/b");
    tree_write(tree, tree_cgroup_file("a", "cgroup.subtree_control"), "memory\n");
    SAMPLE_UNTIL(find("a/b"));
}

Test(host_cgroups, the_busy_one_is_found_and_the_quiet_are_not_read) {
    add_children("slice", 100);
    swap_out("slice/7", 1000, 1000);
    settle();
    cr_expect_leq(count_read(), 1);

    swap_out("slice/42", 5000, 6000);
    SAMPLE_UNTIL(find("slice/42")->reclaimed_pages == 5000);
    swap_out("slice/42", 9000, 10000);
    sample(SAMPLE_CGROUPS);
    cr_expect_eq(find("slice/42")->reclaimed_pages, 9000);
    cr_expect_leq(count_read(), 3, "the slice, the busy child, and at most one whose turn has come");
    cr_expect_eq(find("slice/7")->time_usec, s.time_usec, "its parent shows that it is quiet");
    cr_expect_lt(find("slice/8")->time_usec, s.time_usec);
}

Test(host_cgroups, many_busy_ones_take_turns) {
    add_children("slice", 40);
    settle();
    for (uint64_t round = 1; round <= 8; round++) {
        for (int i = 0; i < 40; i++)
            swap_out(child("slice", i), round * 1000, round * 40000);
        sample(SAMPLE_CGROUPS);
        cr_expect_leq(count_read(), 33);
        for (size_t i = 0; i < s.n_cgroups; i++)
            if (s.cgroups[i].time_usec == s.time_usec && !s.cgroups[i].has_children)
                cr_expect_eq(s.cgroups[i].reclaimed_pages, round * 1000, "old figures under a new time");
    }
    for (int i = 0; i < 40; i++)
        cr_expect_geq(find(child("slice", i))->reclaimed_pages, 4000, "%d was starved", i);
}

Test(host_cgroups, the_watched_are_read_in_every_sample) {
    add_children("slice", 2);
    settle();
    host_watch_cgroup(host, find("slice/0")->id);
    sample(0);
    host_watch_cgroup(host, find("slice/0")->id);
    tree_write(tree, unseen("slice/0", "memory.zswap.writeback"), "0\n");
    tree_write(tree, unseen("slice/1", "memory.zswap.writeback"), "0\n");
    sample(0);
    cr_expect(find("slice/0")->writeback_effective == 0 && find("slice/0")->time_usec == s.time_usec);
    cr_expect(find("slice/1")->writeback == 1 && find("slice/1")->time_usec < s.time_usec);
    cr_expect_neq(host->cgroups->used_slots, 0);
    sample(0);
    cr_expect_eq(host->cgroups->used_slots, 0);
}

Test(host_cgroups, a_path_that_is_too_long_is_left_to_its_ancestors) {
    char path[PATH_MAX] = "";
    size_t length = 0, depth = 0;

    for (; length < CGROUP_PATH_MAX; depth++) {
        length += (size_t)snprintf(path + length, sizeof(path) - length, "%s%0100d", length ? "/" : "", 0);
        tree_add_cgroup(tree, path);
    }
    sample(SAMPLE_ALL_CGROUPS);
    cr_expect(s.cgroups_truncated && s.n_cgroups == depth - 1);
    cr_expect_eq(s.cgroups[s.n_cgroups - 1].writeback, 1);
}

Test(host_cgroups, a_delegated_tree_cannot_crowd_out_the_rest) {
    tree_add_cgroup(tree, "system");
    tree_add_cgroup(tree, "user");
    settle();

    /* In place of a chown(), which needs root. */
    cr_assert_eq(fchmodat(tree->fd, tree_cgroup_file("user", ""), 0775, 0), 0);
    for (int i = 0; i < DELEGATED_TREE_MAX + 50; i++)
        put(child("user", i), "memory.current", 0);
    tree_add_cgroup(tree, "system/first");
    SAMPLE_UNTIL(find("system/first") && find("user") && find("user")->has_children);
    cr_expect_lt(s.n_cgroups, 100, "its share of a sample's work is small");

    tree_add_cgroup(tree, "system/second");
    sample(SAMPLE_ALL_CGROUPS);
    cr_expect(s.cgroups_truncated && s.n_cgroups == DELEGATED_TREE_MAX + 4 && find("system/second"));

    tree_remove(tree, tree_cgroup_file("user", ""));
    SAMPLE_UNTIL(s.n_cgroups == 3);
    cr_expect(!s.cgroups_truncated && host->cgroups->delegated_weight == 0);
}

Test(host_cgroups, children_without_the_controller_cost_a_delegated_tree_nothing) {
    tree_add_cgroup(tree, "user");
    cr_assert_eq(fchmodat(tree->fd, tree_cgroup_file("user", ""), 0775, 0), 0);
    tree_write(tree, tree_cgroup_file("user", "cgroup.subtree_control"), "pids\n");
    for (int i = 0; i < 100; i++)
        put(child("user", i), "pids.current", 0);
    sample(SAMPLE_CGROUPS);
    put("user", "cgroup.procs", 1);
    SAMPLE_UNTIL(!host_is_behind(host));
    cr_expect_eq(s.n_cgroups, 1);
}

Test(host_cgroups, the_table_has_a_limit) {
    struct cgroups *c = host->cgroups;

    for (int i = 0; i < CGROUPS_MAX; i++)
        if (cgroups_add(c, NO_CGROUP, "x", 1000 + (uint64_t)i * 64, false) != i)
            cr_assert_fail("no room for %d", i);
    cr_expect_eq(cgroups_add(c, NO_CGROUP, "x", 1, false), -ENOSPC);
    cgroups_drop(c, 0);
    cgroups_compact(c);
    cr_expect(cgroups_find(c, 1000) == NO_CGROUP && cgroups_find(c, 1000 + 64 * 9000) == 8999);
    cr_expect_eq(cgroups_add(c, NO_CGROUP, "x", 1, true), CGROUPS_MAX - 1);
}
