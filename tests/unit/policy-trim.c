/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The mode that tries whether the oldest pages of a busy cgroup's pool are idle. */

#include "policy-rig.h"

TestSuite(policy_trim, .init = set_up, .fini = tear_down, .timeout = 10);

/* Compression takes a fifth of the time. */
#define CYCLING .pool_in = 20000, .pool_out = 20000

#define FLUSH "shrinker_enabled=1 app.service=262144"

static struct cgroup_sample *app;

/* A first round is 1% of its 76,800 pages, which at worst costs 0.15 s. */
static void begin(void) {
    app = add_unit("app.service", 700, 100, 0);
    sample.vm = (struct vm_sample){1, RECLAIM_SWAPPINESS};
}

static int seconds_to_try(void) {
    int seconds = 1;

    while (seconds < 600 && !*until_decision(1, app, FLOW(CYCLING)))
        seconds++;
    return seconds;
}

static void begin_trying(void) {
    begin();
    assert_step_of(until_decision(20, app, FLOW(CYCLING)), FLUSH);
}

#define assert_no_try(...) assert_step_of(until_decision(100, app, FLOW(__VA_ARGS__)), "")

Test(policy_trim, a_try_waits_until_ten_times_its_cost_is_lost) {
    begin();
    assert_near(seconds_to_try(), 10, 1.5);
    cr_assert_eq(plan.mode, MODE_TRIM);
    cr_assert(plan.decisions[1].job == JOB_FLUSH && plan.decisions[1].reason == REASON_SQUEEZED);
    cr_assert_lt(plan.sleep_usec, USEC_PER_SEC / 2);
    cr_assert_not(plan.can_wait);
}

Test(policy_trim, the_page_cache_that_it_would_drop_is_part_of_that) {
    begin();
    app->file_bytes = 30 * MIB;
    cr_assert_gt(seconds_to_try(), 80);
}

Test(policy_trim, pages_that_stay_away_double_the_next_round) {
    begin_trying();
    assert_step_of(until_decision(1, app, FLOW(CYCLING, .disk_out = 800)), "shrinker_enabled=0");
    assert_step_of(until_decision(1, app, FLOW(CYCLING)), FLUSH);
    assert_step_of(until_decision(1, app, FLOW(CYCLING, .disk_out = 1600)), "shrinker_enabled=0");
    assert_step_of(until_decision(1, app, FLOW(CYCLING)), FLUSH);
    assert_step_of(until_decision(1, app, FLOW(CYCLING, .disk_out = 3100)), "app.service=262144");
}

Test(policy_trim, pages_that_come_back_double_the_wait) {
    begin_trying();
    for (int wait = 30; wait <= 120; wait *= 2) {
        run_for(1, app, FLOW(CYCLING, .disk_out = 800));
        assert_step_of(until_decision(1, app, FLOW(CYCLING, .disk_in = 200)), "");
        cr_assert_eq(plan.mode, MODE_STEADY);
        assert_near(seconds_to_try(), wait, wait / 8.0);
    }
}

Test(policy_trim, so_does_a_disk_that_takes_more_time_than_the_pool) {
    begin();
    assert_step_of(until_decision(20, app, FLOW(CYCLING, .disk_in = 400)), FLUSH);
    run_for(5, app, FLOW(.pool_in = 6000, .pool_out = 6000, .disk_in = 400));
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_trim, a_new_load_starts_afresh) {
    begin_trying();
    run_for(1, app, FLOW(CYCLING, .disk_out = 800));
    run_for(1, app, FLOW(CYCLING, .disk_in = 200));
    run_for(30, app, NO_FLOW);
    cr_assert_lt(seconds_to_try(), 12);
}

Test(policy_trim, a_flush_that_writes_nothing_is_given_up) {
    begin_trying();
    run_for(14, app, FLOW(CYCLING));
    cr_assert_eq(plan.mode, MODE_TRIM);
    assert_step_of(until_decision(1, app, FLOW(CYCLING)), "app.service=262144");
    assert_step_of(until_decision(1, app, FLOW(CYCLING)), "shrinker_enabled=0");
}

Test(policy_trim, a_verdict_may_take_longer_than_a_flush) {
    begin_trying();
    app->stored_bytes *= 100;
    run_for(1, app, FLOW(CYCLING, .disk_out = 800));
    assert_step_of(until_decision(20, app, FLOW(CYCLING)), "");
    cr_assert_eq(plan.mode, MODE_TRIM);
}

Test(policy_trim, a_round_is_judged_only_when_it_is_written) {
    begin_trying();
    run_for(1, app, FLOW(CYCLING, .disk_out = 700));
    run_for(1, app, FLOW(CYCLING));
    assert_step_of(until_decision(1, app, FLOW(CYCLING, .disk_out = 100)), "app.service=262144");
    assert_step_of(until_decision(1, app, FLOW(CYCLING, .disk_out = 1500)), "app.service=262144");
}

Test(policy_trim, a_try_is_not_handed_on_to_a_busier_cgroup) {
    set("max_pool_percent", "keep");
    set("compressor", "keep");
    begin_trying();

    struct cgroup_sample *other = add_unit("other.service", 0, 110, 0);
    until_decision(1, app, FLOW(CYCLING));
    assert_step_of(until_decision(1, other, FLOW(CYCLING)), "shrinker_enabled=0");
}

Test(policy_trim, a_try_ends_with_its_cgroup) {
    begin_trying();
    app->id++;
    app->zswap_in_pages = 0;
    assert_step_of(until_decision(1, app, FLOW(CYCLING)), "shrinker_enabled=0");
}

Test(policy_trim, and_when_the_budget_is_spent) {
    set("write_budget", "1M");
    begin_trying();
    assert_step_of(until_decision(1, app, FLOW(CYCLING, .disk_out = 300)), "shrinker_enabled=0");
    cr_assert_eq(plan.decisions[0].reason, REASON_BUDGET_SPENT);
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_trim, there_is_none_for_a_small_loss) {
    begin();
    assert_no_try(.pool_in = 4000, .pool_out = 4000);
}

Test(policy_trim, nor_while_the_pool_empties_by_itself) {
    begin();
    assert_no_try(.pool_in = 20000, .pool_out = 10000);
}

Test(policy_trim, nor_beside_many_reads_from_disk) {
    begin();
    assert_no_try(CYCLING, .disk_in = 600);
}

Test(policy_trim, nor_in_a_small_pool) {
    begin();
    app->pool_bytes = 10 * MIB;
    assert_no_try(CYCLING);
}

Test(policy_trim, nor_on_a_kernel_that_cannot_flush) {
    begin();
    sample.vm.reclaim_support = RECLAIM_SIZE;
    assert_no_try(CYCLING);
    sample.vm.reclaim_support = RECLAIM_SWAPPINESS;
    sample.zswap.shrinker_enabled = UNKNOWN;
    assert_no_try(CYCLING);
}

Test(policy_trim, nor_under_a_limit) {
    begin();
    app->memory_hard_bytes = 1000 * MIB;
    assert_no_try(CYCLING);
}

Test(policy_trim, nor_within_a_guarantee) {
    begin();
    app->memory_low_bytes = app->memory_bytes;
    assert_no_try(CYCLING);
}

Test(policy_trim, nor_where_oomd_looks) {
    begin();
    app->oomd_limit = 5000;
    app->pressure.full_avg10 = 2500;
    assert_no_try(CYCLING);
}

Test(policy_trim, nor_in_a_cgroup_that_is_to_be_kept) {
    add_rule("app.service", "keep");
    begin();
    assert_no_try(CYCLING);
}
