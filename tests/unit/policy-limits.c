/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Caps on cgroups that have limits, and drains. */

#include "policy-rig.h"

TestSuite(policy_limits, .init = set_up, .fini = tear_down, .timeout = 10);

static struct cgroup_sample *job;

static void add_job(uint64_t limit_bytes) {
    set("max_pool_percent", "50");
    set("accept_threshold_percent", "keep");
    sample.zswap.max_pool_percent = 50;
    sample.vm = (struct vm_sample){60, 1, RECLAIM_SWAPPINESS};
    job = add_cgroup("job", NO_CGROUP);
    job->memory_max_bytes = job->memory_hard_bytes = limit_bytes;
    job->memory_bytes = job->pool_bytes = job->stored_bytes = job->swap_bytes = job->scanned_pages = 0;
}

/* At its limit, with so much of that in the pool. */
static void fill(uint64_t pool_mib) {
    job->memory_bytes = job->memory_max_bytes;
    job->pool_bytes = sample.zswap.pool_bytes = pool_mib * MIB;
    job->stored_bytes = job->swap_bytes = sample.zswap.stored_bytes = 2 * job->pool_bytes;
    job->anon_bytes = job->memory_bytes - job->pool_bytes;
    job->scanned_pages += 1000;
}

Test(policy_limits, a_glance_caps_a_new_cgroup) {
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
    job->memory_bytes = 2 * MIB;
    assert_applied("");
    job->memory_bytes = 50 * MIB;
    assert_applied("memory.zswap.max=34 MiB");
}

Test(policy_limits, so_does_a_child_that_cannot_swap) {
    add_job(100 * MIB);
    struct cgroup_sample *child = add_cgroup("job/child", 0);
    child->swap_max_bytes = 0;
    child->anon_bytes = job->anon_bytes = job->memory_bytes = 50 * MIB;
    assert_applied("memory.zswap.max=34 MiB");
}

Test(policy_limits, there_is_none_where_the_pool_cannot_reach_the_limit) {
    add_job(600 * MIB);
    assert_applied("");
}

Test(policy_limits, nor_while_it_is_far_off) {
    sample.memory.total_bytes = sample.memory.anon_bytes = 64 * GIB;
    add_job(2 * GIB);
    assert_applied("");
    fill(1400);
    assert_applied("memory.zswap.max=1.8 GiB");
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

Test(policy_limits, under_a_swap_limit_the_pool_is_closed_while_a_job_grows) {
    add_job(96 * MIB);
    job->swap_max_bytes = 100 * MIB;
    job->anon_bytes = 0;
    assert_applied("memory.zswap.max=0 B");
    job->anon_bytes = job->memory_bytes = 96 * MIB;
    assert_applied("");
    job->swap_bytes = 50 * MIB;
    assert_applied("");
    assert_applied("memory.zswap.max=6.0 MiB");
    job->swap_bytes = 60 * MIB;
    assert_applied("memory.zswap.max=0 B");
}

/* So much more of it goes from RAM to the pool, at 2 to 1. */
static const char *compress(uint64_t pool_mib) {
    job->pool_bytes += pool_mib * MIB;
    job->anon_bytes -= pool_mib * MIB;
    job->swap_bytes += pool_mib * MIB;
    return step_and_apply();
}

Test(policy_limits, and_opens_by_steps_until_the_swap_is_nearly_used) {
    add_job(96 * MIB);
    job->anon_bytes = job->memory_bytes = 96 * MIB;
    job->swap_max_bytes = 100 * MIB;
    job->swap_bytes = 60 * MIB;
    step_and_apply();
    assert_applied("memory.zswap.max=6.0 MiB");
    assert_step_of(compress(2), "");
    assert_step_of(compress(4), "memory.zswap.max=12 MiB");
    assert_step_of(compress(6), "memory.zswap.max=18 MiB");
    assert_step_of(compress(6), "memory.zswap.max=27 MiB");
    assert_step_of(compress(9), "");
    assert_step_of(compress(4), "memory.zswap.max=0 B");
}

static void ask_for(enum drain_kind kind, uint64_t percent) {
    add_job(UNKNOWN);
    job->memory_max_bytes = 2 * GIB;
    fill(400);
    sample.memory.anon_bytes = 573 * MIB; /* which leaves 5% to the kernel */
    sample.drain = (struct drain_request){kind, 1, job->id, percent};
}

Test(policy_limits, a_drain_borrows_two_knobs_and_gives_them_back) {
    ask_for(DRAIN_POOL, 10);
    assert_applied("job=262144 max_pool_percent=10 shrinker_enabled=1");
    assert_applied("job=262144");
    fill(100);
    assert_applied("max_pool_percent=50 shrinker_enabled=0");
    cr_assert_eq(plan.drain.state, DRAIN_DONE);
}

Test(policy_limits, one_cgroups_drain_leaves_the_pool_open) {
    ask_for(DRAIN_CGROUP, 0);
    assert_applied("job=262144 shrinker_enabled=1");
    sample.drain.kind = DRAIN_NONE;
    assert_applied("shrinker_enabled=0");
}

Test(policy_limits, so_does_any_beside_a_cgroup_with_writeback_off) {
    ask_for(DRAIN_POOL, 0);
    add_cgroup("other", NO_CGROUP)->writeback_effective = 0;
    assert_applied("job=262144 shrinker_enabled=1");
}

Test(policy_limits, a_drain_spares_a_guarantee) {
    ask_for(DRAIN_POOL, 0);
    job->memory_low_bytes = GUARANTEE_ALL;
    assert_applied("");
    cr_assert_eq(plan.drain.state, DRAIN_STUCK);
}

Test(policy_limits, and_a_job_that_has_no_slots_to_free_the_swap_cache_with) {
    ask_for(DRAIN_CGROUP, 0);
    job->memory_hard_bytes = 900 * MIB;
    job->swap_max_bytes = job->swap_bytes + 100 * MIB;
    job->held_caps = 1 << CAP_ZSWAP_MAX;
    assert_applied("");
    cr_assert_eq(plan.drain.state, DRAIN_STUCK);
}

Test(policy_limits, and_a_knob_that_is_to_be_kept) {
    ask_for(DRAIN_POOL, 0);
    set("shrinker_enabled", "keep");
    assert_applied("");
    cr_assert_eq(plan.drain.state, DRAIN_FORBIDDEN);
}

Test(policy_limits, for_hibernation_the_pool_stays_small_until_it_is_over) {
    ask_for(DRAIN_HIBERNATION, 0);
    assert_applied("reclaim=262144 max_pool_percent=33 shrinker_enabled=1");
    sample.memory.anon_bytes += 100 * MIB;
    fill(300);
    assert_applied("shrinker_enabled=0");
    cr_assert_eq(plan.drain.state, DRAIN_DONE);
    sample.drain.kind = DRAIN_NONE;
    assert_applied("max_pool_percent=50");
}
