/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>

#include "zswapd-rig.h"
#include "zswapd/loop/tick.h"

TestSuite(zswapd_caps, .init = rig_init, .fini = rig_done, .timeout = 60);

#define CAP "88080384"

static void put(const char *file, const char *value) {
    tree_write(rig.tree, tree_cgroup_file("job", file), "%s\n", value);
}

static void assert_cap(const char *expected) {
    const char *value = tree_read(rig.tree, tree_cgroup_file("job", "memory.zswap.max"));

    cr_assert_str_eq(value, expected, "it is %s, not %s, after:\n%s", value, expected, rig.log);
}

static void start(const char *config, const char *original) {
    tree_add_cgroup(rig.tree, "job");
    put("memory.max", "104857600");
    put("memory.current", "104857600");
    put("memory.stat", "zswap 0\nzswapped 0\ninactive_file 104857600\nactive_file 0");
    put("memory.low", "0");
    put("memory.swap.max", "max");
    put("memory.zswap.max", original);
    rig_start(config);
    assert_cap(CAP);
}

/* Until a write no longer passes for part of setting the cgroup up. */
static void settle(void) {
    usleep(600 * USEC_PER_MSEC);
    tick_glance(&rig.daemon);
}

Test(zswapd_caps, a_crash_is_undone_to_the_administrators_value) {
    start("", "1073741824");
    rig_crash();
    assert_cap(CAP);
    cr_assert_eq(rig_restore(), 0);
    assert_cap("1073741824");
    cr_assert_not(rig_has_file("run/zswapd/undo"));
}

Test(zswapd_caps, a_dry_run_lifts_it) {
    start("", "max");
    rig_reload("[daemon]\ndry_run = yes\n");
    assert_cap("max");
}

Test(zswapd_caps, a_persons_value_stays_until_a_reload) {
    start("", "max");
    settle();
    put("memory.zswap.max", "max");
    tick_glance(&rig.daemon);
    assert_cap("max");
    cr_assert_eq(rig_logged("memory.zswap.max for job was changed from outside"), 1);
    rig_reload("");
    assert_cap(CAP);
}

Test(zswapd_caps, one_just_before_the_stop_stays_too) {
    start("", "max");
    put("memory.zswap.max", "4096");
    rig_stop();
    assert_cap("4096");
}

Test(zswapd_caps, a_managers_reset_is_repaired_however_long_it_takes) {
    start("", "max");
    settle();
    put("memory.low", "0");
    tick_glance(&rig.daemon);
    usleep(1100 * USEC_PER_MSEC); /* its write to memory.max blocks */
    put("memory.swap.max", "max");
    put("memory.zswap.max", "max");
    tick_glance(&rig.daemon);
    assert_cap(CAP);
    cr_assert_eq(rig_logged("from outside"), 0);
}

Test(zswapd_caps, the_log_forgets_a_cgroup_that_is_gone) {
    start("max_pool_percent = keep\naccept_threshold_percent = keep\nshrinker_enabled = keep\ncompressor = "
          "keep\n",
          "max");
    cr_assert(rig_has_file("run/zswapd/undo"));
    tree_remove(rig.tree, tree_cgroup_file("job", ""));
    tick_glance(&rig.daemon);
    cr_assert_not(rig_has_file("run/zswapd/undo"));
}

Test(zswapd_caps, a_restart_keeps_it_and_the_pools_limit) {
    start("max_pool_percent = 45\nshrinker_enabled = yes\n", "max");
    rig.daemon.restarting = true;
    rig_stop();
    assert_cap(CAP);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "45");
    cr_assert_eq(rig_logged("Restored shrinker_enabled"), 1);

    rig_start("");
    rig_stop();
    assert_cap("max");
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "20");
}
