/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Trimming by the ages that zswapmon gives. A fifth of the pool is young, and the rest is old. */

#include "policy-rig.h"

static struct cgroup_sample *app;

static void set_up_ages(void) {
    set_up();
    sample.vm.reclaim_support = RECLAIM_SWAPPINESS;
    app = add_unit("app", 700, 150, 0);
    sample.module.fullest = (struct ages_sample){
        .cgroup_id = app->id,
        .sample_pages = 64,
        .load_msec = {3, {1000, 60000, UNKNOWN}, {0}, 0},
        .pool_msec = {3, {1000, 60000, UNKNOWN}, {360, 0, 1440}, 0},
    };
}

TestSuite(policy_ages, .init = set_up_ages, .fini = tear_down, .timeout = 30);

static bool trims_within(int seconds, uint64_t young_loads, uint64_t old_loads) {
    for (int i = 0; i < seconds; i++) {
        sample.module.fullest.load_msec.counts[0] += young_loads;
        sample.module.fullest.load_msec.counts[2] += old_loads;
        flow(app, FLOW(.pool_in = 12800, .pool_out = 12800));
        step_and_apply();
        if (plan.mode == MODE_TRIM)
            return true;
    }
    return false;
}

Test(policy_ages, old_pages_that_stay_away_are_trimmed_once_the_loss_pays_for_it_and_no_further) {
    /* An increment is 7,860 pages, which risk 0.79 s. The pool loses 0.128 s a second. */
    cr_assert_not(trims_within(6, 200, 0));
    cr_assert(trims_within(3, 200, 0));
    cr_assert_eq(sample.zswap.shrinker_enabled, 1);

    sample.module.fullest.pool_msec.counts[2] = 0;
    cr_assert_not(trims_within(1, 200, 0));
    cr_assert_eq(sample.zswap.shrinker_enabled, 0);
}

Test(policy_ages, old_pages_that_come_back_are_not_even_tried) {
    cr_assert_not(trims_within(600, 40, 160));
}

Test(policy_ages, a_few_loads_tell_nothing) {
    cr_assert_not(trims_within(10, 2, 0));
}

Test(policy_ages, nothing_is_trimmed_without_a_write_budget) {
    set("write_budget", "0");
    cr_assert_not(trims_within(10, 200, 0));
}
