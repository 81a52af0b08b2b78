/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The modes that move the pool's limit: grow and shrink. */

#include "policy-rig.h"

static void set_up_pool(void) {
    set_up();
    set("compressor", "keep");
}

TestSuite(policy_pool, .init = set_up_pool, .fini = tear_down, .timeout = 10);

/* Of a load that has as much on disk as in the pool, and uses all of it. */
#define OVERFLOW FLOW(.pool_in = 1000, .disk_in = 1000)

static struct cgroup_sample *fill_the_pool(void) {
    return add_unit("app.service", 600, 200, 600);
}

#define assert_grows(unit, f)                                                                             \
    do {                                                                                                  \
        cr_assert_str_eq(until_decision(30, unit, f), "max_pool_percent=29 accept_threshold_percent=94"); \
        cr_assert_eq(plan.mode, MODE_GROW);                                                               \
    } while (0)
#define assert_stays(unit, f) assert_step_of(until_decision(60, unit, f), "")

Test(policy_pool, a_pool_that_fills_earns_nothing) {
    assert_stays(fill_the_pool(), FLOW(.pool_in = 1000, .disk_in = 1000, .pool_out = 5000));
}

Test(policy_pool, the_limit_stays_ahead_of_a_pool_whose_pages_would_wait_for_the_disk) {
    struct cgroup_sample *app = fill_the_pool();

    assert_grows(app, OVERFLOW);
    cr_assert_eq(plan.decisions[0].reason, REASON_POOL_HOT);
    cr_assert_eq(evidence(0, "ratio"), 3);

    for (int i = 0; i < 50; i++) {
        grow_pool(4 * MIB, 12 * MIB);
        run_for(1, app, OVERFLOW);
        cr_assert_lt(sample.zswap.pool_bytes, sample_resume_bytes(&sample));
    }
    cr_assert_leq(sample.zswap.max_pool_percent, 52, "the pool has 39%%");
}

Test(policy_pool, a_pool_that_holds_a_whole_load_gets_room_before_it_closes) {
    struct cgroup_sample *app = add_unit("app.service", 600, 200, 0);

    /* Here an increment would save 0.3% of the time. */
    assert_stays(app, FLOW(.pool_in = 100, .pool_out = 100));
    assert_grows(app, FLOW(.pool_in = 1000, .pool_out = 1000));
}

Test(policy_pool, so_does_one_whose_load_waits_for_a_slow_disk) {
    struct cgroup_sample *app = add_unit("app.service", 600, 200, 90);

    assert_grows(app, FLOW(.pool_in = 400, .disk_in = 60));
}

Test(policy_pool, but_not_one_whose_pages_on_disk_are_idle) {
    assert_stays(fill_the_pool(), FLOW(.pool_in = 1000, .pool_out = 1000, .disk_in = 100));
}

Test(policy_pool, room_that_is_not_used_yet_is_not_added_to) {
    struct cgroup_sample *app = fill_the_pool();

    assert_grows(app, OVERFLOW);
    sample.zswap.pool_bytes = 150 * MIB;
    assert_stays(app, OVERFLOW);
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_pool, a_pool_with_room_does_not_grow) {
    assert_stays(add_unit("app.service", 600, 100, 300), OVERFLOW);
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_pool, nor_one_whose_own_pages_are_idle) {
    assert_stays(fill_the_pool(), FLOW(.pool_in = 400, .disk_in = 1000));
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_pool, the_reader_is_judged_by_its_own_pages) {
    struct cgroup_sample *idle = add_unit("idle.service", 0, 100, 0);

    add_rule("idle.service", "keep");
    idle->swap_bytes = idle->stored_bytes;
    assert_grows(add_unit("app.service", 600, 100, 300), FLOW(.pool_in = 600, .disk_in = 1000));
}

Test(policy_pool, without_a_main_reader_the_machine_is) {
    struct cgroup_sample *app = add_unit("app.service", 600, 200, 600);

    for (int i = 0; i < 30 && plan.n_decisions == 0; i++) {
        flow(NULL, OVERFLOW);
        until_decision(1, app, FLOW(.disk_in = 100));
    }
    cr_assert_eq(sample.zswap.max_pool_percent, 29);
}

Test(policy_pool, a_reader_at_its_own_limit_does_not_hide_what_the_others_need) {
    struct cgroup_sample *app = fill_the_pool(), *limited = add_unit("limited.service", 16, 0, 20);

    add_rule("limited.service", "keep");
    limited->memory_max_bytes = limited->memory_bytes;
    for (int i = 0; i < 30; i++) {
        flow(limited, FLOW(.disk_in = 3000));
        run_for(1, app, OVERFLOW);
    }
    cr_assert_eq(sample.zswap.max_pool_percent, 29);
}

Test(policy_pool, a_reader_whose_pages_hardly_compress_earns_nothing) {
    add_rule("idle.service", "keep");
    add_unit("idle.service", 0, 100, 0);

    struct cgroup_sample *app = add_unit("app.service", 600, 100, 300);
    app->stored_bytes = 104 * MIB;
    assert_stays(app, OVERFLOW);
}

Test(policy_pool, nor_does_a_loss_that_nobody_feels) {
    assert_step_of(until_decision(1000, fill_the_pool(), FLOW(.pool_in = 40, .disk_in = 40)), "");
}

Test(policy_pool, nor_one_below_that_of_the_page_cache) {
    assert_stays(fill_the_pool(), FLOW(.pool_in = 1000, .disk_in = 1000, .file_in = 1500));
}

Test(policy_pool, a_pool_at_its_ceiling_is_steady) {
    set("pool_ceiling_percent", "20");
    assert_stays(fill_the_pool(), OVERFLOW);
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_pool, so_is_one_whose_limit_is_fixed) {
    set("max_pool_percent", "20");
    assert_stays(fill_the_pool(), OVERFLOW);
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_pool, or_was_set_by_someone_else) {
    sample.held_knobs = 1 << KNOB_MAX_POOL_PERCENT;
    assert_stays(fill_the_pool(), OVERFLOW);
    cr_assert_eq(plan.mode, MODE_STEADY);
}

/* As after a restart. */
static struct cgroup_sample *inherit_a_large_pool(void) {
    sample.changed_knobs = 1 << KNOB_MAX_POOL_PERCENT;
    sample.zswap.max_pool_percent = 50;
    sample.zswap.accept_threshold_percent = 96;
    return add_unit("app.service", 300, 500, 0);
}

Test(policy_pool, the_limit_follows_an_emptied_pool_back_to_stock) {
    inherit_a_large_pool();
    sample.zswap.pool_bytes = 260 * MIB;
    assert_applied("");
    sample.zswap.pool_bytes = 205 * MIB;
    assert_applied("max_pool_percent=30");
    sample.zswap.pool_bytes = 0;
    assert_applied("max_pool_percent=20 accept_threshold_percent=90");
    cr_assert_eq(plan.decisions[0].reason, REASON_STOCK);
}

Test(policy_pool, the_machines_own_limit_is_the_one_in_the_undo_log) {
    inherit_a_large_pool();
    sample.own_pool_percent = 40;
    sample.zswap.pool_bytes = 0;
    assert_applied("max_pool_percent=40");
    sample.zswap.max_pool_percent = sample.own_pool_percent = 45;
    assert_applied("");
}

Test(policy_pool, the_shrinker_stands_by_while_a_large_pool_rests) {
    struct cgroup_sample *app = inherit_a_large_pool();

    assert_stays(app, FLOW(.pool_in = 100));
    assert_step_of(until_decision(6, app, NO_FLOW), "shrinker_enabled=1");
    assert_reason(plan.decisions[0].reason, REASON_STANDBY);
    assert_step_of(until_decision(1, app, FLOW(.pool_in = 100)), "shrinker_enabled=0");
    run_for(6, app, NO_FLOW);
    sample.zswap.pool_bytes = 205 * MIB;
    assert_applied("max_pool_percent=30 shrinker_enabled=0");
}

Test(policy_pool, the_machines_own_shrinker_is_off_only_while_the_pool_is_worth_its_ram) {
    struct cgroup_sample *app = add_unit("app.service", 600, 100, 300);

    sample.zswap.shrinker_enabled = 1;
    assert_stays(app, FLOW(.pool_out = 1000));
    assert_step_of(until_decision(2, app, OVERFLOW), "");
    assert_step_of(until_decision(30, app, OVERFLOW), "shrinker_enabled=0");
    assert_reason(plan.decisions[0].reason, REASON_KEEP_POOL);
    assert_step_of(until_decision(110, app, NO_FLOW), "");
    assert_step_of(until_decision(30, app, NO_FLOW), "shrinker_enabled=1");
    assert_reason(plan.decisions[0].reason, REASON_OWN_SETTING);
}

Test(policy_pool, the_shrinker_does_not_stand_by_with_no_write_budget) {
    set("write_budget", "0");
    assert_stays(inherit_a_large_pool(), NO_FLOW);
}

Test(policy_pool, the_machines_own_limit_and_threshold_are_left_alone) {
    sample.zswap.max_pool_percent = 35;
    sample.zswap.accept_threshold_percent = 80;
    assert_stays(NULL, FLOW(.pool_out = 1000));
}

Test(policy_pool, a_large_pool_gives_way_to_a_starved_page_cache_by_steps) {
    struct cgroup_sample *app = inherit_a_large_pool();

    assert_step_of(until_decision(3, app, FLOW(.pool_in = 100, .file_in = 3000)), "");
    assert_step_of(until_decision(2, app, FLOW(.pool_in = 100, .file_in = 3000)), "max_pool_percent=47");
    cr_assert_eq(plan.mode, MODE_SHRINK);
    cr_assert_eq(plan.decisions[0].reason, REASON_POOL_COLD);
    assert_stays(app, FLOW(.pool_in = 100, .file_in = 3000)); /* until the kernel has followed */
    sample.zswap.pool_bytes = 220 * MIB;
    run_for(2, app, FLOW(.pool_in = 100, .file_in = 3000));
    cr_assert_eq(sample.zswap.max_pool_percent, 21);
}

Test(policy_pool, but_not_while_it_saves_more) {
    assert_stays(inherit_a_large_pool(), FLOW(.pool_in = 2000, .file_in = 3000));
}

Test(policy_pool, nor_with_no_write_budget) {
    set("write_budget", "0");
    assert_stays(inherit_a_large_pool(), FLOW(.pool_in = 100, .file_in = 3000));
}

Test(policy_pool, nor_once_its_own_writeback_has_spent_that) {
    struct cgroup_sample *app = inherit_a_large_pool();

    set("write_budget", "10M");
    run_for(10, app, FLOW(.pool_in = 100, .file_in = 3000));
    cr_assert_eq(plan.mode, MODE_SHRINK);
    run_for(1, app, FLOW(.pool_in = 100, .file_in = 3000, .disk_out = 3000));
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_pool, what_the_kernel_writes_after_a_bound_has_cut_the_limit_is_billed_too) {
    struct cgroup_sample *app = inherit_a_large_pool();

    sample.zswap.shrinker_enabled = UNKNOWN;
    set("write_budget", "10M");
    set("pool_ceiling_percent", "40");
    assert_applied("max_pool_percent=40");
    run_for(1, app, FLOW(.disk_out = 3000));
    sample.zswap.pool_bytes = 350 * MIB;
    run_for(10, app, FLOW(.pool_in = 100, .file_in = 3000));
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_pool, nor_for_files_on_the_network) {
    files_are_remote = true;
    assert_stays(inherit_a_large_pool(), FLOW(.pool_in = 100, .file_in = 3000));
}

Test(policy_pool, nor_if_its_limit_is_kept) {
    set("max_pool_percent", "keep");
    assert_stays(inherit_a_large_pool(), FLOW(.pool_in = 100, .file_in = 3000));
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_pool, a_stock_pool_is_not_blamed_for_refaults) {
    assert_stays(fill_the_pool(), FLOW(.pool_in = 100, .file_in = 3000));
    cr_assert_eq(plan.mode, MODE_STEADY);
}
