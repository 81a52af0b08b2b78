/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>

#include "base/file.h"
#include "zswapd-rig.h"
#include "zswapd/loop/tick.h"

TestSuite(zswapd_undo, .init = rig_init, .fini = rig_done, .timeout = 60);

#define UNDO "run/zswapd/undo"
#define ODD_NAME "a\tb %41\xff"

static const char config[] = "max_pool_percent = 30\naccept_threshold_percent = 70\n"
                             "[cgroup a*]\nwriteback = never\n";

static void crash_with_changes(char text[1024]) {
    tree_add_cgroup(rig.tree, ODD_NAME);
    rig_start(config);
    rig_crash();
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "30");
    cr_assert_str_eq(rig_writeback(ODD_NAME), "0");
    cr_assert_gt(read_file_at(rig.tree->fd, UNDO, text, 1024), 0);
}

Test(zswapd_undo, a_stop_restores_the_first_value) {
    rig_start(config);
    rig_reload("max_pool_percent = 40");
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "40");
    cr_assert_eq(rig_stop(), 0);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "20");
    cr_assert_not(rig_has_file(UNDO));
}

Test(zswapd_undo, restores_after_a_crash) {
    crash_with_changes((char[1024]){0});
    cr_assert_eq(rig_restore(), 0);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "20");
    cr_assert_str_eq(rig_writeback(ODD_NAME), "1");
    cr_assert_not(rig_has_file(UNDO));
}

Test(zswapd_undo, restores_after_a_crash_between_the_log_and_the_knob) {
    rig_start(config);
    cr_assert_eq(ledger_intend(rig_ledger(), &rig_ledger()->records[KNOB_MAX_POOL_PERCENT], "45"), 0);
    cr_assert_eq(claims_save(&rig.daemon.applier.claims), 0);
    rig_crash();
    cr_assert_eq(rig_restore(), 0);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "20");
}

Test(zswapd_undo, spares_a_value_that_was_written_after_the_crash) {
    crash_with_changes((char[1024]){0});
    tree_write(rig.tree, PARAMETERS "max_pool_percent", "17\n");
    cr_assert_eq(rig_restore(), 0);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "17");
    cr_assert_str_eq(rig_parameter("accept_threshold_percent"), "90");
}

Test(zswapd_undo, spares_a_new_cgroup_of_the_old_name) {
    crash_with_changes((char[1024]){0});
    cr_assert_eq(renameat(rig.tree->fd, tree_cgroup_file(ODD_NAME, ""), rig.tree->fd, "gone"), 0);
    tree_add_cgroup(rig.tree, ODD_NAME);
    tree_write(rig.tree, tree_cgroup_file(ODD_NAME, WRITEBACK_FILE), "0\n");
    cr_assert_eq(rig_restore(), 0);
    cr_assert_str_eq(rig_writeback(ODD_NAME), "0");
}

Test(zswapd_undo, damage_costs_only_its_own_entry) {
    char text[1024];

    crash_with_changes(text);
    strstr(text, "\t20\t")[1] = '5';
    tree_write(rig.tree, UNDO, "%s", text);
    cr_assert_eq(rig_restore(), -EBADMSG);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "30");
    cr_assert_str_eq(rig_parameter("accept_threshold_percent"), "90");
    cr_assert_str_eq(rig_writeback(ODD_NAME), "1");
    cr_assert(rig_has_file(UNDO ".bad"));
}

Test(zswapd_undo, notices_a_cut_at_any_byte) {
    char text[1024];

    crash_with_changes(text);
    for (int length = 0; length < (int)strlen(text) - 1; length++) {
        tree_write(rig.tree, UNDO, "%.*s", length, text);
        cr_assert_eq(rig_restore(), -EBADMSG, "at %d", length);
    }
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "20");
}

Test(zswapd_undo, does_not_guess_at_another_version) {
    char text[1024];

    crash_with_changes(text);
    tree_write(rig.tree, UNDO, "zswapd-undo 2%s", strchr(text, '\n'));
    cr_assert_eq(rig_restore(), -EPROTONOSUPPORT);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "30");
    cr_assert(rig_has_file(UNDO ".bad"));
}

Test(zswapd_undo, no_entry_no_write) {
    tree_add_cgroup(rig.tree, "a");
    tree_write(rig.tree, UNDO ".tmp/in-the-way", "%s", "");
    rig_start(config);
    tick(&rig.daemon, SAMPLE_CGROUPS);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "20");
    cr_assert_str_eq(rig_writeback("a"), "1");
    cr_assert_eq(rig_logged("Cannot write max_pool_percent"), 1, "%s", rig.log);

    cr_assert_eq(rig.daemon.sample.held_knobs, 0, "nobody is to blame");

    tree_remove(rig.tree, UNDO ".tmp");
    rig_reload(config);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "30");
    cr_assert_str_eq(rig_writeback("a"), "0");
}

Test(zswapd_undo, one_owner_at_a_time) {
    struct runtime second;

    cr_assert_eq(runtime_open(rig.tree->fd, 0, &second), -EBUSY);
    runtime_close(&rig.runtime);
    cr_assert_eq(runtime_open(rig.tree->fd, 0, &rig.runtime), 0);
}
