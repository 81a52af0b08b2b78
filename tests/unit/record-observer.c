/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From the policy's measurements to tallies, and from those to the estimates. */

#include "record/observer.h"
#include "record/outlook.h"

#include "policy-rig.h"

static struct observer observer;
static struct cgroup_sample *db, *job;
static struct tally tally;
static bool by_hand; /* pages come back with no fault */

static void pass(int seconds, struct cgroup_sample *unit, struct flow each_second) {
    for (int i = 0; i < seconds; i++) {
        sample.counters.major_faults =
            or_zero(sample.counters.major_faults) + (by_hand ? 0 : each_second.pool_in + each_second.disk_in);
        run_for(1, unit, each_second);
        observer_step(&observer, policy, &plan, &sample, false);
    }
    observer_peek(&observer, &tally);
}

static void begin(void) {
    set_up();
    observer_init(&observer);
    sample.memory.free_bytes = 500 * MIB;
    sample.memory.file_bytes = sample.memory.inactive_file_bytes = 100 * MIB;
    sample.memory.mapped_file_bytes = 0;
    sample.vm.mglru = true;
    db = add_unit("db.service", 300, 0, 0);
    job = add_unit("job.service", 0, 0, 0);
    db->writeback = 1;
    pass(20, NULL, NO_FLOW);
}

TestSuite(record_observer, .init = begin, .fini = tear_down, .timeout = 30);

static struct outlook outlook(void) {
    return outlook_of(&tally.totals, &tally, &sample);
}

/* The job grows by 700 MiB, and 200 MiB of the database goes to disk. */
static void night(void) {
    sample.memory.free_bytes = 20 * MIB;
    sample.memory.file_bytes = sample.memory.inactive_file_bytes = 0;
    for (int i = 0; i < 10; i++) {
        job->anon_bytes += 70 * MIB;
        db->anon_bytes -= 20 * MIB;
        sample.swap.used_bytes = db->swap_bytes += 20 * MIB;
        sample.counters.kswapd_pages += 5120;
        pass(1, NULL, FLOW(.disk_out = 5120));
    }
}

Test(record_observer, an_idle_machine_has_nothing_to_write) {
    for (int i = 0; i < 100; i++) {
        pass(60, db, FLOW(.file_in = 1));
        cr_assert_not(observer_is_due(&observer));
    }
    cr_assert(outlook().lost_seconds == 0 && outlook().short_bytes == 0);
}

Test(record_observer, a_change_in_the_use_of_ram_is_written_after_five_minutes) {
    sample.memory.free_bytes = 400 * MIB;
    pass(270, NULL, NO_FLOW);
    cr_assert_not(observer_is_due(&observer));
    pass(20, NULL, NO_FLOW);
    cr_assert(observer_is_due(&observer));
}

Test(record_observer, a_shortage_names_who_grew_and_who_waited) {
    night();
    pass(10, db, FLOW(.disk_in = 2000));
    cr_assert_str_eq(tally.causes[0].path, "job.service");
    cr_assert(tally.causes[0].amount == 700.0 * MIB && tally.causes[1].amount == 0);
    cr_assert_str_eq(tally.waiters[0].path, "db.service");
    assert_near(tally.waiters[0].amount, 4, 0.01);
    assert_near(outlook().lost_seconds, 4, 0.01);
    assert_near(tally.short_end - tally.short_start, 20, 0.01);
    cr_assert_eq(tally.totals.figures[FIGURE_WRITTEN], 200.0 * MIB);
    cr_assert_str_eq(outlook().slowest.path, "db.service");
    cr_assert_geq(outlook().losing_share, THRASHING_SHARE);

    pass(59, NULL, NO_FLOW);
    cr_assert(!observer_is_due(&observer) && outlook().losing_share == 0);
    pass(1, NULL, NO_FLOW);
    cr_assert(observer_is_due(&observer) && observer_shortage_is_over(&observer));
}

Test(record_observer, one_that_grew_just_before_is_not_the_cause) {
    db->anon_bytes += 800 * MIB;
    night();
    cr_assert(streq(tally.causes[0].path, "job.service") && tally.causes[1].amount == 0);
}

Test(record_observer, nor_one_whose_growth_is_only_now_read) {
    db->cpu_read_usec = sample.time_usec;
    pass(60, NULL, NO_FLOW);
    night();
    db->anon_bytes += 800 * MIB;
    pass(1, NULL, NO_FLOW);
    cr_assert(streq(tally.causes[0].path, "job.service") && tally.causes[1].amount == 0);
}

Test(record_observer, nor_one_that_reads_a_few_files_back) {
    night();
    db->file_bytes = 60 * MIB;
    pass(1, db, FLOW(.file_in = 15360));
    cr_assert(streq(tally.causes[0].path, "job.service") && tally.causes[1].amount == 0);

    db->anon_bytes += 100 * MIB;
    pass(1, db, NO_FLOW);
    cr_assert(streq(tally.causes[1].path, "db.service") && tally.causes[1].amount == 160.0 * MIB);
}

Test(record_observer, nobody_waits_for_pages_that_are_restored_by_hand) {
    by_hand = true;
    pass(20, db, FLOW(.disk_in = 2000, .pool_in = 20000));
    cr_assert_not(tally_has_shortage(&tally));
}

Test(record_observer, a_wait_shows_even_if_the_kernel_counts_no_refault) {
    night();
    db->disk_in_pages = UNKNOWN;
    for (int i = 0; i < 11; i++) {
        db->cpu_read_usec = sample.time_usec + USEC_PER_SEC;
        db->swap_cached_bytes = (uint64_t)i * 2000 * 4096;
        pass(1, NULL, FLOW(.disk_in = 2000));
    }
    assert_near(tally.waiters[0].amount, 4, 0.01);
}

Test(record_observer, restored_pages_save_time_once_they_are_used) {
    night();
    sample.memory.free_bytes = 700 * MIB;
    for (int i = 0; i < 20 && plan.mode != MODE_RESTORE; i++)
        pass(1, NULL, NO_FLOW);
    db->claimed_bytes = 100 * MIB;
    db->swap_cached_bytes = 200 * MIB;
    pass(5, NULL, NO_FLOW);
    cr_assert_eq(tally.totals.figures[FIGURE_AVOIDED], 0);
    db->claimed_bytes += UINT64_C(5000) * 4096;
    pass(5, NULL, NO_FLOW);
    assert_near(tally.totals.figures[FIGURE_AVOIDED], 1, 0.01);
    cr_assert(tally.deeds >> DEED_RESTORED & 1);
}

Test(record_observer, the_daemons_own_reclaims_are_no_waiting) {
    db->path = "system.slice/zswapd.service";
    db->pressure.some_usec = job->pressure.some_usec = 0;
    for (int i = 0; i < 11; i++) {
        pass(1, NULL, NO_FLOW);
        job->pressure.some_usec = db->pressure.some_usec += USEC_PER_SEC / 2;
    }
    assert_near(outlook().lost_seconds, 5, 0.01);
}

Test(record_observer, a_slight_one_is_forgotten) {
    pass(2, db, FLOW(.disk_in = 500, .disk_out = 500));
    cr_assert_not(tally_has_shortage(&tally));
    pass(100, NULL, NO_FLOW);
    cr_assert_not(observer_is_due(&observer));
    night();
    assert_near(tally.short_end - tally.short_start, 10, 0.01);
}

Test(record_observer, but_not_a_kill) {
    sample.counters.oom_kills = 0;
    pass(1, NULL, NO_FLOW);
    sample.counters.oom_kills = 1;
    pass(1, NULL, NO_FLOW);
    cr_assert(tally_has_shortage(&tally) && tally.totals.figures[FIGURE_KILLS] == 1);
}

Test(record_observer, a_long_one_comes_in_parts_with_one_start) {
    pass(300, db, FLOW(.disk_in = 1000));
    cr_assert(observer_is_due(&observer) && !observer_shortage_is_over(&observer));

    struct tally first;
    observer_take(&observer, false, &first);
    pass(10, db, FLOW(.disk_in = 1000));
    cr_assert(tally.short_start == first.short_start && tally.totals.start == first.totals.end);
    observer_take(&observer, true, &tally);
    assert_near(observer.shortage.totals.figures[FIGURE_LOST], 62, 0.1);
}

Test(record_observer, the_ram_that_was_lacking_is_what_was_pushed_out) {
    night();
    cr_assert_eq(outlook().short_bytes, 0, "nobody has waited yet");
    pass(10, db, FLOW(.disk_in = 2000));
    cr_assert(outlook().short_bytes >= 200 * MIB && outlook().short_bytes < 400 * MIB);
    cr_assert_eq(outlook().spare_bytes, 0);
    sample.memory.total_bytes = 2 * GIB;
    cr_assert_eq(outlook().short_bytes, 0, "RAM has been added");
}

Test(record_observer, pages_that_lay_in_swap_all_along_are_no_need) {
    db->swap_bytes = 3 * GIB;
    night();
    pass(10, db, FLOW(.disk_in = 2000));
    cr_assert_lt(outlook().short_bytes, 400 * MIB);
}

Test(record_observer, waiting_at_a_limit_asks_for_no_ram) {
    db->memory_max_bytes = db->memory_bytes;
    pass(100, db, FLOW(.disk_in = 2000, .disk_out = 2000));
    cr_assert(outlook().limited_seconds > 0.9 * outlook().lost_seconds);
    cr_assert(outlook().short_bytes == 0 && tally.waiters[0].limited && outlook().slowest.amount == 0);
}

Test(record_observer, waiting_for_files_alone_gives_no_estimate) {
    sample.counters.kswapd_pages += 1000;
    pass(100, db, FLOW(.file_in = 2000));
    cr_assert(outlook().short_bytes == UNKNOWN && isnan(outlook().saved_seconds));
}

Test(record_observer, page_cache_is_spare_once_it_has_been_dropped_and_stayed_away) {
    cr_assert_eq(outlook().spare_bytes, UNKNOWN);
    pass(60, NULL, NO_FLOW);
    cr_assert_eq(outlook().spare_bytes, 384 * MIB);
    sample.memory.free_bytes = 20 * MIB;
    sample.memory.inactive_file_bytes = 580 * MIB;
    pass(1, NULL, NO_FLOW);
    cr_assert_eq(outlook().spare_bytes, 0);
    sample.counters.kswapd_pages += GIB / 4096;
    pass(1, NULL, NO_FLOW);
    cr_assert_eq(outlook().spare_bytes, 480 * MIB);
}

Test(record_observer, the_pool_saves_time_only_where_pages_come_back) {
    pass(100, job, FLOW(.pool_out = 5000));
    cr_assert_lt(outlook().saved_seconds, -1);
    pass(10, job, FLOW(.pool_in = 5000, .pool_out = 5000));
    cr_assert(isnan(outlook().saved_seconds), "the disk has no price yet");
    sample.swap_disks = (struct disk_sample){0};
    pass(1, NULL, NO_FLOW);
    sample.swap_disks =
        (struct disk_sample){2000, UINT64_C(2000) * 4096, USEC_PER_SEC, .busy_usec = USEC_PER_SEC};
    pass(1, db, FLOW(.disk_in = 2000));
    pass(100, job, FLOW(.pool_in = 5000, .pool_out = 5000));
    cr_assert_gt(outlook().saved_seconds, 10);
}
