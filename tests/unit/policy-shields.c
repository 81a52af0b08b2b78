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

Test(policy_shields, below_memory_max_it_comes_with_a_margin) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    cgroups[1].memory_max_bytes = cgroups[1].memory_hard_bytes = 800 * MIB;
    cgroups[1].pool_bytes = 0;
    assert_applied("memory.high=750 MiB pod.slice=0");
    cgroups[1].held_caps = 1 << CAP_MEMORY_HIGH;
    assert_applied("pod.slice=1");
    assert_limited(0, REASON_MEMORY_MAX, 1);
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
