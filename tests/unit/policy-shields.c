/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writeback by cgroup, and the guard. */

#include "policy-rig.h"

TestSuite(policy_shields, .init = set_up, .fini = tear_down, .timeout = 10);

static void protect_a_pod(enum cgroup_support support) {
    sample.cgroup_support = support;
    add_cgroup("pod.slice", NO_CGROUP)->writeback = 1;
    add_cgroup("pod.slice/a.scope", 0)->writeback = 1;
    add_cgroup("pod.slice/b.scope", 0)->writeback = 1;
    add_rule("pod.slice", "protect");
}

Test(policy_shields, one_shield_covers_a_tree_where_it_is_inherited) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    assert_step("pod.slice=0");
    cr_assert_eq(policy_verdict(policy, 1).reason, REASON_ANCESTOR);
}

Test(policy_shields, each_cgroup_gets_its_own_where_it_is_not) {
    protect_a_pod(CGROUP_OWN_WRITEBACK);
    assert_step("pod.slice=0 pod.slice/a.scope=0 pod.slice/b.scope=0");
}

Test(policy_shields, a_cgroup_made_again_owes_nothing_to_the_old_one) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    step();
    cgroups[0].id = 99;
    cgroups[0].writeback = 0;
    assert_step("");
    cr_assert_not(policy_verdict(policy, 0).shielded);
    cr_assert_eq(policy_verdict(policy, 0).reason, REASON_HELD);
}

/* The number of half seconds for which a stalled cgroup keeps its shield, up to 10. */
static int steps_shielded(uint64_t refused_percent) {
    int n = 0;

    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    sample.n_cgroups = 1;
    cgroups[0].has_children = false;
    cgroups[0].zswap_out_pages = cgroups[0].rejected_pages = cgroups[0].pressure.some_usec = 0;
    sample.memory.free_bytes = 200 * MIB;
    assert_step("pod.slice=0");
    cgroups[0].writeback = 0;
    for (; n < 10 && policy_verdict(policy, 0).shielded; n++) {
        sample.time_usec -= USEC_PER_SEC / 2;
        cgroups[0].zswap_out_pages += 100 * (100 - refused_percent);
        cgroups[0].rejected_pages += 100 * refused_percent;
        cgroups[0].pressure.some_usec += USEC_PER_SEC / 4;
        step();
    }
    return n;
}

Test(policy_shields, the_guard_acts_at_once_when_most_stores_are_refused) {
    cr_assert_eq(steps_shielded(60), 1);
}

Test(policy_shields, the_guard_acts_in_2_s_when_some_are) {
    cr_assert_eq(steps_shielded(30), 4);
}

Test(policy_shields, the_guard_puts_up_with_a_few) {
    cr_assert_eq(steps_shielded(10), 10);
}

Test(policy_shields, half_a_batch_of_reclaim_at_its_own_limit_is_no_refusal) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    cgroups[0].memory_bytes = cgroups[0].memory_max_bytes = cgroups[0].file_bytes = 24 * MIB;
    cgroups[0].scanned_pages = cgroups[0].reclaimed_pages = 0;
    assert_step("pod.slice=0");
    cgroups[0].writeback = 0;
    cgroups[0].scanned_pages += 64;
    assert_step("");
    cgroups[0].scanned_pages += 640;
    assert_step("pod.slice=1");
}

Test(policy_shields, protect_waits_while_its_pages_do_not_compress) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    cgroups[0].pool_bytes = cgroups[0].stored_bytes = 50 * MIB;
    assert_step("");
    cr_assert_eq(policy_verdict(policy, 0).reason, REASON_POOR_RATIO);
    cgroups[0].stored_bytes = 100 * MIB;
    assert_step("pod.slice=0");
}

Test(policy_shields, nor_does_it_try_again_while_the_pool_takes_random_data) {
    set("max_pool_percent", "keep");
    set("accept_threshold_percent", "keep");
    cr_assert_eq(steps_shielded(60), 1);
    cgroups[0].writeback = 1;
    grow_pool(50 * MIB, 50 * MIB);
    for (int i = 0; i < 60; i++)
        assert_step("");
    grow_pool(20 * MIB, 60 * MIB);
    assert_step("pod.slice=0");
}

static const char *scan_in_vain(void) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    memset(sample.rejects, 0, sizeof(sample.rejects));
    cgroups[0].memory_bytes = cgroups[0].memory_max_bytes = cgroups[0].anon_bytes = 60 * MIB;
    cgroups[0].scanned_pages = cgroups[0].reclaimed_pages = 0;
    assert_applied("pod.slice=0");
    cgroups[0].scanned_pages += 11000;
    cgroups[0].reclaimed_pages += 398;
    return step();
}

Test(policy_shields, fruitless_scans_are_no_refusal_while_the_counters_say_so) {
    assert_step_of(scan_in_vain(), "");
}

Test(policy_shields, but_no_counter_shows_refused_huge_pages) {
    scan_in_vain();
    cgroups[0].huge_bytes = 50 * MIB;
    cgroups[0].scanned_pages += 11000;
    assert_step("pod.slice=1");
}

static void assert_limited(size_t cgroup, enum reason reason, size_t limiter) {
    cr_assert_not(policy_verdict(policy, cgroup).shielded);
    cr_assert_eq(policy_verdict(policy, cgroup).reason, reason);
    cr_assert_eq(policy_verdict(policy, cgroup).limited_by, limiter);
}

Test(policy_shields, there_is_none_above_a_cgroup_that_may_not_use_the_pool) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    cgroups[2].caps[CAP_ZSWAP_MAX] = (struct cap_sample){0, 0};
    assert_step("");
    assert_limited(0, REASON_ZSWAP_MAX, 2);
}

Test(policy_shields, nor_below_one) {
    protect_a_pod(CGROUP_OWN_WRITEBACK);
    cgroups[0].caps[CAP_ZSWAP_MAX] = (struct cap_sample){0, 0};
    assert_step("");
    assert_limited(1, REASON_ZSWAP_MAX, 0);
}

Test(policy_shields, it_goes_before_the_pool_fills_a_memory_limit) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    cgroups[0].memory_max_bytes = 100 * MIB;
    cgroups[0].anon_bytes = cgroups[0].swap_bytes = 70 * MIB;
    assert_applied("pod.slice=0");
    cgroups[0].swap_bytes = 100 * MIB;
    assert_applied("pod.slice=1");
    assert_limited(0, REASON_MEMORY_MAX, 0);
}

static struct cgroup_sample *protect_below_a_limit(void) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    cgroups[1].memory_max_bytes = cgroups[1].memory_hard_bytes = 800 * MIB;
    cgroups[1].pool_bytes = 0;
    return &cgroups[1];
}

Test(policy_shields, below_memory_max_it_comes_with_a_margin) {
    protect_below_a_limit();
    assert_applied("memory.high=750 MiB pod.slice=0");
    cgroups[1].held_caps = 1 << CAP_MEMORY_HIGH;
    assert_applied("pod.slice=1");
    assert_limited(0, REASON_MEMORY_MAX, 1);
}

Test(policy_shields, the_shield_waits_while_the_plan_has_no_room_for_its_margin) {
    struct cgroup_sample *job = protect_below_a_limit();

    for (int i = 0; i < 40; i++) {
        struct cgroup_sample *limited = add_unit("limited", 100, 0, 0);

        limited->memory_max_bytes = limited->memory_hard_bytes = limited->memory_bytes;
    }
    step_and_apply();
    cr_assert(!known(job->caps[CAP_MEMORY_HIGH].bytes) && cgroups[0].writeback == 1);
    step_and_apply();
    cr_assert(known(job->caps[CAP_MEMORY_HIGH].bytes) && cgroups[0].writeback == 0);
}

Test(policy_shields, both_go_when_the_margin_holds_up_a_job_that_fits_its_limit) {
    struct cgroup_sample *job = protect_below_a_limit();

    step_and_apply();
    job->memory_bytes = job->file_bytes = 750 * MIB;
    assert_applied("");
    job->memory_bytes = job->file_bytes = 752 * MIB;
    assert_applied("pod.slice=1 memory.high=max");
    assert_applied("");
}

Test(policy_shields, a_swappiness_of_0_needs_no_margin) {
    protect_below_a_limit();
    sample.zswap.swappiness = 0;
    assert_applied("pod.slice=0");
}

Test(policy_shields, every_one_goes_for_hibernation) {
    protect_a_pod(CGROUP_OWN_WRITEBACK);
    add_rule("b.scope", "never");
    set("max_pool_percent", "keep");
    step_and_apply();
    sample.drain = (struct drain_request){.kind = DRAIN_HIBERNATION, .serial = 1};
    assert_applied("pod.slice=1 pod.slice/a.scope=1 pod.slice/b.scope=1");
    sample.drain.kind = DRAIN_NONE;
    assert_applied("pod.slice=0 pod.slice/a.scope=0 pod.slice/b.scope=0");
}

static struct cgroup_sample *add_ruled(const char *path, const char *mode) {
    struct cgroup_sample *cgroup = add_cgroup(path, NO_CGROUP);

    cgroup->writeback = 1;
    add_rule(path, mode);
    return cgroup;
}

Test(policy_shields, never_stands_whatever_the_guard_would_say) {
    add_ruled("db", "never");
    sample.memory.anon_bytes = sample.swap.total_bytes = 0;
    assert_applied("db=0");
    assert_applied("");
    cr_assert_not(policy_verdict(policy, 0).guarded);
}

Test(policy_shields, protect_waits_while_memory_is_low) {
    add_ruled("db", "protect");
    set("max_pool_percent", "keep");
    sample.memory.anon_bytes = 0;
    assert_applied("");
    assert_reason(policy_verdict(policy, 0).reason, REASON_MEMORY_LOW);
}

Test(policy_shields, it_needs_room_only_for_what_is_in_the_pool) {
    add_ruled("db", "protect")->swap_bytes = 2 * GIB;
    assert_applied("db=0");
}

Test(policy_shields, two_that_start_together_share_that_room) {
    add_ruled("a", "protect")->pool_bytes = 300 * MIB;
    add_ruled("b", "protect")->pool_bytes = 300 * MIB;
    set("max_pool_percent", "70");
    assert_applied("max_pool_percent=70 accept_threshold_percent=98 a=0");
}

Test(policy_shields, its_own_ratio_counts_at_the_first_try) {
    struct cgroup_sample *db = add_ruled("db", "protect");

    grow_pool(50 * MIB, 50 * MIB);
    db->pool_bytes = 10 * MIB;
    db->stored_bytes = 30 * MIB;
    assert_applied("db=0");
    cr_assert_eq(evidence(0, "ratio"), 3);
}

Test(policy_shields, a_poor_ratio_is_named_before_a_memory_limit) {
    struct cgroup_sample *db = add_ruled("db", "protect");

    db->pool_bytes = db->stored_bytes = db->memory_max_bytes = 50 * MIB;
    step();
    assert_reason(policy_verdict(policy, 0).reason, REASON_POOR_RATIO);
}

Test(policy_shields, a_kernel_without_the_file_gets_none) {
    add_ruled("db", "protect")->writeback = UNKNOWN;
    assert_applied("");
    assert_reason(policy_verdict(policy, 0).reason, REASON_UNSUPPORTED);
}

Test(policy_shields, a_reset_is_repaired_unless_a_person_made_it) {
    struct cgroup_sample *db = add_ruled("db", "protect");

    assert_step("db=0");
    assert_step("db=0");
    db->held = true;
    assert_step("");
    cr_assert_not(policy_verdict(policy, 0).shielded);
}

Test(policy_shields, its_own_0_is_not_taken_for_someone_elses_as_it_goes) {
    struct cgroup_sample *db = add_ruled("db", "protect");

    step_and_apply();
    add_rule("db", "always");
    unread = db;
    db->time_usec = sample.time_usec + USEC_PER_SEC + 1; /* just after the sample began */
    assert_step("db=1");
    assert_reason(policy_verdict(policy, 0).reason, REASON_CONFIGURED);
}

Test(policy_shields, a_dry_run_respects_a_0_that_was_there) {
    set("dry_run", "yes");
    add_ruled("db", "protect")->writeback = 0;
    assert_step("");
}

Test(policy_shields, a_child_with_a_rule_of_its_own_needs_a_shield_only_without_its_parents) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    add_rule("a.scope", "never");
    set("max_pool_percent", "keep");
    assert_applied("pod.slice=0");
    sample.memory.anon_bytes = 0;
    assert_applied("pod.slice=1 pod.slice/a.scope=0");
    assert_reason(policy_verdict(policy, 2).reason, REASON_ANCESTOR);
}

/* The guard lets go for a moment's lack of memory. Gives the wait for the next try. */
static uint64_t seconds_to_wait(void) {
    sample.memory.anon_bytes = 0;
    assert_applied("db=1");
    sample.memory.anon_bytes = 800 * MIB;
    return (policy_verdict(policy, 0).retry_usec - sample.time_usec) / USEC_PER_SEC;
}

Test(policy_shields, the_wait_doubles_until_a_shield_has_stood_for_an_hour_or_its_rule_changes) {
    set("max_pool_percent", "keep");
    add_ruled("db", "protect");
    assert_applied("db=0");
    for (uint64_t seconds = 30; seconds <= 120; seconds *= 2) {
        cr_assert_eq(seconds_to_wait(), seconds);
        assert_step_of(until_decision((int)seconds, NULL, NO_FLOW), "db=0");
    }
    sample.time_usec += USEC_PER_HOUR;
    cr_assert_eq(seconds_to_wait(), 30);
    add_rule("db", "always");
    step();
    add_rule("db", "protect");
    assert_applied("db=0");
}

static size_t shields_after_a_step(void) {
    size_t n = 0;

    step_and_apply();
    cr_assert_leq(plan.n_decisions, PLAN_DECISIONS_MAX);
    for (size_t i = 0; i < sample.n_cgroups; i++) {
        cr_assert_eq(policy_verdict(policy, i).shielded, cgroups[i].writeback == 0);
        n += cgroups[i].writeback == 0;
    }
    return n;
}

Test(policy_shields, the_guard_has_only_so_many_places) {
    for (size_t i = 0; i <= SHIELDS_MAX; i++)
        add_ruled("db", "protect");
    cr_assert_eq(shields_after_a_step(), SHIELDS_MAX);
    assert_reason(policy_verdict(policy, SHIELDS_MAX).reason, REASON_TOO_MANY);
}

Test(policy_shields, those_that_find_no_place_in_one_plan_come_in_the_next) {
    for (size_t i = 0; i < 2 * SHIELDS_MAX; i++)
        add_ruled("db", "never");
    cr_assert_eq(shields_after_a_step(), SHIELDS_MAX);
    cr_assert_eq(shields_after_a_step(), sample.n_cgroups);
}
