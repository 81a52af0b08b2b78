/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Jobs with a swap limit, as Docker sets one by default. */

#include "policy-rig.h"

static struct cgroup_sample *job;

/* It is at its memory limit, with so much swapped, of which so much is stored in the pool at `ratio`. */
static const char *swap(uint64_t swap_mib, uint64_t stored_mib, uint64_t ratio) {
    job->swap_bytes = swap_mib * MIB;
    job->stored_bytes = sample.zswap.stored_bytes = stored_mib * MIB;
    job->pool_bytes = sample.zswap.pool_bytes = job->stored_bytes / ratio;
    job->anon_bytes = job->memory_bytes - job->pool_bytes;
    flow(job, FLOW(.pool_out = 1000));
    return step_and_apply();
}

static void set_up_job(void) {
    set_up();
    sample.memory.total_bytes = sample.memory.anon_bytes = sample.swap.total_bytes = 16 * GIB;
    sample.vm = (struct vm_sample){1, RECLAIM_SWAPPINESS};
    job = add_unit("job", 1000, 0, 0);
    job->memory_max_bytes = job->memory_hard_bytes = job->swap_max_bytes = 1000 * MIB;
}

TestSuite(policy_brake, .init = set_up_job, .fini = tear_down, .timeout = 10);

static void grow_to_the_brake(void) {
    assert_step_of(swap(0, 0, 4), "memory.swap.high=900 MiB");
    for (uint64_t mib = 100; mib <= 900; mib += 100)
        assert_step_of(swap(mib, mib, 4), "");
}

static void pause_it(void) {
    grow_to_the_brake();
    assert_step_of(swap(920, 920, 4), "memory.swap.high=0 B");
    assert_reason(plan.decisions[0].reason, REASON_SWAP_FULL);
    assert_step_of(swap(920, 920, 4), "shrinker_enabled=1 job=262144");
}

Test(policy_brake, a_job_that_grows_and_never_swaps_is_left_alone) {
    for (uint64_t mib = 10; mib < 900; mib += 10) {
        job->memory_bytes = job->anon_bytes = mib * MIB;
        sample.glance = mib % 30 == 0;
        assert_applied("");
    }
}

Test(policy_brake, a_job_below_its_memory_limit_has_none) {
    job->memory_bytes = job->anon_bytes = 800 * MIB;
    assert_applied("");
}

Test(policy_brake, the_pool_is_left_alone_until_the_swap_is_nearly_used) {
    grow_to_the_brake();
    cr_assert(policy_verdict(policy, 0).watched);
}

Test(policy_brake, a_job_that_grows_on_waits_until_its_pool_is_on_disk) {
    pause_it();
    assert_step_of(swap(920, 400, 4), "job=262144");
    assert_step_of(swap(920, 0, 4), "memory.swap.high=960 MiB shrinker_enabled=0");
}

Test(policy_brake, one_that_comes_to_rest_there_is_let_be) {
    grow_to_the_brake();
    assert_step_of(swap(902, 902, 4), "memory.swap.high=951 MiB");
    assert_step_of(swap(902, 902, 4), "");
}

Test(policy_brake, so_is_one_whose_swap_was_used_by_the_machines_shortage) {
    grow_to_the_brake();
    job->memory_bytes = 730 * MIB;
    assert_step_of(swap(920, 920, 4), "memory.swap.high=960 MiB");
}

Test(policy_brake, a_pause_ends_when_no_slot_is_left_to_free_what_was_written) {
    pause_it();
    assert_step_of(swap(1000, 800, 4), "memory.swap.high=1000 MiB shrinker_enabled=0");
    assert_step_of(swap(1000, 800, 4), "");
}

Test(policy_brake, after_two_pauses_it_does_without_a_pool) {
    pause_it();
    swap(920, 0, 4);
    assert_step_of(swap(980, 200, 4), "memory.swap.high=0 B");
    swap(980, 200, 4);
    assert_step_of(swap(980, 0, 4), "memory.zswap.max=0 B memory.swap.high=max shrinker_enabled=0");
    assert_step_of(swap(400, 0, 4), "memory.zswap.max=max memory.swap.high=900 MiB");
}

Test(policy_brake, a_recent_kernel_has_the_pool_closed_in_place_of_a_pause) {
    sample.vm.reclaim_support = RECLAIM_ANON_ONLY;
    assert_step_of(swap(0, 0, 4), "memory.swap.high=800 MiB");
    for (uint64_t mib = 100; mib <= 800; mib += 100)
        assert_step_of(swap(mib, mib, 4), "");
    assert_step_of(swap(820, 820, 4), "memory.zswap.max=0 B memory.swap.high=max");
    assert_step_of(swap(820, 0, 4), "");
}

Test(policy_brake, a_pause_that_gets_nowhere_ends) {
    pause_it();
    run_for(STUCK_SECONDS, NULL, NO_FLOW);
    cr_assert_gt(job->caps[CAP_SWAP_HIGH].bytes, job->swap_bytes);
}

Test(policy_brake, so_does_one_that_oomd_may_kill_for) {
    pause_it();
    job->oomd_limit = 5000;
    job->pressure.full_avg10 = 3000;
    assert_step_of(swap(920, 900, 4), "memory.swap.high=max shrinker_enabled=0");
}

Test(policy_brake, a_pool_that_costs_next_to_nothing_needs_none) {
    swap(0, 0, 100);
    assert_step_of(swap(100, 100, 100), "memory.swap.high=max");
}

Test(policy_brake, a_kernel_that_cannot_empty_the_pool_caps_it_instead) {
    sample.zswap.shrinker_enabled = UNKNOWN;
    assert_step_of(swap(0, 0, 2), "memory.zswap.max=250 MiB");
    assert_reason(plan.decisions[0].reason, REASON_SWAP_MAX);
    cr_assert_eq(evidence(0, "limit_bytes"), 1000 * MIB);
}

Test(policy_brake, that_cap_comes_early_if_the_machines_shortage_fills_the_pool) {
    sample.zswap.shrinker_enabled = UNKNOWN;
    job->memory_bytes = 700 * MIB;
    assert_step_of(swap(0, 0, 2), "");
    assert_step_of(swap(10, 10, 2), "memory.zswap.max=250 MiB");
}

Test(policy_brake, so_does_a_pool_that_has_grown_past_the_machines_own_limit) {
    job->memory_bytes = 700 * MIB;
    assert_step_of(swap(10, 10, 2), "");
    sample.zswap.max_pool_percent = 30;
    sample.zswap.pool_bytes = 4 * GIB;
    cr_assert_not_null(strstr(step_and_apply(), "memory.zswap.max=250 MiB"));
    cr_assert_not_null(strstr(swap(10, 10, 2), "memory.zswap.max=max"));
}

Test(policy_brake, a_daemon_in_a_container_caps_it_too) {
    sample.unguarded = true;
    assert_step_of(swap(0, 0, 2), "memory.zswap.max=250 MiB");
}

Test(policy_brake, a_slice_gets_it_for_a_unit_at_its_own_limit) {
    struct cgroup_sample *unit = add_cgroup("job/unit", 0);

    job->memory_max_bytes = job->memory_hard_bytes = UNKNOWN;
    assert_applied("");
    unit->memory_bytes = unit->memory_max_bytes = 1000 * MIB;
    assert_applied("memory.swap.high=900 MiB");
}
