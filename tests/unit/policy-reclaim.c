/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The mode that evicts an idle cgroup, and the bounds on its reclaim. */

#include "policy-rig.h"

TestSuite(policy_reclaim, .init = set_up, .fini = tear_down, .timeout = 10);

/* A loss of a fifth of the time. */
#define READING FLOW(.file_in = 1000)

static struct cgroup_sample *idle, *reader;

/* An idle cgroup with 400 MiB in RAM and 100 in the pool, and a reader that has yet to start. */
static void begin(void) {
    idle = add_unit("idle.service", 400, 100, 0);
    reader = add_unit("reader.service", 0, 0, 0);
    sample.vm = (struct vm_sample){1, RECLAIM_SWAPPINESS};
    sample.memory.free_bytes = 20 * MIB;
    assert_step_of(until_decision(12, NULL, NO_FLOW), "");
}

/* The MiB that are asked of the idle cgroup in so many seconds of a flow. */
static double evicted_mib(int seconds, struct flow f) {
    double mib = 0;

    for (int i = 0; i < seconds; i++) {
        until_decision(1, reader, f);
        for (const struct decision *d = plan.decisions; d < plan.decisions + plan.n_decisions; d++)
            if (d->knob == KNOB_RECLAIM) {
                cr_assert(d->cgroup == 0 && d->reason == REASON_IDLE_MEMORY);
                cr_assert_eq(d->job, idle->swap_cached_bytes == 390 * MIB ? JOB_FLUSH : JOB_SWAP);
                mib += (double)knob_parse_bytes(d->to) / MIB;
            }
    }
    return mib;
}

static void assert_spared(void) {
    cr_assert_eq(evicted_mib(30, READING), 0);
    cr_assert_neq(plan.mode, MODE_EVICT);
}

Test(policy_reclaim, an_idle_cgroup_gives_twice_the_pages_that_others_waited_for) {
    begin();
    cr_assert_eq(evicted_mib(2, READING), 0, "not for a burst");
    evicted_mib(20, READING);
    cr_assert_eq(plan.mode, MODE_EVICT);
    assert_near(evicted_mib(10, READING), 78, 1);
    cr_assert(policy_verdict(policy, 0).watched);
}

Test(policy_reclaim, its_pages_pass_a_full_pool_by_until_the_loss_is_over) {
    begin();
    evicted_mib(10, READING);
    cr_assert_eq(idle->caps[CAP_ZSWAP_MAX].bytes, UNKNOWN);
    sample.zswap.pool_bytes = 200 * MIB;
    evicted_mib(2, READING);
    sample.zswap.pool_bytes = 100 * MIB;
    evicted_mib(2, READING);
    cr_assert_eq(idle->caps[CAP_ZSWAP_MAX].bytes, 0);
    cr_assert_eq(reader->caps[CAP_ZSWAP_MAX].bytes, UNKNOWN);
    cr_assert_eq(sample.zswap.shrinker_enabled, 0);
    run_for(4, NULL, NO_FLOW);
    cr_assert_eq(plan.mode, MODE_EVICT, "a pause is not the end");
    run_for(6, NULL, NO_FLOW);
    cr_assert_eq(idle->caps[CAP_ZSWAP_MAX].bytes, UNKNOWN);
}

Test(policy_reclaim, the_shrinker_takes_over_when_it_has_nothing_left_in_ram) {
    begin();
    idle->swap_cached_bytes = 390 * MIB;
    sample.memory.free_bytes = 100 * MIB;
    cr_assert_eq(evicted_mib(7, READING), 0, "not for a loss that is not felt yet");
    cr_assert_gt(evicted_mib(5, READING), 0);
    cr_assert_eq(sample.zswap.shrinker_enabled, 1);
    evicted_mib(1, FLOW(.file_in = 1000, .disk_out = 10000));
    cr_assert_eq(sample.zswap.shrinker_enabled, 1);

    evicted_mib(1, FLOW(.file_in = 1000, .disk_out = 30000));
    cr_assert_eq(sample.zswap.shrinker_enabled, 0, "it rests until that is paid for");
    cr_assert_eq(evicted_mib(12, READING), 0);
    cr_assert_gt(evicted_mib(8, READING), 0);
    run_for(15, NULL, NO_FLOW);
    cr_assert_eq(sample.zswap.shrinker_enabled, 0);
}

Test(policy_reclaim, but_not_for_a_pool_that_is_next_to_empty) {
    begin();
    idle->swap_cached_bytes = 390 * MIB;
    idle->pool_bytes = MIB;
    run_for(12, reader, READING);
    until_decision(1, reader, READING);
    cr_assert(plan.n_decisions == 1 && plan.decisions[0].job == JOB_SWAP);
    cr_assert_eq(sample.zswap.shrinker_enabled, 0);
}

static void start_the_shrinker(void) {
    begin();
    idle->swap_cached_bytes = 390 * MIB;
    sample.memory.free_bytes = 100 * MIB;
    until_decision(12, reader, READING);
    cr_assert_eq(sample.zswap.shrinker_enabled, 1);
    assert_reason(plan.decisions[0].reason, REASON_IDLE_MEMORY);
}

Test(policy_reclaim, it_goes_on_while_any_loss_is_unanswered) {
    start_the_shrinker();
    evicted_mib(1, FLOW(.file_in = 1000, .disk_out = 8000));
    cr_assert_eq(sample.zswap.shrinker_enabled, 1);
}

Test(policy_reclaim, it_goes_off_when_the_next_sample_finds_all_quiet) {
    start_the_shrinker();
    sample.time_usec += 60 * USEC_PER_SEC;
    assert_applied("shrinker_enabled=0");
    cr_assert_eq(plan.mode, MODE_QUIET);
}

Test(policy_reclaim, it_stays_off_while_there_are_pages_in_ram_to_take) {
    begin();
    for (int i = 0; i < 10; i++) {
        evicted_mib(1, FLOW(.file_in = 8000));
        cr_assert_eq(sample.zswap.shrinker_enabled, 0);
    }
    cr_assert_eq(plan.mode, MODE_EVICT);
}

Test(policy_reclaim, pages_on_their_way_to_swap_are_no_growth) {
    begin();
    evicted_mib(10, READING);
    idle->swap_bytes += 20 * MIB;
    evicted_mib(2, READING);
    cr_assert_eq(plan.mode, MODE_EVICT);
}

Test(policy_reclaim, nothing_is_evicted_while_a_limit_needs_the_shrinker) {
    begin();

    struct cgroup_sample *job = add_unit("job.service", 10, 90, 0);
    job->memory_max_bytes = 100 * MIB;
    job->scanned_pages = 0;
    for (int i = 0; i < 9; i++) {
        job->scanned_pages += 1000;
        cr_assert_eq(evicted_mib(1, READING), 0);
    }
}

Test(policy_reclaim, a_slow_disk_gets_whole_batches) {
    begin();
    for (int i = 0; i < 40; i++) {
        sample.swap_disks = (struct disk_sample){.reads = sample.counters.disk_in_pages,
                                                 .read_bytes = sample.counters.disk_in_pages * 4096,
                                                 .read_usec = sample.counters.disk_in_pages * 10000,
                                                 .busy_usec = sample.counters.disk_in_pages * 10000};
        double mib = evicted_mib(1, FLOW(.disk_in = 10));
        cr_assert(mib == 0 || mib >= 0.25);
    }
    cr_assert_gt(evicted_mib(10, FLOW(.disk_in = 10)), 0);
}

Test(policy_reclaim, it_gives_none_while_the_last_are_still_free) {
    begin();
    evicted_mib(10, READING);
    sample.memory.free_bytes += 50 * MIB;
    cr_assert_eq(evicted_mib(5, READING), 0);
}

Test(policy_reclaim, nor_where_ram_is_to_spare) {
    begin();
    sample.memory.free_bytes = 160 * MIB;
    assert_spared();
}

Test(policy_reclaim, nor_while_the_kernel_is_making_room) {
    begin();
    cr_assert_eq(evicted_mib(30, FLOW(.file_in = 1000, .pool_out = 1100, .disk_out = 1100)), 0);
    evicted_mib(10, READING);
    evicted_mib(30, FLOW(.file_in = 1000, .disk_out = 5000));
    cr_assert_eq(plan.mode, MODE_EVICT, "its own writes are not the kernel's");
}

Test(policy_reclaim, nor_for_a_slight_loss) {
    begin();
    cr_assert_eq(evicted_mib(60, FLOW(.pool_in = 100, .file_in = 200)), 0);
}

Test(policy_reclaim, nor_for_files_on_the_network) {
    files_are_remote = true;
    begin();
    assert_spared();
}

Test(policy_reclaim, nor_for_a_reader_at_its_own_limit) {
    begin();
    reader->memory_bytes = reader->memory_max_bytes = reader->file_bytes = 32 * MIB;
    assert_spared();
    reader->memory_max_bytes = 64 * MIB;
    cr_assert_gt(evicted_mib(10, READING), 0, "below its limit, RAM does help it");
}

Test(policy_reclaim, a_cgroup_that_uses_its_swap_is_not_idle) {
    begin();
    for (int i = 0; i < 30; i++) {
        flow(idle, FLOW(.pool_in = 60));
        cr_assert_eq(evicted_mib(1, READING), 0);
    }
}

Test(policy_reclaim, nor_is_one_that_did_when_it_was_last_read) {
    begin();
    sample.zswap.pool_bytes = 300 * MIB;
    run_for(1, idle, FLOW(.pool_in = 60));
    unread = idle;
    assert_spared();
}

Test(policy_reclaim, nor_is_one_that_grows) {
    begin();
    for (int i = 0; i < 30; i++) {
        idle->anon_bytes += 2 * MIB;
        cr_assert_eq(evicted_mib(1, READING), 0);
    }
}

Test(policy_reclaim, but_one_with_a_timer_is) {
    begin();
    for (int i = 0; i < 10; i++) {
        flow(idle, FLOW(.pool_in = 10));
        evicted_mib(1, READING);
    }
    cr_assert_eq(plan.mode, MODE_EVICT);
}

Test(policy_reclaim, one_that_was_wrongly_taken_for_idle_is_spared_for_long) {
    begin();
    evicted_mib(10, READING);
    run_for(2, idle, FLOW(.disk_in = 500));
    cr_assert_eq(evicted_mib(18, READING), 0, "100 times the 0.2 s that it waited");
    cr_assert_gt(evicted_mib(5, READING), 0);
}

Test(policy_reclaim, unless_the_pool_is_larger_than_stock_has_it) {
    begin();
    run_for(2, idle, FLOW(.disk_in = 500));
    sample.zswap.pool_bytes = 300 * MIB;
    cr_assert_gt(evicted_mib(15, READING), 0);
}

Test(policy_reclaim, a_small_cgroup_is_not_worth_it) {
    begin();
    idle->anon_bytes = idle->pool_bytes = 5 * MIB;
    assert_spared();
}

Test(policy_reclaim, a_parent_is_left_to_its_children) {
    begin();
    add_cgroup("idle.service/child", 0);
    assert_spared();
}

Test(policy_reclaim, one_that_is_to_be_kept_is_spared) {
    add_rule("idle.service", "keep");
    begin();
    assert_spared();
    add_rule("idle.service", "always");
    cr_assert_gt(evicted_mib(10, READING), 0);
}

Test(policy_reclaim, and_one_whose_writeback_someone_else_has_set) {
    begin();
    idle->held = true;
    assert_spared();
    idle->held = false;
    idle->writeback_effective = 0;
    assert_spared();
}

Test(policy_reclaim, and_all_where_the_shrinker_is_not_zswapds) {
    set("shrinker_enabled", "no");
    begin();
    assert_spared();
}

Test(policy_reclaim, with_no_shrinker_the_limit_decides_that) {
    sample.zswap.shrinker_enabled = UNKNOWN;
    set("max_pool_percent", "keep");
    begin();
    assert_spared();
    set("max_pool_percent", "auto");
    cr_assert_gt(evicted_mib(10, READING), 0);
    idle->anon_bytes = 0;
    assert_spared(); /* nothing reaches its pool */
}

Test(policy_reclaim, a_reader_gives_its_own_idle_pages_where_its_files_can_be_spared) {
    begin();
    reader = idle;
    cr_assert_gt(evicted_mib(10, READING), 0);
    sample.zswap.shrinker_enabled = UNKNOWN;
    assert_spared();
    sample.zswap.shrinker_enabled = 0;
    idle->anon_bytes = 0;
    assert_spared();
}

Test(policy_reclaim, it_keeps_to_the_write_budget_of_a_day) {
    set("write_budget", "20M");
    begin();
    evicted_mib(10, READING);
    evicted_mib(1, FLOW(.file_in = 1000, .disk_out = 19 * 256));
    assert_near(evicted_mib(1, READING), 1, 0.01);
    evicted_mib(1, FLOW(.file_in = 1000, .disk_out = 256));
    assert_spared();
    sample.time_usec += 23 * USEC_PER_HOUR;
    assert_spared();
    sample.time_usec += 2 * USEC_PER_HOUR;
    cr_assert_gt(evicted_mib(10, READING), 0);
}

Test(policy_reclaim, what_the_kernel_writes_by_itself_is_not_on_the_budget) {
    set("write_budget", "20M");
    begin();
    run_for(2, NULL, FLOW(.disk_out = 10000));
    cr_assert_gt(evicted_mib(10, READING), 0);
}

Test(policy_reclaim, it_stops_short_of_a_guarantee) {
    begin();
    evicted_mib(10, READING);
    idle->memory_low_bytes = idle->memory_bytes - 6 * MIB;
    cr_assert_eq(evicted_mib(1, READING), 2);
    idle->memory_min_bytes = GUARANTEE_ALL;
    assert_spared();
}

Test(policy_reclaim, it_takes_nothing_at_a_swappiness_of_0) {
    begin();
    sample.zswap.swappiness = 0;
    assert_spared();
}

Test(policy_reclaim, nor_with_no_swap_left_to_use) {
    begin();
    idle->swap_max_bytes = idle->swap_bytes + 8 * MIB;
    assert_spared();
}

Test(policy_reclaim, nor_where_oomd_would_blame_that_cgroup) {
    begin();
    idle->oomd_limit = 5000;
    idle->pressure.full_avg10 = 2500;
    assert_spared();
}

static bool reclaims_beside_files(uint64_t support, uint64_t mglru) {
    begin();
    sample.vm = (struct vm_sample){mglru, support};
    idle->file_bytes = 100 * MIB;
    return evicted_mib(10, READING) > 0;
}

Test(policy_reclaim, an_owner_with_files_is_spared_by_a_kernel_with_no_swappiness) {
    cr_assert_not(reclaims_beside_files(RECLAIM_SIZE, 1));
}

Test(policy_reclaim, and_by_one_without_mglru) {
    cr_assert_not(reclaims_beside_files(RECLAIM_SWAPPINESS, 0));
}

Test(policy_reclaim, but_not_by_one_with_it) {
    cr_assert(reclaims_beside_files(RECLAIM_SWAPPINESS, 1));
}

Test(policy_reclaim, nor_by_one_that_can_take_anonymous_pages_alone) {
    cr_assert(reclaims_beside_files(RECLAIM_ANON_ONLY, 0));
}

/* The MiB that are evicted in so many seconds, in each of which the idle cgroup runs for so long. */
static double evicted_at_work(int seconds, uint64_t cpu_msec) {
    double mib = 0;

    for (int i = 0; i < seconds; i++) {
        idle->cpu_usec = or_zero(idle->cpu_usec) + cpu_msec * USEC_PER_MSEC;
        idle->cpu_read_usec = sample.time_usec + USEC_PER_SEC;
        mib += evicted_mib(1, READING);
    }
    return mib;
}

Test(policy_reclaim, a_cgroup_that_works_without_swapping_is_not_idle) {
    begin();
    assert_near(evicted_at_work(120, 20), 0, 0);
    assert_near(evicted_at_work(59, 1), 0, 0);
    cr_assert_gt(evicted_at_work(5, 1), 0);
}

Test(policy_reclaim, nor_is_one_that_pauses_between_requests) {
    begin();
    evicted_at_work(1, 0);
    for (int pause = 25; pause < 200; pause += pause / 2)
        assert_near(evicted_at_work(1, 50) + evicted_at_work(pause, 0), 0, 0);
}

Test(policy_reclaim, even_if_it_was_not_read_between_them) {
    begin();
    evicted_at_work(1, 0);
    run_for(240, NULL, NO_FLOW);
    idle->anon_bytes += 50 * MIB;
    assert_near(evicted_at_work(1, 500) + evicted_at_work(25, 0), 0, 0);
    cr_assert_gt(evicted_at_work(40, 0), 0, "the time between two readings is no pause");
}

Test(policy_reclaim, an_old_reading_of_its_cpu_time_proves_nothing) {
    begin();
    idle->cpu_usec = idle->cpu_read_usec = 0;
    assert_spared();
    cr_assert(policy_verdict(policy, 0).watched);
}
