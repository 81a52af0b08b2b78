/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parameters, and whether zswap is at work. */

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
    assert_applied("enabled=1");
    sample.swap.zram_bytes = GIB;
    assert_step("enabled=0");
}

Test(policy_steps, a_held_knob_is_not_written_even_if_configured) {
    set("max_pool_percent", "33");
    sample.held_knobs = 1 << KNOB_MAX_POOL_PERCENT;
    assert_step("");
    sample.held_knobs = 0;
    assert_step("max_pool_percent=33 accept_threshold_percent=94");
}

Test(policy_steps, the_threshold_follows_a_limit_that_is_configured) {
    sample.zswap.max_pool_percent = 60;
    assert_step("");
    set("max_pool_percent", "60");
    assert_applied("accept_threshold_percent=97");
    assert_applied("");
}

Test(policy_steps, a_trickle_of_pages_is_not_swapping) {
    run_for(3, NULL, FLOW(.pool_in = 10));
    cr_assert_eq(plan.mode, MODE_QUIET);
    run_for(1, NULL, FLOW(.pool_in = 20));
    cr_assert_eq(plan.mode, MODE_STEADY);
    assert_reason(plan.reason, REASON_SWAPPING);
    run_for(4, NULL, NO_FLOW);
    cr_assert_eq(plan.mode, MODE_STEADY);
    run_for(1, NULL, NO_FLOW);
    cr_assert_eq(plan.mode, MODE_QUIET);
}

Test(policy_steps, a_starved_page_cache_counts_as_swapping) {
    run_for(3, NULL, FLOW(.file_in = 3000));
    cr_assert_eq(plan.activity, ACTIVITY_ACTIVE);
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

Test(policy_steps, one_sample_shows_whether_zswap_holds_anything) {
    enum reason reason;

    cr_assert_eq(activity_of_sample(&sample, &reason), ACTIVITY_IDLE);
    grow_pool(MIB, MIB);
    cr_assert_eq(activity_of_sample(&sample, &reason), ACTIVITY_ACTIVE);
    assert_reason(reason, REASON_HOLDING);
    sample.zswap.present = 0;
    cr_assert_eq(activity_of_sample(&sample, &reason), ACTIVITY_INACTIVE);
    assert_reason(reason, REASON_NO_ZSWAP);
}

Test(policy_steps, zswap_stays_off_if_it_is_to_be_kept_or_swap_is_on_zram) {
    sample.zswap.enabled = 0;
    set("enabled", "keep");
    assert_step("");
    set("enabled", "auto");
    sample.swap.zram_bytes = GIB;
    assert_step("");
    sample.swap.zram_bytes = 0;
    assert_step("enabled=1");
    sample.zswap.enabled = 1;
    assert_step("");
}

Test(policy_steps, zram_turns_off_what_an_earlier_run_turned_on) {
    step();
    sample.swap.zram_bytes = GIB;
    assert_step("");
    sample.changed_knobs = 1 << KNOB_ENABLED;
    assert_step("enabled=0");
}

Test(policy_steps, a_compressor_is_written_only_if_it_differs_and_is_not_held) {
    set("compressor", "lz4");
    assert_step("");
    set("compressor", "zstd");
    sample.held_knobs = 1 << KNOB_COMPRESSOR;
    assert_step("");
}

Test(policy_steps, a_parameter_that_the_kernel_lacks_is_not_written) {
    sample.zswap.shrinker_enabled = UNKNOWN;
    set("shrinker_enabled", "yes");
    assert_step("");
}

Test(policy_steps, a_shrinker_that_is_to_be_kept_stays_on) {
    sample.zswap.shrinker_enabled = 1;
    set("shrinker_enabled", "keep");
    assert_step_of(until_decision(5, NULL, FLOW(.pool_out = 1000)), "");
}

Test(policy_steps, a_dry_run_and_a_real_one_each_start_from_the_machine_as_it_is) {
    add_rule("db.service", "protect");
    add_cgroup("db.service", NO_CGROUP)->writeback = 1;
    set("max_pool_percent", "33");
    assert_step("max_pool_percent=33 accept_threshold_percent=94 db.service=0");
    set("dry_run", "yes");
    assert_step("max_pool_percent=33 accept_threshold_percent=94 db.service=0");
    assert_step("");
    set("dry_run", "no");
    assert_step("max_pool_percent=33 accept_threshold_percent=94 db.service=0");
}

Test(policy_steps, an_average_that_has_died_away_is_given_as_0) {
    run_for(2, NULL, FLOW(.pool_in = 1000));
    run_for(60, NULL, NO_FLOW);
    set("pool_floor_percent", "30");
    step();
    cr_assert_eq(evidence(0, "pool_in_pages_per_second"), 0);
}

Test(policy_steps, a_cgroup_that_no_step_has_seen_has_a_verdict) {
    step();
    assert_reason(policy_verdict(policy, 0).reason, REASON_TOO_MANY);
    add_cgroup("new.service", NO_CGROUP);
    sample.glance = true;
    step();
    cr_assert_eq(policy_verdict(policy, 0).wakings, 0);
}
