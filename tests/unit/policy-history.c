/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is learned from a unit's wakings, and the shields that "auto" raises for it. */

#include "policy-rig.h"
#include "policy/measure/history.h"

TestSuite(policy_history, .init = set_up, .fini = tear_down, .timeout = 10);

static struct cgroup_sample *db;

static void begin(void) {
    sample.cgroup_support = CGROUP_INHERITED_WRITEBACK;
    sample.memory.free_bytes = 200 * MIB;
    db = add_unit("db.service", 100, 30, 100);
    db->writeback = 1;
    run_for(12, NULL, NO_FLOW);
}

/* It waits 2 s for the disk, and falls asleep again. Gives the decisions that follow. */
static const char *wake(void) {
    run_for(5, db, FLOW(.disk_in = 2000));
    return until_decision(12, NULL, NO_FLOW);
}

static void assert_unshielded(enum reason reason) {
    cr_assert_eq(db->writeback, 1);
    cr_assert_str_eq(reason_id(policy_verdict(policy, 0).reason), reason_id(reason));
}

Test(policy_history, a_unit_that_paid_for_the_disk_is_shielded_in_its_next_sleep) {
    begin();
    assert_unshielded(REASON_NO_NEED);
    cr_assert_eq(policy_verdict(policy, 0).wakings, 0);
    cr_assert_eq(policy_verdict(policy, 0).waking_usec, UNKNOWN);
    assert_step_of(wake(), "db.service=0");

    struct verdict verdict = policy_verdict(policy, 0);
    cr_assert(verdict.reason == REASON_WAKES && verdict.guarded && verdict.wakings == 1);
    assert_near(verdict.waking_usec, 2e6, 1e3);
    assert_near((double)sample.time_usec / USEC_PER_SEC - verdict.woke_time, 10, 1e-6);
}

Test(policy_history, a_waking_from_the_pool_counts_from_then_on) {
    begin();
    wake();
    assert_step_of(until_decision(1, db, FLOW(.pool_in = 10000)), "db.service=1");
    assert_unshielded(REASON_AWAKE);
    cr_assert_eq(policy_verdict(policy, 0).wakings, 2);
    assert_step_of(until_decision(12, NULL, NO_FLOW), "db.service=0");
}

Test(policy_history, but_not_before) {
    begin();
    run_for(5, db, FLOW(.pool_in = 2000));
    cr_assert_eq(policy_verdict(policy, 0).wakings, 0);
}

Test(policy_history, a_short_wait_is_not_felt) {
    begin();
    run_for(2, db, FLOW(.disk_in = 2000));
    cr_assert_eq(policy_verdict(policy, 0).wakings, 0);
}

Test(policy_history, a_unit_that_never_slept_has_not_woken) {
    db = add_unit("db.service", 100, 30, 100);
    run_for(30, db, FLOW(.disk_in = 2000));
    cr_assert_eq(policy_verdict(policy, 0).wakings, 0);
}

Test(policy_history, a_waking_costs_no_more_than_reading_all_that_slept) {
    begin();
    run_for(60, db, FLOW(.disk_in = 2000));
    assert_near(policy_verdict(policy, 0).waking_usec, 190 * 256 * 200.0, 1e3);
}

Test(policy_history, what_it_once_had_in_swap_does_not_count) {
    begin();
    db->swap_bytes = 100 * MIB;
    step();
    run_for(60, db, FLOW(.disk_in = 2000));
    assert_near(policy_verdict(policy, 0).waking_usec, 100 * 256 * 200.0, 1e3);
}

Test(policy_history, a_reading_counts_once) {
    begin();
    run_for(1, db, FLOW(.disk_in = 2000));
    unread = db;
    run_for(5, NULL, NO_FLOW);
    cr_assert_eq(policy_verdict(policy, 0).wakings, 0);
}

Test(policy_history, a_parent_takes_no_record_and_no_shield) {
    begin();
    add_cgroup("db.service/child", 0);
    assert_step_of(wake(), "");
    cr_assert_eq(policy_verdict(policy, 0).wakings, 0);
    assert_unshielded(REASON_PARENT);
}

Test(policy_history, a_shielded_unit_is_not_evicted) {
    begin();
    run_for(15, db, FLOW(.disk_in = 2000));
    assert_step_of(until_decision(12, NULL, NO_FLOW), "db.service=0");
    sample.time_usec += USEC_PER_HOUR;
    sample.memory.free_bytes = 20 * MIB;
    step();
    assert_step_of(until_decision(20, NULL, FLOW(.file_in = 1000)), "");
    cr_assert_eq(plan.mode, MODE_STEADY);
}

Test(policy_history, a_rule_can_make_its_shield_last_or_end_it) {
    begin();
    wake();
    add_rule("db.service", "protect");
    assert_applied("");
    assert_reason(policy_verdict(policy, 0).reason, REASON_CONFIGURED);
    add_rule("db.service", "always");
    assert_applied("db.service=1");
    add_rule("db.service", "keep");
    assert_applied("");
}

Test(policy_history, the_record_outlives_a_restart_of_the_unit) {
    begin();
    wake();
    db->id++;
    db->writeback = 1;
    assert_step_of(until_decision(12, NULL, NO_FLOW), "db.service=0");
    db->id++;
    db->path = "other.service";
    db->writeback = 1;
    assert_step_of(until_decision(12, NULL, NO_FLOW), "");
}

Test(policy_history, records_are_bounded_and_the_oldest_goes) {
    static char names[UNITS_MAX + 1][16];

    begin();
    for (size_t i = 0; i <= UNITS_MAX; i++) {
        snprintf(names[i], sizeof(names[i]), "%zu.service", i);
        db->id++;
        db->path = names[i];
        run_for(12, NULL, NO_FLOW);
        wake();
    }
    for (size_t i = 0; i <= UNITS_MAX; i++) {
        db->id++;
        db->path = names[i];
        step();
        cr_assert_eq(policy_verdict(policy, 0).wakings, i > 0, "%s", names[i]);
    }
}

Test(policy_history, the_shield_goes_when_others_have_lost_more_than_it_saves) {
    begin();
    wake();
    assert_step_of(until_decision(8, NULL, FLOW(.disk_in = 2000)), "");
    assert_step_of(until_decision(4, NULL, FLOW(.disk_in = 2000)), "db.service=1");
    assert_unshielded(REASON_OTHERS_WAIT);
}

Test(policy_history, and_when_the_unit_has_not_woken_for_two_days) {
    begin();
    wake();
    sample.time_usec += 48 * USEC_PER_HOUR;
    assert_applied("");
    sample.time_usec += USEC_PER_HOUR;
    assert_applied("db.service=1");
    assert_unshielded(REASON_WENT_COLD);
}

Test(policy_history, there_is_none_while_it_has_little_in_the_pool) {
    begin();
    db->pool_bytes = 5 * MIB;
    assert_step_of(wake(), "");
    assert_unshielded(REASON_AWAKE);
}

Test(policy_history, nor_for_pages_that_compress_badly) {
    begin();
    db->stored_bytes = 40 * MIB;
    assert_step_of(wake(), "");
    assert_unshielded(REASON_POOR_RATIO);
}

Test(policy_history, nor_while_most_of_them_are_refused) {
    begin();
    db->rejected_pages = 0;
    run_for(5, db, FLOW(.disk_in = 2000));
    for (int i = 0; i < 12; i++) {
        db->rejected_pages += 100;
        assert_applied("");
    }
    assert_unshielded(REASON_POOR_RATIO);
}

Test(policy_history, nor_below_a_cgroup_that_has_writeback_off) {
    add_cgroup("a.slice", NO_CGROUP)->writeback = 0;
    begin();
    db->writeback_blocker = 0;
    assert_step_of(wake(), "");
    assert_reason(policy_verdict(policy, 1).reason, REASON_ANCESTOR);
    add_rule("db.service", "protect");
    assert_applied("db.service=0");
}

Test(policy_history, but_a_plain_slice_above_it_is_no_hindrance) {
    add_cgroup("a.slice", NO_CGROUP)->has_children = true;
    begin();
    db->parent = 0;
    assert_step_of(wake(), "db.service=0");
}

Test(policy_history, nor_if_half_of_the_guards_places_are_taken) {
    begin();
    add_rule("*.scope", "protect");
    for (size_t i = 0; i < SHIELDS_MAX / 2; i++)
        add_cgroup("a.scope", NO_CGROUP)->writeback = 1;
    assert_step_of(wake(), "");
    assert_unshielded(REASON_TOO_MANY);
}

Test(policy_history, nor_if_the_pool_could_not_hold_all_that_it_has_swapped) {
    begin();
    db->swap_bytes = 1800 * MIB;
    assert_step_of(wake(), "");
    assert_unshielded(REASON_POOL_SHARE);
}

Test(policy_history, nor_under_a_memory_max) {
    begin();
    db->memory_hard_bytes = 900 * MIB;
    assert_step_of(wake(), "");
    assert_unshielded(REASON_MEMORY_MAX);
}

Test(policy_history, the_limit_leaves_others_room_beside_a_shield) {
    begin();
    wake();
    db->pool_bytes = sample.zswap.pool_bytes = 160 * MIB;
    sample.zswap.stored_bytes = sample.swap.used_bytes = 480 * MIB;
    db->stored_bytes = 480 * MIB;
    assert_applied("max_pool_percent=26 accept_threshold_percent=93");
    cr_assert_eq(plan.decisions[0].reason, REASON_SHIELD_ROOM);
    assert_applied("");
}

Test(policy_history, auto_does_not_take_the_pool_from_auto) {
    set("max_pool_percent", "20");
    begin();
    db->pool_bytes = 100 * MIB;
    db->stored_bytes = db->swap_bytes = 300 * MIB;
    run_for(20, db, FLOW(.disk_in = 2000));
    assert_step_of(until_decision(12, NULL, NO_FLOW), "db.service=0");

    struct cgroup_sample *web = add_unit("web.service", 0, 100, 0);
    web->writeback = 1;
    run_for(12, NULL, NO_FLOW);
    run_for(5, web, FLOW(.disk_in = 2000));
    assert_step_of(until_decision(12, NULL, NO_FLOW), "");
    assert_reason(policy_verdict(policy, 1).reason, REASON_POOL_SHARE);
}

Test(policy_history, protect_takes_the_pool_from_auto) {
    set("max_pool_percent", "20");
    begin();
    db->pool_bytes = 100 * MIB;
    db->stored_bytes = db->swap_bytes = 300 * MIB;
    run_for(12, NULL, NO_FLOW);
    assert_step_of(wake(), "db.service=0");

    add_unit("web.service", 0, 120, 0)->writeback = 1;
    add_rule("web.service", "protect");
    assert_applied("web.service=0");
    assert_applied("db.service=1");
    assert_step_of(until_decision(100, NULL, NO_FLOW), "");
}
