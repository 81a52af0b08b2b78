/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>

#include "zswapd-rig.h"
#include "zswapd/loop/tick.h"
#include "zswapd/settings/settings.h"

TestSuite(zswapd_settings, .init = rig_init, .fini = rig_done, .timeout = 60);

static int override(const char *key, const char *glob, const char *value, uint64_t until_usec) {
    struct config_error error;
    int r = settings_override(&rig.daemon, (struct override){key, glob, value, until_usec}, &error);

    tick(&rig.daemon, SAMPLE_CGROUPS);
    return r;
}

static int hand_back(const char *key) {
    struct config_error error;
    int r = settings_hand_back(&rig.daemon, key, &error);

    tick(&rig.daemon, SAMPLE_CGROUPS);
    return r;
}

static const char *cap(void) {
    return rig_parameter("max_pool_percent");
}

Test(zswapd_settings, an_override_outlasts_reloads_and_restarts) {
    rig_start("max_pool_percent = 30");
    cr_assert_eq(override("ZSWAP.Max_Pool_Percent", NULL, "40 %", UNKNOWN), 0);
    rig_reload("max_pool_percent = 31");
    cr_assert_str_eq(cap(), "40");
    rig_stop();
    rig_start("max_pool_percent = 31");
    cr_assert_str_eq(cap(), "40");
    cr_assert_eq(hand_back("max_pool_percent"), 0);
    cr_assert_str_eq(cap(), "31");
    cr_assert_not(rig_has_file("run/zswapd/overrides"));
}

Test(zswapd_settings, an_override_expires) {
    uint64_t until_usec = now_usec(CLOCK_MONOTONIC) + USEC_PER_HOUR;

    rig_start("max_pool_percent = 30");
    cr_assert_eq(override("max_pool_percent", NULL, "40", until_usec), 0);
    settings_expire(&rig.daemon, until_usec - 1);
    cr_assert_eq(rig.daemon.overrides.n, 1);
    settings_expire(&rig.daemon, until_usec);
    tick(&rig.daemon, 0);
    cr_assert_str_eq(cap(), "30");
}

Test(zswapd_settings, a_bad_override_leaves_the_last) {
    rig_start("");
    cr_assert_eq(override("max_pool_percent", NULL, "40", UNKNOWN), 0);
    cr_assert_eq(override("max_pool_percent", NULL, "400", UNKNOWN), -EINVAL);
    cr_assert_eq(hand_back("max_pool_percnt"), -EINVAL);
    cr_assert_str_eq(cap(), "40");
}

Test(zswapd_settings, overrides_that_need_each_other_stand_in_any_order) {
    rig_start("pool_floor_percent = 10\npool_ceiling_percent = 30");
    cr_assert_eq(override("pool_ceiling_percent", NULL, "60", UNKNOWN), 0);
    cr_assert_eq(override("pool_floor_percent", NULL, "50", UNKNOWN), 0);
    cr_assert_eq(override("pool_ceiling_percent", NULL, "70", UNKNOWN), 0);
    cr_assert_eq(rig.daemon.config->pool_floor_percent, 50);
    cr_assert_eq(hand_back("pool_ceiling_percent"), 0);
    cr_assert_eq(rig_logged("Dropped the override of pool_floor_percent"), 1);
}

Test(zswapd_settings, overrides_are_bounded) {
    char glob[16];

    rig_start("");
    for (int i = 0; i <= OVERRIDES_MAX; i++) {
        snprintf(glob, sizeof(glob), "c%d", i);
        cr_assert_eq(override("writeback", glob, "keep", UNKNOWN), i < OVERRIDES_MAX ? 0 : -E2BIG);
    }
    cr_assert_eq(override("writeback", "c1/", "never", UNKNOWN), 0);
}

Test(zswapd_settings, a_bad_reload_keeps_the_running_config) {
    rig_start("max_pool_percent = 30");
    rig_reload("max_pool_percent = 40\nnonsense");
    cr_assert_str_eq(cap(), "30");
    cr_assert(strstr(rig.daemon.reload_error.text, "zswapd.conf:2"));
    rig_reload("max_pool_percent = 40");
    cr_assert_str_empty(rig.daemon.reload_error.text);
}

Test(zswapd_settings, keep_restores_the_original) {
    rig_start("max_pool_percent = 30");
    rig_reload("max_pool_percent = keep");
    cr_assert_str_eq(cap(), "20");
    tree_write(rig.tree, PARAMETERS "max_pool_percent", "17\n");
    tick(&rig.daemon, 0);
    cr_assert_eq(rig_logged("from outside"), 0);
    cr_assert_eq(rig.daemon.sample.held_knobs, 0);
}

Test(zswapd_settings, a_dry_run_restores_and_writes_nothing) {
    tree_add_cgroup(rig.tree, "a");
    rig_start("max_pool_percent = 30\n[cgroup a]\nwriteback = protect");
    cr_assert_str_eq(rig_writeback("a"), "0");
    cr_assert_eq(override("dry_run", NULL, "yes", UNKNOWN), 0);
    tick(&rig.daemon, SAMPLE_CGROUPS);
    cr_assert_str_eq(cap(), "20");
    cr_assert_str_eq(rig_writeback("a"), "1");
    cr_assert_eq(rig_logged("Dry run: max_pool_percent 20 -> 30"), 1, "%s", rig.log);

    cr_assert_eq(hand_back(""), 0);
    cr_assert_str_eq(cap(), "30");
    cr_assert_str_eq(rig_writeback("a"), "0");
}

Test(zswapd_settings, an_outside_change_is_held_and_becomes_the_original) {
    rig_start("max_pool_percent = 30");
    for (int value = 17; value <= 18; value++) {
        tree_write(rig.tree, PARAMETERS "max_pool_percent", "%d\n", value);
        tick(&rig.daemon, 0);
    }
    cr_assert_str_eq(cap(), "18");
    cr_assert_eq(rig_logged("changed from outside"), 1);

    rig_reload("max_pool_percent = 30");
    cr_assert_str_eq(cap(), "30");
    rig_stop();
    cr_assert_str_eq(cap(), "18");
}

Test(zswapd_settings, a_knob_that_was_never_written_is_held_too) {
    rig_start("");
    tree_write(rig.tree, PARAMETERS "enabled", "N\n");
    tick(&rig.daemon, 0);
    cr_assert_str_eq(rig_parameter("enabled"), "N");
    cr_assert_eq(hand_back("enabled"), 0);
    cr_assert_str_eq(rig_parameter("enabled"), "1");
}
