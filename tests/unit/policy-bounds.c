/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How far the pool's limit may rise. */

#include "policy-rig.h"

TestSuite(policy_bounds, .init = set_up, .fini = tear_down, .timeout = 10);

/* A limit of 50%, with 300 MiB in the pool and 500 beside it. */
static const char *swap_into_a_large_pool(void) {
    set("accept_threshold_percent", "keep");
    sample.zswap.max_pool_percent = 50;
    step();
    grow_pool(300 * MIB, 900 * MIB);
    sample.memory.anon_bytes -= 300 * MIB;
    return step_and_apply();
}

#define assert_large_pool(expected) assert_step_of(swap_into_a_large_pool(), expected)

Test(policy_bounds, the_limit_comes_down_when_ram_is_taken_away) {
    assert_large_pool("");
    sample.memory.anon_bytes = 320 * MIB;
    assert_applied(""); /* to 48%, which is within a stride */
    sample.memory.anon_bytes = 100 * MIB;
    assert_applied("max_pool_percent=27");
    cr_assert_eq(plan.decisions[0].reason, REASON_RAM_SHORT);
}

Test(policy_bounds, guaranteed_ram_is_no_room_for_the_pool) {
    struct cgroup_sample *db = add_cgroup("db.service", NO_CGROUP);

    db->memory_bytes = db->anon_bytes = db->memory_min_bytes = 300 * MIB;
    assert_large_pool("max_pool_percent=36");
}

Test(policy_bounds, figures_that_are_missing_bound_nothing) {
    sample.memory.free_bytes = UNKNOWN;
    assert_large_pool("");
    cr_assert_eq(plan.ceiling_percent, 70);
}

Test(policy_bounds, nor_does_anything_while_ram_is_unknown) {
    sample.memory.total_bytes = UNKNOWN;
    sample.swap.used_bytes = 4 * GIB;
    run_for(3, NULL, FLOW(.pool_in = 1000));
    cr_assert_eq(plan.ceiling_percent, 70);
}

Test(policy_bounds, a_resume_device_keeps_room_for_an_image) {
    sample.memory.free_bytes = 173 * MIB; /* which leaves 5% to the kernel */
    sample.power.can_hibernate = sample.power.has_resume = 1;
    assert_large_pool("max_pool_percent=33");
    cr_assert_eq(plan.ceiling_reason, REASON_HIBERNATION);
}

Test(policy_bounds, so_does_a_pool_that_could_not_be_drained_in_time) {
    sample.power.can_hibernate = 1;
    sample.memory.free_bytes = 173 * MIB;
    set("shrinker_enabled", "keep");
    assert_large_pool("max_pool_percent=33");
}

Test(policy_bounds, or_not_at_all) {
    sample.power.can_hibernate = 1;
    sample.memory.free_bytes = 173 * MIB;
    sample.zswap.shrinker_enabled = UNKNOWN;
    assert_large_pool("max_pool_percent=33");
}

Test(policy_bounds, but_not_one_that_could) {
    sample.power.can_hibernate = 1;
    assert_large_pool("");
}

Test(policy_bounds, a_machine_that_cannot_hibernate_pays_nothing) {
    sample.power = (struct power_sample){.can_hibernate = 0, .has_resume = 1};
    assert_large_pool("");
}

Test(policy_bounds, nor_does_one_that_asks_for_no_room) {
    sample.power.can_hibernate = sample.power.has_resume = 1;
    set("hibernation_room", "no");
    assert_large_pool("");
}

Test(policy_bounds, the_limit_goes_back_to_stock_as_swap_fills) {
    assert_large_pool("");
    sample.swap.used_bytes = 3700 * MIB;
    assert_applied("max_pool_percent=20 shrinker_enabled=1");
    cr_assert_eq(plan.decisions[1].reason, REASON_SWAP_SHORT);
}

Test(policy_bounds, or_as_it_nears_the_level_at_which_oomd_kills) {
    sample.swap.used_bytes = 2 * GIB;
    assert_large_pool("");
    sample.oomd.swap_limit = 5000;
    assert_applied("max_pool_percent=20 shrinker_enabled=1");
}

Test(policy_bounds, and_stays_there_once_oomd_would_kill) {
    struct cgroup_sample *user = add_cgroup("user.slice", NO_CGROUP);

    user->oomd_limit = 5000;
    user->pressure.full_avg10 = 3000;
    assert_large_pool("");
    user->pressure.full_avg10 = 5000;
    for (int i = 0; i < 4; i++)
        assert_step("");
    assert_applied("max_pool_percent=20 shrinker_enabled=1");
    cr_assert_eq(plan.decisions[1].reason, REASON_OOMD);
    user->pressure.full_avg10 = 1000;
    sample.zswap.pool_bytes = 200 * MIB;
    assert_applied("shrinker_enabled=0");
    assert_step_of(until_decision(590, NULL, NO_FLOW), "");
    assert_step_of(until_decision(20, NULL, NO_FLOW), "max_pool_percent=50");
}

Test(policy_bounds, the_configured_range_holds_to_the_point) {
    set("accept_threshold_percent", "keep");
    set("pool_ceiling_percent", "19");
    assert_applied("max_pool_percent=19");
    assert_applied("");
    set("pool_ceiling_percent", "70");
    set("pool_floor_percent", "30");
    assert_applied("max_pool_percent=30");
    cr_assert_eq(plan.decisions[0].reason, REASON_BOUNDS);
    set("pool_floor_percent", "40");
    sample.swap.total_bytes = 0;
    assert_applied(""); /* zswap has nothing to do */
}

Test(policy_bounds, an_oomd_that_kills_sooner_gets_less_patience) {
    struct cgroup_sample *user = add_cgroup("user.slice", NO_CGROUP);

    sample.oomd.duration_usec = 4 * USEC_PER_SEC;
    user->oomd_limit = 5000;
    assert_large_pool("");
    user->pressure.full_avg10 = 5000;
    assert_applied("max_pool_percent=20 shrinker_enabled=1");
}

/* The pool has 45% of RAM, and then a job that cannot swap leaves 100 MiB beside it. */
static struct cgroup_sample *crowd_the_pool(void) {
    struct cgroup_sample *db = add_unit("db", 0, 460, 0), *pod = add_unit("pod", 0, 0, 0);

    set("accept_threshold_percent", "keep");
    sample.zswap.max_pool_percent = 50;
    sample.memory.anon_bytes = 500 * MIB;
    pod->swap_max_bytes = 0;
    assert_applied("");
    pod->anon_bytes = pod->memory_bytes = 460 * MIB;
    return db;
}

Test(policy_bounds, a_pool_above_its_bound_is_emptied_down_to_it) {
    crowd_the_pool();
    assert_applied("max_pool_percent=36 db=64424509");
    assert_reason(plan.decisions[0].reason, REASON_RAM_SHORT);
    cr_assert_eq(plan.decisions[1].job, JOB_SWAP, "it makes room for what it will write");
    assert_applied("shrinker_enabled=1 db=262144");
    cr_assert(plan.decisions[plan.n_decisions - 1].job == JOB_FLUSH && plan.mode == MODE_DRAIN);
    sample.zswap.pool_bytes -= 70 * MIB;
    sample.memory.free_bytes += 70 * MIB;
    assert_applied("db=262144");
    sample.zswap.pool_bytes -= 25 * MIB;
    sample.memory.free_bytes += 25 * MIB;
    assert_applied("shrinker_enabled=0");
}

/* The flush has written 64 MiB, which are still in RAM. */
static const char *fill_swap_cache(void) {
    sample.zswap.pool_bytes -= 20 * MIB;
    sample.memory.anon_bytes += 20 * MIB;
    sample.memory.swap_cached_bytes = 64 * MIB;
    sample.reclaimer.busy = 1;
    flow(NULL, FLOW(.disk_out = 64 * MIB / 4096));
    return step_and_apply();
}

Test(policy_bounds, a_flush_rests_while_what_it_has_written_is_freed) {
    crowd_the_pool();
    run_for(2, NULL, NO_FLOW);
    assert_step_of(fill_swap_cache(), "shrinker_enabled=0");
    sample.reclaimer.busy = 0;
    assert_applied("db=67108864");
    cr_assert_eq(plan.decisions[0].job, JOB_SWAP);
    sample.reclaimer.busy = 1;
    assert_applied("");
    sample.reclaimer.busy = 0;
    assert_applied("shrinker_enabled=1 db=262144");
}

Test(policy_bounds, but_not_while_a_job_that_cannot_swap_is_growing) {
    crowd_the_pool();
    run_for(2, NULL, NO_FLOW);
    cgroups[1].anon_bytes += 20 * MIB;
    sample.memory.anon_bytes += 20 * MIB;
    sample.swap.used_bytes += 64 * MIB;
    fill_swap_cache();
    cr_assert_eq(sample.zswap.shrinker_enabled, 1);
}

Test(policy_bounds, a_flush_that_gets_nowhere_leaves_it_to_the_shrinker) {
    crowd_the_pool();
    run_for(STUCK_SECONDS + 1, NULL, NO_FLOW);
    assert_applied("");
    cr_assert_eq(sample.zswap.shrinker_enabled, 1);
}

Test(policy_bounds, so_does_a_cgroup_that_a_flush_would_take_over_its_limit) {
    crowd_the_pool();
    cgroups[0].memory_hard_bytes = 900 * MIB;
    assert_applied("max_pool_percent=36 shrinker_enabled=1");
}

Test(policy_bounds, so_does_a_kernel_whose_flush_would_swap_pages_in_use) {
    crowd_the_pool();
    sample.vm.reclaim_support = RECLAIM_SIZE;
    assert_applied("max_pool_percent=36 shrinker_enabled=1");
}

Test(policy_bounds, a_cgroup_with_writeback_off_keeps_the_pool_that_it_has_on_stock) {
    struct cgroup_sample *db = add_unit("db", 0, 0, 0);

    sample.memory.anon_bytes = 200 * MIB;
    step();
    cr_assert_lt(plan.ceiling_percent, 20);
    db->writeback = db->writeback_effective = db->writeback_blocker = 0;
    step();
    cr_assert_eq(plan.ceiling_percent, 20);
}

Test(policy_bounds, the_pool_stays_open_for_one_that_would_be_killed_at_its_limit) {
    struct cgroup_sample *db = add_unit("db", 600, 180, 0);

    db->writeback = db->writeback_effective = db->writeback_blocker = 0;
    assert_applied("");
    db->memory_max_bytes = db->memory_hard_bytes = 800 * MIB;
    assert_applied("max_pool_percent=26 accept_threshold_percent=93");
    assert_reason(plan.decisions[0].reason, REASON_SHIELD_ROOM);
    assert_applied("");
}

Test(policy_bounds, a_cgroup_that_cannot_swap_is_watched_beside_a_large_pool_and_closely_at_first) {
    crowd_the_pool();
    cgroups[1].anon_bytes = cgroups[1].memory_bytes = 0;
    sample.pressure.some_usec = 0;
    run_for(2, NULL, NO_FLOW);
    cr_assert_not(policy_verdict(policy, 1).watched);

    sample.own_pool_percent = 20;
    run_for(2, NULL, NO_FLOW);
    cr_assert_eq(plan.sleep_usec, 500 * USEC_PER_MSEC);
    run_for(STIRRING_SECONDS, NULL, NO_FLOW);
    cr_assert_eq(plan.sleep_usec, 30 * USEC_PER_SEC);
    cr_assert(policy_verdict(policy, 1).watched);
}

Test(policy_bounds, memory_that_cannot_swap_is_counted_ahead_of_its_growth) {
    crowd_the_pool();
    cgroups[1].anon_bytes = cgroups[1].memory_bytes = 100 * MIB;
    run_for(20, NULL, NO_FLOW);

    uint64_t ceiling = plan.ceiling_percent;
    cgroups[1].anon_bytes = cgroups[1].memory_bytes = 300 * MIB;
    sample.memory.anon_bytes += 200 * MIB;
    step();
    cr_assert_lt(plan.ceiling_percent, ceiling - 10);
    run_for(20, NULL, NO_FLOW);
    cr_assert_geq(plan.ceiling_percent, ceiling - 1);
}
