/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <fcntl.h>
#include <sys/wait.h>

#include "zswapd-rig.h"
#include "zswapd/loop/tick.h"

TestSuite(zswapd_shields, .init = rig_init, .fini = rig_done, .timeout = 60);

static const char config[] = "[cgroup a]\nwriteback = protect\n[cgroup b]\nwriteback = never\n";

static void start(void) {
    tree_add_cgroup(rig.tree, "a");
    tree_add_cgroup(rig.tree, "b");
    rig_start(config);
    cr_assert_str_eq(rig_writeback("a"), "0", "%s", rig.log);
    cr_assert_str_eq(rig_writeback("b"), "0");
}

static void write_from_outside(const char *cgroup, const char *file, const char *value) {
    tree_write(rig.tree, tree_cgroup_file(cgroup, file), "%s\n", value);
}

static void wait_for_release(const char *cgroup) {
    while (!streq(rig_writeback(cgroup), "1"))
        usleep(1000);
}

Test(zswapd_shields, a_zero_over_ours_stays) {
    start();
    write_from_outside("a", WRITEBACK_FILE, "0");
    rig_reload("");
    cr_assert_str_eq(rig_writeback("b"), "1");
    rig_stop();
    cr_assert_str_eq(rig_writeback("a"), "0");
}

Test(zswapd_shields, so_does_a_zero_that_came_between_the_sample_and_the_write) {
    struct daemon *d = &rig.daemon;

    tree_add_cgroup(rig.tree, "a");
    rig_start("");
    cr_assert_eq(config_add_rule(d->config, "a", "writeback", "protect", &(struct config_error){0}), 0);
    policy_step(d->policy, d->config, &d->sample, &d->plan);
    cr_assert(policy_verdict(d->policy, 0).shielded);
    write_from_outside("a", WRITEBACK_FILE, "0");
    apply_plan(&d->applier, d->policy, &d->sample, &d->plan, false);
    tick(d, SAMPLE_CGROUPS);
    tick(d, SAMPLE_CGROUPS);
    cr_assert(d->sample.cgroups[0].held && !policy_verdict(d->policy, 0).shielded);
    rig_stop();
    cr_assert_str_eq(rig_writeback("a"), "0");
}

Test(zswapd_shields, a_zero_just_before_the_stop_stays) {
    start();
    write_from_outside("b", WRITEBACK_FILE, "0");
    rig_stop();
    cr_assert_str_eq(rig_writeback("a"), "1");
    cr_assert_str_eq(rig_writeback("b"), "0");
}

Test(zswapd_shields, a_persons_one_is_held_until_a_reload) {
    start();
    write_from_outside("a", WRITEBACK_FILE, "1");
    tick(&rig.daemon, SAMPLE_CGROUPS);
    tick(&rig.daemon, SAMPLE_CGROUPS);
    cr_assert_str_eq(rig_writeback("a"), "1");
    cr_assert_eq(rig_logged("changed from outside"), 1);
    rig_reload(config);
    cr_assert_str_eq(rig_writeback("a"), "0");
}

Test(zswapd_shields, a_slow_writer_is_judged_by_what_it_leaves) {
    start();
    for (const char *const *name = (const char *[]){"a", "b", NULL}; *name; name++) {
        _cleanup_close_ int fd = openat(rig.tree->fd, tree_cgroup_file(*name, WRITEBACK_FILE), O_WRONLY);

        /* In the kernel's file, O_TRUNC gives this event and leaves the value. */
        cr_assert_eq(pwrite(fd, "0", 1, 0), 1);
        tick(&rig.daemon, 0);
        cr_assert_eq(pwrite(fd, "1", 1, 0), 1);
        tick(&rig.daemon, 0);
    }
    cr_assert_eq(rig_logged("from off to on"), 2, "%s", rig.log);
}

Test(zswapd_shields, a_managers_reset_is_repaired_in_one_tick) {
    tree_add_cgroup(rig.tree, "b");
    write_from_outside("b", "memory.oom.group", "0");
    rig_start(config);
    tick(&rig.daemon, 0);
    write_from_outside("b", "memory.oom.group", "0");
    write_from_outside("b", WRITEBACK_FILE, "1");
    tick(&rig.daemon, 0);
    cr_assert_str_eq(rig_writeback("b"), "0");
    cr_assert_eq(rig_logged("from outside"), 0);
    rig_stop();
    cr_assert_str_eq(rig_writeback("b"), "1");
}

Test(zswapd_shields, a_cgroup_that_is_gone_leaves_nothing_behind) {
    start();
    tree_remove(rig.tree, tree_cgroup_file("a", ""));
    tree_remove(rig.tree, tree_cgroup_file("b", ""));
    tick(&rig.daemon, SAMPLE_CGROUPS);
    tick(&rig.daemon, SAMPLE_CGROUPS);
    tick(&rig.daemon, SAMPLE_CGROUPS);
    cr_assert_eq(rig_ledger()->n, PARAMETER_COUNT);
    cr_assert_eq(rig.daemon.applier.claims.guarded.n, 0);
}

Test(zswapd_shields, the_keeper_releases_only_what_is_guarded) {
    start();
    keeper_expect(&rig.keeper, 0);
    wait_for_release("a");
    tick(&rig.daemon, SAMPLE_CGROUPS);
    cr_assert_str_eq(rig_writeback("a"), "1");
    cr_assert_str_eq(rig_writeback("b"), "0");
    cr_assert_eq(rig_logged("its keeper turned writeback on"), 1);
    cr_assert_eq(rig_logged("from outside"), 0);
}

Test(zswapd_shields, the_keeper_follows_a_change_of_mode) {
    start();
    rig_reload("[cgroup a]\nwriteback = never\n[cgroup b]\nwriteback = protect\n");
    keeper_expect(&rig.keeper, 0);
    wait_for_release("b");
    cr_assert_str_eq(rig_writeback("a"), "0");
}

Test(zswapd_shields, the_keeper_releases_when_the_daemon_is_gone) {
    start();
    close(TAKE_FD(rig.keeper.socket_fd));
    cr_assert_gt(waitpid(TAKE(rig.keeper.pid, 0), NULL, 0), 0);
    cr_assert_str_eq(rig_writeback("a"), "1");
}

Test(zswapd_shields, a_release_reaches_the_children_that_copied_the_zero) {
    _cleanup_(host_freep) struct host *host = NULL;
    _cleanup_writeback_file_ struct writeback_file file = WRITEBACK_FILE_CLOSED;
    uint64_t id = tree_add_cgroup(rig.tree, "a");

    /* A fake tree's ids need not rise with time, so the higher one plays the later child. */
    uint64_t x = tree_add_cgroup(rig.tree, "a/x"), y = tree_add_cgroup(rig.tree, "a/y");
    const char *older = x < y ? "a/x" : "a/y", *newer = x < y ? "a/y" : "a/x";
    const char *grandchild = x < y ? "a/y/z" : "a/x/z";

    tree_add_cgroup(rig.tree, grandchild);
    cr_assert_eq(host_new(rig.tree->path, &host), 0);
    cr_assert_eq(writeback_file_open(host, "a", id, &file), 0);
    cr_assert_eq(writeback_newest_child(file.dir_fd), MAX(x, y));
    file.newest_child_id = MIN(x, y);

    write_from_outside(older, WRITEBACK_FILE, "0");
    write_from_outside(newer, WRITEBACK_FILE, "0");
    write_from_outside(grandchild, WRITEBACK_FILE, "0");
    cr_assert_eq(writeback_file_release(&file), 0);
    cr_assert_str_eq(rig_writeback(older), "0");
    cr_assert_str_eq(rig_writeback(newer), "1");
    cr_assert_str_eq(rig_writeback(grandchild), "1");
}
