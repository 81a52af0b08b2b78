/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bringing back what a shortage has pushed out. */

#include "policy-rig.h"

static struct cgroup_sample *app;

static struct cgroup_sample *add_service(const char *path) {
    struct cgroup_sample *unit = add_unit(path, 200, 0, 0);

    unit->swap_cached_bytes = 0;
    unit->claimed_bytes = unit->anon_bytes;
    return unit;
}

static void set_up_restore(void) {
    set_up();
    sample.memory.free_bytes = 600 * MIB;
    sample.pressure.some_usec = 0;
    app = add_service("app");
    run_for(2, NULL, NO_FLOW);
}

TestSuite(policy_restore, .init = set_up_restore, .fini = tear_down, .timeout = 10);

/* Each service then has 100 MiB on disk. */
static void push_out(void) {
    for (struct cgroup_sample *unit = cgroups; unit < cgroups + sample.n_cgroups; unit++) {
        unit->swap_bytes = unit->anon_bytes = unit->claimed_bytes = unit->memory_bytes = 100 * MIB;
        unit->swap_cached_bytes = 0;
    }
    step();
}

/* A job takes all RAM, and then exits. */
static void night(void) {
    sample.memory.free_bytes = 20 * MIB;
    sample.counters.kswapd_pages += 10000;
    push_out();
    assert_step_of(until_decision(60, NULL, NO_FLOW), "");
    sample.memory.free_bytes = 600 * MIB;
}

#define ALL "app=104857600"
#define assert_restores(expected) assert_step_of(until_decision(12, NULL, NO_FLOW), expected)

/* The helper brings back what was asked for, and then ends. Returns the decisions that follow. */
static const char *finish(void) {
    struct cgroup_sample *unit = &cgroups[plan.decisions[0].cgroup];

    sample.restoring = true;
    unit->swap_cached_bytes = knob_parse_bytes(plan.decisions[0].to);
    unit->anon_bytes += unit->swap_cached_bytes;
    assert_step_of(until_decision(1, unit, FLOW(.disk_in = unit->swap_cached_bytes / 4096)), "");
    cr_assert_eq(plan.mode, MODE_RESTORE);
    sample.restoring = false;
    return step();
}

Test(policy_restore, begins_once_ram_has_been_free_for_ten_seconds) {
    night();
    assert_step("");
    cr_assert_leq(plan.sleep_usec, 11 * USEC_PER_SEC);
    assert_step_of(until_decision(9, NULL, NO_FLOW), "");
    assert_step(ALL);
    cr_assert(plan.decisions[0].knob == KNOB_RESTORE && plan.decisions[0].reason == REASON_RAM_FREE);
}

Test(policy_restore, does_not_ask_again_for_what_the_helper_could_not_reach) {
    night();
    assert_restores(ALL);
    assert_step_of(until_decision(600, NULL, NO_FLOW), "");
    cr_assert_eq(plan.sleep_usec, IDLE_SLEEP_USEC);
}

Test(policy_restore, waiting_for_room_costs_no_sample) {
    night();
    sample.memory.free_bytes = 150 * MIB;
    assert_step_of(until_decision(60, NULL, NO_FLOW), "");
    cr_assert_eq(plan.sleep_usec, IDLE_SLEEP_USEC);
}

Test(policy_restore, a_glance_that_shows_free_ram_brings_a_sample) {
    night();
    sample.glance = true;
    assert_step("");
    cr_assert_eq(plan.sleep_usec, config->interval_usec);
}

Test(policy_restore, leaves_what_went_out_with_no_shortage) {
    push_out();
    assert_restores("");
}

Test(policy_restore, its_own_reads_are_no_loss_and_no_waking) {
    night();
    assert_restores(ALL);
    finish();
    assert_near(plan.disk_loss, 0, 0);
    cr_assert_eq(plan.activity, ACTIVITY_IDLE);
    cr_assert_eq(policy_verdict(policy, 0).wakings, 0);
}

static void assert_interrupted(void) {
    assert_step("");
    cr_assert_neq(plan.mode, MODE_RESTORE);
    sample.restoring = false;
    sample.memory.free_bytes = 600 * MIB;
    assert_restores(ALL);
    sample.restoring = true;
}

Test(policy_restore, stops_for_each_sign_of_pressure_and_goes_on_later) {
    night();
    assert_restores(ALL);
    sample.restoring = true;
    sample.counters.kswapd_pages++;
    assert_interrupted();
    flow(NULL, FLOW(.pool_out = 100));
    assert_interrupted();
    sample.memory.free_bytes = 150 * MIB;
    assert_interrupted();
    sample.memory.swap_cached_bytes = 0;
    sample.memory.anon_bytes += 50 * MIB;
    assert_interrupted();
}

Test(policy_restore, keeps_away_from_a_limit_above_the_cgroup) {
    app->has_children = true;
    app->memory_max_bytes = 120 * MIB;
    add_service("app/worker")->parent = 0;
    step();
    night();
    assert_restores("");
    app->memory_max_bytes = 300 * MIB;
    assert_restores("app/worker=104857600");
}

Test(policy_restore, the_rules_can_forbid_it) {
    night();
    set("restore", "no");
    assert_restores("");
    add_setting("app", "restore", "auto");
    add_rule("app", "keep");
    assert_restores("");
    add_rule("app", "auto");
    add_setting("app", "reclaim", "cold");
    assert_restores("");
    add_setting("app", "reclaim", "none");
    assert_restores(ALL);
}

Test(policy_restore, unused_pages_halve_the_next_restore_down_to_an_eighth) {
    static const char *const expected[] = {ALL, "app=52428800", "app=26214400", "app=13107200",
                                           "app=13107200"};

    for (size_t i = 0; i < ELEMENTSOF(expected); i++) {
        app->swap_bytes = app->swap_cached_bytes = 0;
        step();
        night();
        assert_restores(expected[i]);
        finish();
    }
    app->claimed_bytes += 2 * MIB;
    app->swap_bytes = app->swap_cached_bytes = 0;
    step();
    night();
    assert_restores(ALL);
}

Test(policy_restore, a_unit_that_used_its_pages_goes_first) {
    struct cgroup_sample *db = add_service("db");

    step();
    night();
    assert_restores(ALL);
    assert_step_of(finish(), "db=104857600");
    finish();
    db->claimed_bytes += 2 * MIB;
    step();
    night();
    assert_restores("db=104857600");
}

Test(policy_restore, the_next_waits_until_the_helper_of_a_vanished_cgroup_has_been_stopped) {
    add_service("db");
    step();
    night();
    assert_restores(ALL);
    sample.restoring = true;
    app->id = 99;
    app->swap_bytes = 0;
    assert_step("");
    cr_assert_neq(plan.mode, MODE_RESTORE);
    sample.restoring = false;
    assert_step("db=104857600");
}

Test(policy_restore, leaves_what_was_sent_out_on_purpose_and_then_written_back_in_a_shortage) {
    push_out();
    sample.memory.free_bytes = 20 * MIB;
    sample.counters.kswapd_pages += 10000;
    app->swap_cached_bytes = 80 * MIB;
    step();
    night();
    assert_restores("");
}

/* Of the service's 100 MiB in swap, this much is in the pool. */
static void night_with_pool(uint64_t reclaim_support, uint64_t stored_mib) {
    sample.vm.reclaim_support = reclaim_support;
    app->stored_bytes = stored_mib * MIB;
    night();
}

Test(policy_restore, takes_pages_from_the_pool_where_they_can_be_swapped_again) {
    night_with_pool(RECLAIM_SWAPPINESS, 50);
    assert_restores(ALL);
}

Test(policy_restore, leaves_a_unit_whose_pages_from_the_pool_would_be_pinned) {
    night_with_pool(RECLAIM_ANON_ONLY, 50);
    assert_step_of(until_decision(600, NULL, NO_FLOW), "");
    cr_assert_eq(plan.sleep_usec, IDLE_SLEEP_USEC);
}

Test(policy_restore, takes_pages_from_disk_on_a_kernel_that_pins_those_from_the_pool) {
    night_with_pool(RECLAIM_ANON_ONLY, 1);
    assert_restores(ALL);
}
