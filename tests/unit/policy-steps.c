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

Test(policy_steps, a_pool_of_pages_that_do_not_compress_stops_growing) {
    step();
    grow_pool(50 * MIB, 51 * MIB);
    assert_step("max_pool_percent=4");
}

Test(policy_steps, so_does_one_whose_pages_stop_compressing) {
    sample.zswap.max_pool_percent = 50;
    set("accept_threshold_percent", "keep");
    step();
    grow_pool(100 * MIB, 350 * MIB);
    assert_step("");
    grow_pool(50 * MIB, 50 * MIB);
    assert_step("max_pool_percent=14");
}

Test(policy_steps, holes_in_the_pool_are_not_a_poor_ratio) {
    sample.zswap.max_pool_percent = 50;
    step();
    grow_pool(100 * MIB, 350 * MIB);
    assert_step("");
    sample.zswap.stored_bytes = 30 * MIB;
    assert_step("");
    grow_pool(MIB, 3 * MIB);
    assert_step("");
}

Test(policy_steps, code_paged_in_during_a_burst_does_not_close_the_pool) {
    sample.zswap.max_pool_percent = 50;
    sample.swap.used_bytes = 0;
    step();
    for (int i = 0; i < 6; i++) {
        grow_pool(10 * MIB, 30 * MIB);
        sample.swap.used_bytes += 30 * MIB;
        sample.counters.refault_file_pages += 1500;
        assert_step("");
    }
    for (int i = 0; i < 3 && plan.n_decisions == 0; i++) {
        sample.counters.refault_file_pages += 1500;
        step();
    }
    cr_assert_eq(plan.decisions[0].reason, REASON_POOL_COLD, "the same loss after the burst does");
}

Test(policy_steps, a_small_pool_is_not_blamed_for_refaults) {
    grow_pool(20 * MIB, 60 * MIB);
    for (int i = 0; i < 30; i++) {
        sample.counters.refault_file_pages += 3000;
        assert_step("");
    }
}

Test(policy_steps, the_module_tells_how_far_a_hot_pool_must_grow) {
    struct histogram *ages = &sample.module.refault_age_bytes;

    set("accept_threshold_percent", "keep");
    sample.module.loaded = true;
    ages->n_buckets = 2;
    sample.zswap.max_pool_percent = 50;
    grow_pool(500 * MIB, 1500 * MIB);
    step();
    for (int i = 0; i < 10 && plan.n_decisions == 0; i++) {
        sample.counters.disk_in_pages += 2000;
        sample.counters.disk_out_pages += 2000;
        ages->counts[0] += 100;
        ages->counts[1] += 100;
        ages->sum += 100 * (640 * MIB);
        step();
    }
    cr_assert_eq(plan.decisions[0].reason, REASON_POOL_HOT);
    cr_assert_str_eq(plan.decisions[0].to, "62");
}

Test(policy_steps, a_pool_that_yields_to_the_page_cache_sets_off_no_writeback) {
    sample.zswap.max_pool_percent = 50;
    sample.swap.used_bytes = 0;
    step();
    grow_pool(150 * MIB, 300 * MIB);
    sample.swap.used_bytes += 300 * MIB;
    sample.memory.anon_bytes -= 300 * MIB;
    sample.memory.file_bytes += 150 * MIB;
    assert_step("max_pool_percent=15 accept_threshold_percent=99"); /* it takes 14.6% */
}

Test(policy_steps, a_few_refaults_in_a_burst_are_not_a_growing_page_cache) {
    sample.zswap.max_pool_percent = 50;
    sample.swap.used_bytes = 0;
    sample.memory.file_bytes = 50 * MIB;
    set("accept_threshold_percent", "keep");
    step();
    grow_pool(200 * MIB, 400 * MIB);
    sample.swap.used_bytes += 400 * MIB;
    assert_step("");
    grow_pool(6 * MIB, 12 * MIB);
    sample.swap.used_bytes += 12 * MIB;
    sample.memory.anon_bytes -= 12 * MIB;
    sample.memory.file_bytes += 12 * MIB;
    assert_step("");
}

static uint64_t sleep_after_swapping(int seconds, uint64_t disk_in) {
    for (int i = 0; i < seconds; i++) {
        sample.counters.zswap_in_pages += 1000;
        sample.counters.disk_in_pages += disk_in;
        step();
    }
    return plan.sleep_usec;
}

Test(policy_steps, steady_swapping_is_sampled_half_as_often) {
    cr_assert_eq(sleep_after_swapping(8, 0), USEC_PER_SEC);
    cr_assert_eq(sleep_after_swapping(8, 0), 2 * USEC_PER_SEC);
    cr_assert_eq(sleep_after_swapping(1, 500), USEC_PER_SEC, "not while the disk is read");
    grow_pool(80 * MIB, 240 * MIB);
    cr_assert_eq(sleep_after_swapping(60, 0), USEC_PER_SEC, "nor where a burst would not fit");
}

Test(policy_steps, unknown_ram_is_no_reason_to_hurry) {
    sample.memory.total_bytes = UNKNOWN;
    for (int i = 0; i < 4; i++) {
        sample.counters.zswap_in_pages += 1000;
        step();
    }
    cr_assert_eq(plan.sleep_usec, config->interval_usec);
}

/* A full pool of 20%, with as much again on disk, and so many pages a second moving. */
static const char *overflow(uint64_t pool_in, uint64_t disk_in, uint64_t disk_out) {
    const char *decisions = "";

    set("accept_threshold_percent", "keep");
    grow_pool(200 * MIB, 600 * MIB);
    sample.swap.used_bytes = 1200 * MIB;
    step();
    for (int i = 0; i < 10 && !*decisions; i++) {
        sample.zswap.max_pool_percent = 50;
        sample.zswap.pool_bytes = 500 * MIB;
        sample.counters.zswap_in_pages += pool_in;
        sample.counters.disk_in_pages += disk_in;
        sample.counters.disk_out_pages += disk_out;
        decisions = step();
    }
    return decisions;
}

Test(policy_steps, overflow_that_is_as_hot_as_the_pool_earns_a_raise) {
    const char *decisions = overflow(1000, 1000, 4000);

    cr_assert_str_eq(decisions, "max_pool_percent=60");
}

Test(policy_steps, overflow_that_is_colder_does_not) {
    cr_assert_str_empty(overflow(3000, 1000, 4000));
}

Test(policy_steps, nor_do_reads_of_what_overflowed_long_ago) {
    cr_assert_str_empty(overflow(1000, 1000, 0));
}

static const char *burst(void) {
    set("accept_threshold_percent", "keep");
    step();
    grow_pool(100 * MIB, 300 * MIB);
    sample.memory.anon_bytes -= 100 * MIB;
    return step_and_apply();
}

Test(policy_steps, the_limit_comes_down_when_ram_is_taken_away) {
    assert_step_of(burst(), "max_pool_percent=50");
    sample.memory.anon_bytes = 300 * MIB;
    assert_applied("max_pool_percent=27");
    cr_assert_eq(plan.decisions[0].reason, REASON_RAM_SHORT);
}

Test(policy_steps, guaranteed_ram_is_no_room_for_the_pool) {
    struct cgroup_sample *db = add_cgroup("db.service", NO_CGROUP);

    db->memory_bytes = db->anon_bytes = db->memory_min_bytes = 300 * MIB;
    assert_step_of(burst(), "max_pool_percent=36");
}

Test(policy_steps, a_resume_device_keeps_room_for_an_image) {
    sample.memory.free_bytes = 173 * MIB; /* which leaves 5% to the kernel */
    sample.power.can_hibernate = sample.power.has_resume = 1;
    assert_step_of(burst(), "max_pool_percent=33");
    cr_assert_eq(plan.ceiling_reason, REASON_HIBERNATION);
}

Test(policy_steps, so_does_a_pool_that_could_not_be_drained_in_time) {
    sample.power.can_hibernate = 1;
    sample.memory.free_bytes = 173 * MIB;
    set("shrinker_enabled", "keep");
    assert_step_of(burst(), "max_pool_percent=33");
}

Test(policy_steps, a_machine_that_cannot_hibernate_pays_nothing) {
    sample.power = (struct power_sample){.can_hibernate = 0, .has_resume = 1};
    assert_step_of(burst(), "max_pool_percent=50");
}

Test(policy_steps, nor_does_one_that_asks_for_no_room) {
    sample.power.can_hibernate = sample.power.has_resume = 1;
    set("hibernation_room", "no");
    assert_step_of(burst(), "max_pool_percent=50");
}

Test(policy_steps, the_limit_goes_back_to_stock_as_swap_fills) {
    assert_step_of(burst(), "max_pool_percent=50");
    sample.swap.used_bytes = 3700 * MIB;
    assert_applied("max_pool_percent=20");
    cr_assert_eq(plan.decisions[0].reason, REASON_SWAP_SHORT);
}

Test(policy_steps, and_stays_there_once_oomd_would_kill) {
    struct cgroup_sample *user = add_cgroup("user.slice", NO_CGROUP);

    user->oomd_limit = 5000;
    user->pressure.full_avg10 = 3000;
    assert_step_of(burst(), "max_pool_percent=50");
    user->pressure.full_avg10 = 5000;
    for (int i = 0; i < 4; i++)
        assert_step("");
    assert_applied("max_pool_percent=20");
    cr_assert_eq(plan.decisions[0].reason, REASON_OOMD);
    user->pressure.full_avg10 = 1000;
    grow_pool(20 * MIB, 60 * MIB);
    assert_step("");
}

Test(policy_steps, no_rate_is_worked_out_across_a_sleep) {
    sample.power.slept_usec = 0;
    step();
    sample.power.slept_usec = USEC_PER_HOUR;
    grow_pool(150 * MIB, 450 * MIB);
    assert_step("");
    cr_assert_eq(plan.activity, ACTIVITY_IDLE);
}

Test(policy_steps, nor_from_a_glance) {
    step();
    sample.glance = true;
    grow_pool(100 * MIB, 300 * MIB);
    assert_step("");
    sample.glance = false;
    cr_assert(startswith(step(), "max_pool_percent=50"));
}
