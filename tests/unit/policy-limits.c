/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Caps on cgroups that have limits. */

#include "policy-rig.h"

TestSuite(policy_limits, .init = set_up, .fini = tear_down, .timeout = 10);

static struct cgroup_sample *job;

/* It has filled its limit with page cache. */
static void add_job(uint64_t limit_bytes) {
    set("max_pool_percent", "50");
    set("accept_threshold_percent", "keep");
    sample.zswap.max_pool_percent = 50;
    sample.vm = (struct vm_sample){1, RECLAIM_SWAPPINESS};
    job = add_cgroup("job", NO_CGROUP);
    job->memory_bytes = job->file_bytes = job->memory_max_bytes = job->memory_hard_bytes = limit_bytes;
    job->pool_bytes = job->stored_bytes = job->swap_bytes = job->scanned_pages = 0;
}

/* At its limit, with so much of that in the pool. */
static void fill(uint64_t pool_mib) {
    job->memory_bytes = job->memory_max_bytes;
    job->pool_bytes = sample.zswap.pool_bytes = pool_mib * MIB;
    job->stored_bytes = job->swap_bytes = sample.zswap.stored_bytes = 2 * job->pool_bytes;
    job->anon_bytes = job->memory_bytes - job->pool_bytes;
    job->file_bytes = 0;
    job->scanned_pages += 1000;
}

Test(policy_limits, a_cgroup_has_no_cap_until_it_reaches_its_limit) {
    add_job(100 * MIB);
    job->memory_bytes = job->file_bytes = 85 * MIB;
    assert_applied("");
    job->memory_bytes = job->file_bytes = 99 * MIB;
    assert_applied("memory.zswap.max=84 MiB");
    job->memory_bytes = job->file_bytes = 55 * MIB;
    assert_applied("");
    job->memory_bytes = job->file_bytes = 45 * MIB;
    assert_applied("memory.zswap.max=max");
}

Test(policy_limits, or_until_the_machines_reclaim_has_put_much_of_it_in_the_pool) {
    add_job(100 * MIB);
    job->memory_bytes = job->pool_bytes = 45 * MIB;
    job->file_bytes = 0;
    assert_applied("memory.zswap.max=84 MiB");
}

Test(policy_limits, a_glance_caps_a_cgroup_at_its_limit) {
    step();
    add_job(100 * MIB);
    sample.glance = true;
    assert_applied("memory.zswap.max=84 MiB");
    assert_applied("");
    job->memory_max_bytes = UNKNOWN;
    assert_applied("memory.zswap.max=max");
}

Test(policy_limits, a_small_one_keeps_room_for_reclaim) {
    add_job(6 * MIB);
    assert_applied("memory.zswap.max=2.0 MiB");
}

Test(policy_limits, and_for_pages_on_their_way_to_disk) {
    add_job(24 * MIB);
    assert_applied("memory.zswap.max=12 MiB");
}

Test(policy_limits, locked_memory_lowers_the_cap) {
    add_job(100 * MIB);
    step_and_apply();
    job->file_bytes = 98 * MIB;
    assert_applied("");
    job->file_bytes = 50 * MIB;
    assert_applied("memory.zswap.max=34 MiB");
}

Test(policy_limits, so_does_a_child_that_cannot_swap) {
    add_job(100 * MIB);
    struct cgroup_sample *child = add_cgroup("job/child", 0);
    child->swap_max_bytes = 0;
    child->anon_bytes = job->anon_bytes = job->file_bytes = 50 * MIB;
    assert_applied("memory.zswap.max=34 MiB");
}

Test(policy_limits, there_is_none_where_the_pool_cannot_reach_the_limit) {
    add_job(600 * MIB);
    assert_applied("");
}

Test(policy_limits, nor_while_it_is_far_off) {
    sample.memory.total_bytes = sample.memory.anon_bytes = 64 * GIB;
    sample.n_cpus = 64;
    add_job(2 * GIB);
    assert_applied("");
    for (uint64_t mib = 100; mib <= 1200; mib += 100) {
        fill(mib);
        assert_applied("");
    }
    fill(1300);
    assert_applied("memory.zswap.max=1.8 GiB");
}

Test(policy_limits, unless_it_comes_fast) {
    sample.memory.total_bytes = sample.memory.anon_bytes = 64 * GIB;
    add_job(2 * GIB);
    step();
    fill(400);
    assert_applied("memory.zswap.max=1.8 GiB");
}

Test(policy_limits, nor_where_the_swap_limit_stops_the_pool_first) {
    add_job(100 * MIB);
    job->swap_max_bytes = 14 * MIB;
    assert_applied("");
}

Test(policy_limits, nor_above_a_cgroup_with_writeback_off) {
    add_job(100 * MIB);
    struct cgroup_sample *child = add_cgroup("job/child", 0);
    child->writeback = child->writeback_effective = 0;
    child->writeback_blocker = 1;
    assert_applied("");
    fill(50);
    assert_applied("shrinker_enabled=1");
}

Test(policy_limits, nor_where_nothing_can_swap) {
    add_job(100 * MIB);
    job->swap_max_bytes = 0;
    assert_applied("");
}

Test(policy_limits, nor_where_pages_may_never_go_to_disk) {
    add_job(100 * MIB);
    job->writeback = job->writeback_effective = job->writeback_blocker = 0;
    assert_applied("");
}

Test(policy_limits, an_administrators_cap_is_never_exceeded) {
    add_job(100 * MIB);
    job->caps[CAP_ZSWAP_MAX] = (struct cap_sample){8 * MIB, 8 * MIB};
    assert_applied("");
}

Test(policy_limits, a_pool_that_fills_its_cap_is_shrunk_to_half_the_limit) {
    add_job(100 * MIB);
    step_and_apply();
    fill(80);
    assert_applied("");
    fill(83);
    assert_applied("memory.zswap.max=0 B shrinker_enabled=1");
    fill(60);
    assert_applied("");
    fill(49);
    assert_applied("memory.zswap.max=50 MiB shrinker_enabled=0");
    fill(76);
    assert_applied("memory.zswap.max=0 B shrinker_enabled=1");
    fill(10);
    assert_applied("memory.zswap.max=84 MiB shrinker_enabled=0");
}

Test(policy_limits, the_shrinker_stands_in_for_a_cap_that_is_not_ours_to_set) {
    add_rule("job", "keep");
    add_job(100 * MIB);
    fill(40);
    assert_applied("");
    fill(50);
    assert_applied("shrinker_enabled=1");
    for (int i = 0; i < 4; i++)
        assert_applied("");
    assert_applied("shrinker_enabled=0");
}

Test(policy_limits, a_dry_run_says_it_once) {
    set("dry_run", "yes");
    add_job(100 * MIB);
    assert_step("memory.zswap.max=84 MiB");
    assert_step("");
}

Test(policy_limits, a_cap_names_its_limit_and_goes_with_it) {
    add_job(100 * MIB);
    step_and_apply();
    cr_assert_eq(evidence(0, "limit_bytes"), 100 * MIB);
    job->memory_max_bytes = UNKNOWN;
    step_and_apply();
    assert_reason(plan.decisions[0].reason, REASON_WITHIN_LIMITS);
    cr_assert_eq(plan.decisions[0].n_evidence, 2, "there is no limit to name");
}

Test(policy_limits, one_that_systemd_has_reset_is_set_again) {
    add_job(100 * MIB);
    step_and_apply();
    job->caps[CAP_ZSWAP_MAX].bytes = UNKNOWN;
    assert_applied("memory.zswap.max=84 MiB");
}

Test(policy_limits, it_is_raised_only_by_much_and_when_it_is_needed) {
    add_job(100 * MIB);
    job->caps[CAP_ZSWAP_MAX].bytes = 83 * MIB;
    fill(60);
    assert_applied("");
    job->caps[CAP_ZSWAP_MAX].bytes = 50 * MIB;
    fill(20);
    assert_applied("");
    fill(30);
    assert_applied("memory.zswap.max=84 MiB");
}

Test(policy_limits, it_stays_when_the_pool_falls_back_a_little) {
    sample.memory.total_bytes = sample.memory.anon_bytes = 64 * GIB;
    add_job(2 * GIB);
    fill(1400);
    step_and_apply();
    fill(1000);
    assert_applied("");
}

Test(policy_limits, it_allows_for_a_limit_that_zswapd_may_yet_raise) {
    add_job(590 * MIB);
    fill(20);
    assert_applied("");
    set("max_pool_percent", "auto");
    assert_applied("memory.zswap.max=519 MiB");
}

Test(policy_limits, never_gets_none) {
    add_rule("job", "never");
    add_job(100 * MIB);
    assert_applied("");
}

Test(policy_limits, nor_does_any_where_zswap_cannot_work) {
    add_job(100 * MIB);
    sample.swap.zram_bytes = GIB;
    assert_applied("");
}

Test(policy_limits, a_shield_that_the_guard_can_lift_keeps_it) {
    add_rule("job", "protect");
    add_job(100 * MIB);
    job->memory_hard_bytes = UNKNOWN;
    job->writeback = 1;
    assert_applied("memory.zswap.max=84 MiB job=0");
    job->writeback_effective = job->writeback_blocker = 0;
    assert_applied("");
}

Test(policy_limits, a_pool_a_little_over_its_cap_needs_no_shrinker) {
    add_job(100 * MIB);
    fill(83);
    step_and_apply();
    fill(49);
    step_and_apply();
    fill(55);
    assert_applied("");
}

Test(policy_limits, the_shrinker_stands_in_for_one_that_someone_has_raised) {
    add_job(100 * MIB);
    job->held_caps = 1 << CAP_ZSWAP_MAX;
    job->caps[CAP_ZSWAP_MAX].bytes = 60 * MIB;
    fill(50);
    assert_applied("");
    job->caps[CAP_ZSWAP_MAX].bytes = 200 * MIB;
    assert_applied("shrinker_enabled=1");
}

Test(policy_limits, but_not_if_it_is_configured_off) {
    set("shrinker_enabled", "no");
    add_job(100 * MIB);
    fill(83);
    assert_applied("memory.zswap.max=0 B");
}

static bool is_watched(void) {
    run_for(2, NULL, FLOW(.pool_in = 1000));
    return policy_verdict(policy, 0).watched;
}

Test(policy_limits, a_job_is_watched_once_the_pool_takes_a_part_of_its_limit) {
    add_job(100 * MIB);
    fill(20);
    cr_assert_not(is_watched());
    fill(22);
    cr_assert(is_watched());
}

Test(policy_limits, or_it_uses_a_swap_limit) {
    add_job(100 * MIB);
    job->swap_max_bytes = GIB;
    cr_assert_not(is_watched());
    job->swap_bytes = MIB;
    cr_assert(is_watched());
}

Test(policy_limits, a_pool_over_its_cap_is_read_at_every_sample) {
    add_job(100 * MIB);
    fill(83);
    for (int i = 0; i < 4; i++) {
        run_for(1, NULL, FLOW(.pool_in = 1000));
        cr_assert(plan.wants_cgroups);
    }
}

Test(policy_limits, so_is_a_cgroup_at_its_limit_while_memory_grows) {
    add_job(100 * MIB);
    run_for(3, NULL, FLOW(.pool_in = 1000));
    cr_assert_not(plan.wants_cgroups);
    sample.swap.used_bytes += 20 * MIB;
    run_for(1, NULL, FLOW(.pool_in = 1000));
    cr_assert(plan.wants_cgroups && plan.sleep_usec == USEC_PER_SEC);
}
