/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whose the mode of huge pages is. */

#include <criterion/criterion.h>

#include "zswapd-rig.h"
#include "zswapd/loop/tick.h"
#include "zswapd/settings/settings.h"

#define MODE "sys/kernel/mm/transparent_hugepage/enabled"

static void set_up(void) {
    rig_init();
    tree_write(rig.tree, MODE, "[always] madvise never\n");
    tree_write(rig.tree, "proc/meminfo",
               "MemTotal: 1048576 kB\nMemAvailable: 1024 kB\nSwapTotal: 1048576 kB\nZswap: 1024 kB\n");
}

TestSuite(zswapd_huge, .init = set_up, .fini = rig_done, .timeout = 60);

static bool is_lowered_after_a_bypass(void) {
    static unsigned huge_pages;

    tree_write(rig.tree, "proc/vmstat", "thp_swpout %u\n", ++huge_pages);
    tick(&rig.daemon, 0);
    return streq(tree_read(rig.tree, MODE), "madvise");
}

Test(zswapd_huge, a_restart_keeps_it_and_a_stop_restores_it) {
    rig_start("");
    cr_assert(is_lowered_after_a_bypass(), "%s", rig.log);
    rig.daemon.restarting = true;
    rig_stop();
    cr_assert_str_eq(tree_read(rig.tree, MODE), "madvise");
    rig_start("");
    rig_stop();
    cr_assert_str_eq(tree_read(rig.tree, MODE), "always");
    cr_assert_eq(rig_logged("Cannot split the huge pages that programs already hold, because debugfs"), 1);
}

Test(zswapd_huge, a_write_stays_through_a_reload_and_a_restart) {
    rig_start("");
    usleep(20 * USEC_PER_MSEC); /* file times move in ticks */
    tree_write(rig.tree, MODE, "[always] madvise never\n");
    cr_assert_not(is_lowered_after_a_bypass());
    rig_reload("");
    cr_assert_not(is_lowered_after_a_bypass());
    rig_stop();
    rig_start("");
    cr_assert_not(is_lowered_after_a_bypass());
    cr_assert_eq(settings_hand_back(&rig.daemon, "huge_pages", &(struct config_error){0}), 0);
    cr_assert(is_lowered_after_a_bypass());
}

static void assert_stays_with(const char *path, const char *text) {
    tree_write(rig.tree, "proc/sys/kernel/osrelease", "6.8.0-1\n");
    tree_write(rig.tree, path, "%s\n", text);
    rig_start("");
    cr_assert_not(is_lowered_after_a_bypass());
}

Test(zswapd_huge, so_does_a_mode_from_the_command_line) {
    assert_stays_with("proc/cmdline", "ro transparent_hugepage=always");
}

Test(zswapd_huge, or_from_a_file_that_sets_it_at_boot) {
    assert_stays_with("etc/tmpfiles.d/thp.conf", "w /" MODE " - - - - always");
}

Test(zswapd_huge, or_one_that_is_not_the_kernels_default) {
    assert_stays_with("boot/config-6.8.0-1", "CONFIG_TRANSPARENT_HUGEPAGE_MADVISE=y");
}
