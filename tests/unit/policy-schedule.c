/* SPDX-License-Identifier: GPL-2.0-or-later */
/* When the next sample comes, and which cgroups it reads. */

#include "policy-rig.h"

TestSuite(policy_schedule, .init = set_up, .fini = tear_down, .timeout = 10);

static uint64_t sleep_after(int seconds, struct flow f) {
    run_for(seconds, NULL, f);
    return plan.sleep_usec;
}

Test(policy_schedule, swapping_that_loses_no_time_is_sampled_half_as_often) {
    sample.pressure.some_usec = 0;
    cr_assert_eq(sleep_after(2, FLOW(.pool_in = 1000)), USEC_PER_SEC, "not at its start");
    cr_assert_eq(sleep_after(1, FLOW(.pool_in = 1000)), 2 * USEC_PER_SEC);
    cr_assert(plan.ignores_pressure && plan.can_wait);
    cr_assert_eq(sleep_after(1, FLOW(.disk_in = 500)), USEC_PER_SEC, "nor while the disk is read");
    cr_assert_eq(sleep_after(30, NO_FLOW), 30 * USEC_PER_SEC);
    cr_assert_not(plan.ignores_pressure || plan.can_wait);
}

Test(policy_schedule, and_its_cgroups_more_rarely_still) {
    int reads = 0;

    run_for(3, NULL, FLOW(.pool_in = 1000));
    for (int i = 0; i < 20; i++) {
        run_for(1, NULL, FLOW(.pool_in = 1000));
        reads += plan.wants_cgroups;
    }
    cr_assert_eq(reads, 5);
    for (int i = 0; i < 3; i++) {
        run_for(1, NULL, FLOW(.disk_in = 500));
        cr_assert(plan.wants_cgroups, "unless time is being lost");
    }
}

Test(policy_schedule, a_stall_with_no_swapping_is_looked_at_again_soon) {
    sample.pressure.some_usec = 0;
    step();
    sample.pressure.some_usec += USEC_PER_SEC / 10;
    cr_assert_eq(sleep_after(1, NO_FLOW), USEC_PER_SEC);
    sample.pressure.some_usec += USEC_PER_SEC / 10;
    cr_assert_eq(sleep_after(1, NO_FLOW), USEC_PER_SEC);
    sample.swap.total_bytes = 0;
    sample.pressure.some_usec += USEC_PER_SEC / 10;
    cr_assert_eq(sleep_after(1, NO_FLOW), 30 * USEC_PER_SEC, "but not where zswap cannot work");
    sample.pressure.some_usec = UNKNOWN;
    cr_assert_eq(sleep_after(1, NO_FLOW), 30 * USEC_PER_SEC);
}

Test(policy_schedule, a_long_interval_leaves_pressure_to_wake_it) {
    set("interval", "10s");
    run_for(3, NULL, FLOW(.pool_in = 1000));
    cr_assert_not(plan.ignores_pressure);
}

Test(policy_schedule, a_write_is_checked_soon) {
    sample.pressure.some_usec = 0;
    set("max_pool_percent", "33");
    cr_assert_eq(sleep_after(1, NO_FLOW), USEC_PER_SEC);
}

Test(policy_schedule, a_cgroup_that_oomd_watches_is_read_at_every_sample) {
    add_cgroup("user.slice", NO_CGROUP)->oomd_limit = 5000;
    step();
    cr_assert_not(policy_verdict(policy, 0).watched);
    cr_assert_eq(sleep_after(3, FLOW(.pool_in = 1000)), USEC_PER_SEC);
    cr_assert(policy_verdict(policy, 0).watched && !plan.can_wait);
}

Test(policy_schedule, without_psi_it_looks_often) {
    cr_assert_eq(sleep_after(2, NO_FLOW), 2 * USEC_PER_SEC);
    cr_assert_not(plan.ignores_pressure);
    sample.pressure.some_usec = 0;
    step();
    step();
    cr_assert_geq(plan.sleep_usec, 20 * USEC_PER_SEC);
}

Test(policy_schedule, only_so_many_are_read_at_every_sample) {
    size_t n = 0;

    add_cgroup("plain.service", NO_CGROUP);
    for (size_t i = 0; i <= SHIELDS_MAX; i++)
        add_cgroup("user.slice", NO_CGROUP)->oomd_limit = 5000;
    run_for(3, NULL, FLOW(.pool_in = 1000));
    for (size_t i = 0; i < sample.n_cgroups; i++)
        n += policy_verdict(policy, i).watched;
    cr_assert_eq(n, SHIELDS_MAX);
    cr_assert_not(policy_verdict(policy, 0).watched);
}

Test(policy_schedule, a_swap_limit_that_is_not_in_use_costs_no_sample) {
    add_cgroup("job", NO_CGROUP)->swap_max_bytes = GIB;
    run_for(2, NULL, FLOW(.pool_in = 1000));
    cr_assert_eq(sleep_after(1, FLOW(.pool_in = 1000)), 2 * USEC_PER_SEC);
    cr_assert(plan.can_wait);
}

Test(policy_schedule, a_rare_sample_always_reads_the_cgroups) {
    for (int i = 0; i < 3; i++) {
        step();
        cr_assert(plan.wants_cgroups);
    }
}

Test(policy_schedule, a_shield_is_guarded_twice_a_second_unless_psi_shows_calm) {
    add_rule("db.service", "protect");
    add_cgroup("db.service", NO_CGROUP)->writeback = 1;
    cr_assert_eq(sleep_after(3, NO_FLOW), USEC_PER_SEC / 2);
    sample.pressure.some_usec = 0;
    cr_assert_eq(sleep_after(3, NO_FLOW), 30 * USEC_PER_SEC);
    cr_assert_eq(sleep_after(3, FLOW(.pool_in = 1000)), USEC_PER_SEC / 2);
    cr_assert_not(plan.can_wait);
}
