/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writing the pool to disk, on request and for hibernation. */

#include "policy-rig.h"

TestSuite(policy_drain, .init = set_up, .fini = tear_down, .timeout = 10);

static struct cgroup_sample *job;

static void fill(uint64_t pool_mib) {
    job->pool_bytes = sample.zswap.pool_bytes = pool_mib * MIB;
    job->stored_bytes = job->swap_bytes = sample.zswap.stored_bytes = 2 * job->pool_bytes;
}

static void ask_for(enum drain_kind kind, uint64_t percent) {
    set("max_pool_percent", "50");
    set("accept_threshold_percent", "keep");
    sample.zswap.max_pool_percent = 50;
    job = add_unit("job", 500, 400, 0);
    fill(400);
    sample.memory.free_bytes = 100 * MIB;
    sample.memory.anon_bytes = 473 * MIB; /* which leaves 5% to the kernel */
    sample.drain = (struct drain_request){kind, 1, job->id, percent};
}

static enum drain_state state_after(int seconds) {
    run_for(seconds, NULL, NO_FLOW);
    return plan.drain.state;
}

Test(policy_drain, a_drain_borrows_two_knobs_and_gives_them_back) {
    ask_for(DRAIN_POOL, 10);
    assert_applied("max_pool_percent=36 shrinker_enabled=1 job=262144");
    fill(385);
    assert_applied("job=262144");

    /* The limit stays just below the pool, so the kernel cannot run on to the end if the drain is stopped. */
    fill(370);
    assert_applied("max_pool_percent=33 job=262144");
    fill(120);
    assert_applied("max_pool_percent=10 job=262144");
    fill(100);
    assert_applied("max_pool_percent=50 shrinker_enabled=0");
    cr_assert_eq(plan.drain.state, DRAIN_DONE);
}

Test(policy_drain, the_machines_own_limit_comes_back_with_its_own_threshold) {
    ask_for(DRAIN_POOL, 10);
    set("max_pool_percent", "auto");
    set("accept_threshold_percent", "auto");
    step_and_apply();
    sample.changed_knobs |= 1 << KNOB_MAX_POOL_PERCENT;
    fill(100);
    assert_applied("max_pool_percent=50 shrinker_enabled=0");
}

Test(policy_drain, a_knob_that_rests_when_the_drain_ends_is_given_back_later) {
    sample.zswap.shrinker_enabled = 1;
    ask_for(DRAIN_HIBERNATION, 0);
    fill(100);
    sample.memory.anon_bytes += 300 * MIB;
    assert_applied("max_pool_percent=33 shrinker_enabled=0");
    sample.drain.kind = DRAIN_NONE;
    sample.held_knobs = sample.changed_knobs = 1 << KNOB_SHRINKER_ENABLED;
    assert_applied("max_pool_percent=50");
    sample.held_knobs = 0;
    assert_applied("shrinker_enabled=1");
    assert_reason(plan.decisions[0].reason, REASON_DRAINED);
}

Test(policy_drain, one_cgroups_drain_leaves_the_pool_open) {
    ask_for(DRAIN_CGROUP, 0);
    assert_applied("shrinker_enabled=1 job=262144");
    sample.drain.kind = DRAIN_NONE;
    assert_applied("shrinker_enabled=0");
}

Test(policy_drain, so_does_any_beside_a_cgroup_with_writeback_off) {
    ask_for(DRAIN_POOL, 0);
    add_cgroup("other", NO_CGROUP)->writeback_effective = 0;
    assert_applied("shrinker_enabled=1 job=262144");
}

Test(policy_drain, a_drain_spares_a_guarantee) {
    ask_for(DRAIN_POOL, 0);
    job->memory_low_bytes = GUARANTEE_ALL;
    assert_applied("");
    cr_assert_eq(plan.drain.state, DRAIN_STUCK);
}

Test(policy_drain, and_a_job_that_has_no_slots_to_free_the_swap_cache_with) {
    ask_for(DRAIN_CGROUP, 0);
    job->memory_hard_bytes = 900 * MIB;
    job->swap_max_bytes = job->swap_bytes + 100 * MIB;
    job->held_caps = 1 << CAP_ZSWAP_MAX;
    assert_applied("");
    cr_assert_eq(plan.drain.state, DRAIN_STUCK);
}

Test(policy_drain, and_a_knob_that_is_to_be_kept) {
    ask_for(DRAIN_POOL, 0);
    set("shrinker_enabled", "keep");
    assert_applied("");
    cr_assert_eq(plan.drain.state, DRAIN_FORBIDDEN);
}

Test(policy_drain, for_hibernation_the_pool_stays_small_until_it_is_over) {
    ask_for(DRAIN_HIBERNATION, 0);
    assert_applied("max_pool_percent=33 shrinker_enabled=1 reclaim=262144");
    sample.memory.anon_bytes += 100 * MIB;
    fill(300);
    assert_applied("shrinker_enabled=0");
    cr_assert_eq(plan.drain.state, DRAIN_DONE);
    sample.drain.kind = DRAIN_NONE;
    assert_applied("max_pool_percent=50");
}

Test(policy_drain, a_shrinker_that_is_on_goes_off_for_the_image_unless_it_is_configured) {
    ask_for(DRAIN_HIBERNATION, 0);
    fill(100);
    sample.memory.anon_bytes += 300 * MIB;
    sample.zswap.shrinker_enabled = 1;
    set("shrinker_enabled", "yes");
    assert_applied("max_pool_percent=33");
    set("shrinker_enabled", "auto");
    assert_applied("shrinker_enabled=0");
    sample.drain.kind = DRAIN_NONE;
    assert_applied("max_pool_percent=50 shrinker_enabled=1");
}

Test(policy_drain, a_drain_is_a_mode_and_is_followed_closely_until_it_ends) {
    ask_for(DRAIN_POOL, 10);
    run_for(3, NULL, FLOW(.disk_out = 1000));
    cr_assert_eq(plan.mode, MODE_DRAIN);
    cr_assert_eq(plan.sleep_usec, USEC_PER_SEC / 4);
    fill(50);
    for (int i = 0; i < 3; i++) {
        run_for(1, NULL, FLOW(.disk_out = 1000));
        cr_assert(plan.wants_cgroups && plan.sleep_usec == USEC_PER_SEC);
    }
}

Test(policy_drain, it_asks_for_the_page_cache_too_but_not_for_what_is_guaranteed) {
    ask_for(DRAIN_CGROUP, 0);
    sample.memory.file_bytes = 50 * MIB;
    job->file_bytes = 10 * MIB;
    job->pool_bytes = 300 * MIB;
    assert_applied("shrinker_enabled=1 job=10747904");
    cr_assert_eq(evidence(1, "pool_bytes"), 300 * MIB);
    job->memory_low_bytes = job->memory_bytes - 5 * MIB;
    assert_applied("job=1048576");
}

Test(policy_drain, what_it_makes_others_read_again_is_no_shortage) {
    ask_for(DRAIN_POOL, 0);
    run_for(5, NULL, FLOW(.file_in = 3000));
    cr_assert_eq(plan.activity, ACTIVITY_IDLE);
}

Test(policy_drain, swapping_is_still_seen_before_hibernation) {
    ask_for(DRAIN_HIBERNATION, 0);
    run_for(3, NULL, FLOW(.pool_in = 1000));
    cr_assert_not(plan.can_wait);
    cr_assert_eq(plan.activity, ACTIVITY_ACTIVE);
}

Test(policy_drain, it_is_stuck_after_15_s_without_progress_until_it_is_asked_again) {
    ask_for(DRAIN_POOL, 0);
    cr_assert_eq(state_after(10), DRAIN_RUNNING);
    fill(390);
    cr_assert_eq(state_after(15), DRAIN_RUNNING);
    cr_assert_eq(state_after(1), DRAIN_STUCK);
    sample.drain.serial++;
    cr_assert_eq(state_after(1), DRAIN_RUNNING);
}

Test(policy_drain, a_little_may_stay_in_the_pool_but_not_of_one_cgroup) {
    ask_for(DRAIN_POOL, 0);
    fill(5);
    cr_assert_eq(state_after(20), DRAIN_DONE);
    sample.drain = (struct drain_request){DRAIN_CGROUP, 2, job->id, 0};
    cr_assert_eq(state_after(20), DRAIN_STUCK);
}

Test(policy_drain, crumbs_are_not_worth_a_page_cache) {
    ask_for(DRAIN_POOL, 0);
    job->pool_bytes = 200 * 1024;
    assert_applied("");
    sample.drain = (struct drain_request){DRAIN_CGROUP, 2, job->id, 0};
    job->stored_bytes = 200 * 1024;
    cr_assert_eq(state_after(1), DRAIN_DONE);
}

Test(policy_drain, a_cgroup_that_has_gone_is_drained) {
    ask_for(DRAIN_CGROUP, 0);
    job->id = 99;
    sample.zswap.shrinker_enabled = 1;
    sample.changed_knobs = 1 << KNOB_SHRINKER_ENABLED;
    assert_applied("shrinker_enabled=0");
    assert_reason(plan.decisions[0].reason, REASON_KEEP_POOL);
    cr_assert_eq(plan.drain.state, DRAIN_DONE);
}

Test(policy_drain, it_takes_the_largest_leaf_below_the_one_that_was_named) {
    ask_for(DRAIN_CGROUP, 0);
    add_cgroup("job/a", 0)->pool_bytes = 300 * MIB;
    add_cgroup("job/b", 0)->pool_bytes = 100 * MIB;
    add_cgroup("other", NO_CGROUP)->pool_bytes = 350 * MIB;
    assert_applied("shrinker_enabled=1 job/a=262144");
    cgroups[1].writeback_effective = 0;
    assert_applied("job/b=262144");
    sample.drain.cgroup_id = cgroups[2].id;
    cgroups[2].stored_bytes = 200 * MIB;
    assert_applied("job/b=262144");
}

Test(policy_drain, one_that_is_to_be_kept_is_drained_only_by_name) {
    add_rule("job", "keep");
    ask_for(DRAIN_POOL, 0);
    assert_applied("");
    sample.drain = (struct drain_request){DRAIN_CGROUP, 2, job->id, 0};
    assert_applied("shrinker_enabled=1 job=262144");
}

Test(policy_drain, it_needs_a_shrinker_that_nobody_else_has_set) {
    ask_for(DRAIN_POOL, 0);
    sample.held_knobs = 1 << KNOB_SHRINKER_ENABLED;
    cr_assert_eq(state_after(1), DRAIN_FORBIDDEN);
    sample.drain.serial++;
    sample.zswap.shrinker_enabled = UNKNOWN;
    cr_assert_eq(state_after(1), DRAIN_UNSUPPORTED);
}

Test(policy_drain, a_knob_that_is_meanwhile_to_be_kept_is_not_written_again) {
    ask_for(DRAIN_CGROUP, 0);
    step_and_apply();
    set("shrinker_enabled", "keep");
    assert_applied("");
}

Test(policy_drain, unknown_ram_drains_nothing) {
    ask_for(DRAIN_POOL, 0);
    sample.memory.total_bytes = UNKNOWN;
    assert_applied("");
}

Test(policy_drain, a_kernel_that_would_swap_pages_in_use_drains_only_a_closed_pool) {
    sample.vm.reclaim_support = RECLAIM_SIZE;
    ask_for(DRAIN_CGROUP, 0);
    assert_applied("");
    cr_assert_eq(plan.drain.state, DRAIN_UNSUPPORTED);
    sample.drain = (struct drain_request){DRAIN_POOL, 2, 0, 10};
    assert_applied("max_pool_percent=10 shrinker_enabled=1 job=262144");
}

Test(policy_drain, a_drain_stops_before_oomd_kills) {
    ask_for(DRAIN_POOL, 10);
    struct cgroup_sample *user = add_cgroup("user.slice", NO_CGROUP);
    user->oomd_limit = 5000;
    cr_assert_eq(state_after(1), DRAIN_RUNNING);
    user->pressure.full_avg10 = 2500;
    assert_applied("max_pool_percent=50 shrinker_enabled=0");
    cr_assert_eq(plan.drain.state, DRAIN_PRESSURE);
}
