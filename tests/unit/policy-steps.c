/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parameters, and when the next sample comes. */

#include "policy-rig.h"

TestSuite(policy_steps, .init = set_up, .fini = tear_down, .timeout = 10);

Test(policy_steps, zswap_is_turned_on_before_the_compressor_is_chosen) {
    sample.zswap.enabled = 0;
    set("compressor", "zstd");
    set("zpool", "zsmalloc");
    assert_step("enabled=1 compressor=zstd");
}

Test(policy_steps, the_kernel_command_line_keeps_zswap_off) {
    sample.zswap.enabled = 0;
    sample.boot_disabled = 1;
    assert_step("");
    cr_assert_eq(plan.reason, REASON_BOOT_DISABLED);
    set("enabled", "yes");
    assert_step("enabled=1");
}

Test(policy_steps, zram_turns_off_only_what_the_policy_turned_on) {
    sample.swap.zram_bytes = GIB;
    assert_step("");
    cr_assert_eq(plan.activity, ACTIVITY_INACTIVE);

    sample.swap.zram_bytes = sample.zswap.enabled = 0;
    assert_step("enabled=1");
    sample.zswap.enabled = 1;
    sample.swap.zram_bytes = GIB;
    assert_step("enabled=0");
}

Test(policy_steps, a_held_knob_is_not_written_even_if_configured) {
    set("max_pool_percent", "33");
    sample.held_knobs = 1 << KNOB_MAX_POOL_PERCENT;
    assert_step("");
    sample.held_knobs = 0;
    assert_step("max_pool_percent=33");
}

Test(policy_steps, without_psi_it_looks_often) {
    step();
    cr_assert_leq(plan.sleep_usec, 2 * USEC_PER_SEC);
    sample.pressure.some_usec = 0;
    step();
    step();
    cr_assert_geq(plan.sleep_usec, 20 * USEC_PER_SEC);
}

Test(policy_steps, a_trickle_of_pages_is_not_swapping) {
    run_for(3, NULL, FLOW(.pool_in = 10));
    cr_assert_eq(plan.mode, MODE_QUIET);
    run_for(1, NULL, FLOW(.pool_in = 20));
    cr_assert_eq(plan.mode, MODE_STEADY);
    run_for(4, NULL, NO_FLOW);
    cr_assert_eq(plan.mode, MODE_STEADY);
    run_for(1, NULL, NO_FLOW);
    cr_assert_eq(plan.mode, MODE_QUIET);
}

Test(policy_steps, a_starved_page_cache_counts_as_swapping) {
    run_for(3, NULL, FLOW(.file_in = 3000));
    cr_assert_eq(plan.activity, ACTIVITY_ACTIVE);
}

Test(policy_steps, the_shrinker_is_turned_off_once_pages_are_swapped) {
    sample.zswap.shrinker_enabled = 1;
    assert_step_of(until_decision(3, NULL, NO_FLOW), "");
    assert_step_of(until_decision(1, NULL, FLOW(.pool_out = 1000)), "shrinker_enabled=0");
    cr_assert_eq(plan.decisions[0].reason, REASON_KEEP_POOL);
}

static uint64_t sleep_after(int seconds, struct flow f) {
    run_for(seconds, NULL, f);
    return plan.sleep_usec;
}

Test(policy_steps, swapping_that_loses_no_time_is_sampled_half_as_often) {
    sample.pressure.some_usec = 0;
    cr_assert_eq(sleep_after(2, FLOW(.pool_in = 1000)), USEC_PER_SEC, "not at its start");
    cr_assert_eq(sleep_after(1, FLOW(.pool_in = 1000)), 2 * USEC_PER_SEC);
    cr_assert(plan.ignores_pressure && plan.can_wait);
    cr_assert_eq(sleep_after(1, FLOW(.disk_in = 500)), USEC_PER_SEC, "nor while the disk is read");
    cr_assert_eq(sleep_after(30, NO_FLOW), 30 * USEC_PER_SEC);
    cr_assert_not(plan.ignores_pressure || plan.can_wait);
}

Test(policy_steps, and_its_cgroups_more_rarely_still) {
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

Test(policy_steps, a_stall_with_no_swapping_is_looked_at_again_soon) {
    sample.pressure.some_usec = 0;
    step();
    sample.pressure.some_usec += USEC_PER_SEC / 10;
    cr_assert_eq(sleep_after(1, NO_FLOW), USEC_PER_SEC);
    sample.swap.total_bytes = 0;
    sample.pressure.some_usec += USEC_PER_SEC / 10;
    cr_assert_eq(sleep_after(1, NO_FLOW), 30 * USEC_PER_SEC, "but not where zswap cannot work");
    sample.pressure.some_usec = UNKNOWN;
    cr_assert_eq(sleep_after(1, NO_FLOW), 30 * USEC_PER_SEC);
}

Test(policy_steps, a_long_interval_leaves_pressure_to_wake_it) {
    set("interval", "10s");
    run_for(3, NULL, FLOW(.pool_in = 1000));
    cr_assert_not(plan.ignores_pressure);
}

Test(policy_steps, a_write_is_checked_soon) {
    sample.pressure.some_usec = 0;
    set("max_pool_percent", "33");
    cr_assert_eq(sleep_after(1, NO_FLOW), USEC_PER_SEC);
}

Test(policy_steps, a_cgroup_that_oomd_watches_is_read_at_every_sample) {
    add_cgroup("user.slice", NO_CGROUP)->oomd_limit = 5000;
    step();
    cr_assert_not(policy_verdict(policy, 0).watched);
    cr_assert_eq(sleep_after(3, FLOW(.pool_in = 1000)), USEC_PER_SEC);
    cr_assert(policy_verdict(policy, 0).watched && !plan.can_wait);
}

Test(policy_steps, unknown_ram_steers_nothing) {
    sample.memory.total_bytes = UNKNOWN;
    sample.zswap.shrinker_enabled = 1;
    add_unit("job", 10, 0, 0)->memory_max_bytes = 20 * MIB;
    assert_step_of(until_decision(10, NULL, FLOW(.disk_in = 1000)), "");
    sample.glance = true;
    assert_step("");
}

Test(policy_steps, no_rate_is_worked_out_across_a_sleep) {
    sample.power.slept_usec = 0;
    step();
    sample.power.slept_usec = USEC_PER_HOUR;
    run_for(1, NULL, FLOW(.pool_out = 100000));
    cr_assert_eq(plan.activity, ACTIVITY_IDLE);
}

Test(policy_steps, nor_across_a_hibernation_that_failed) {
    sample.drain.kind = DRAIN_HIBERNATION;
    step_and_apply();
    sample.drain.kind = DRAIN_NONE;
    run_for(1, NULL, FLOW(.pool_out = 100000));
    cr_assert_eq(plan.activity, ACTIVITY_IDLE);
}

Test(policy_steps, nor_from_a_glance) {
    step();
    sample.glance = true;
    run_for(1, NULL, FLOW(.pool_out = 1000));
    cr_assert_eq(plan.activity, ACTIVITY_IDLE);
    sample.glance = false;
    step();
    cr_assert_eq(plan.activity, ACTIVITY_ACTIVE);
}
