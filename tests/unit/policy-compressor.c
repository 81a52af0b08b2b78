/* SPDX-License-Identifier: GPL-2.0-or-later */
/* compressor = auto, on a kernel that has three. A load cycles 10,000 pages a second through the pool. */

#include "policy-rig.h"

#define PAGES UINT64_C(10000)

static struct kind {
    const char *name;
    uint64_t page_bytes, page_usec;
} kinds[] = {{"lzo", 1000, 30}, {"lz4", 1100, 20}, {"zstd", 700, 50}};

static struct cgroup_sample *app;
static unsigned writes, trial_seconds;

/* The write of this number fails, and the knob then rests for a minute, as it does in the daemon. */
static unsigned failing_write, resting_seconds;

static const struct kind *find_kind(const char *name) {
    for (size_t i = 0; i < ELEMENTSOF(kinds); i++)
        if (streq(kinds[i].name, name))
            return &kinds[i];
    return NULL;
}

static void boot(const char *name, uint64_t anon_mib, uint64_t pool_mib, uint64_t disk_mib) {
    snprintf(sample.zswap.compressor, sizeof(sample.zswap.compressor), "%s", name);
    set("compressor", "auto");
    set("shrinker_enabled", "no");
    set("max_pool_percent", "60");
    sample.kernel_cpu_usec = 0;
    sample.swap_disks = (struct disk_sample){0};
    sample.memory.anon_bytes = anon_mib * MIB;
    app = add_unit("app", anon_mib, pool_mib, disk_mib);
    sample.swap.used_bytes -= app->stored_bytes;
    app->stored_bytes = sample.zswap.stored_bytes = app->pool_bytes / find_kind(name)->page_bytes * 4096;
    app->swap_bytes = sample.swap.used_bytes += app->stored_bytes;
}

static void write_compressor(const char name[KNOB_VALUE_SIZE]) {
    if (++writes == failing_write) {
        resting_seconds = 60;
    } else if (find_kind(name)) {
        memcpy(sample.zswap.compressor, name, KNOB_VALUE_SIZE);
        sample.changed_knobs = 1 << KNOB_COMPRESSOR;
    }
}

static void run(int seconds, uint64_t pool_pages, uint64_t disk_pages) {
    for (int i = 0; i < seconds; i++) {
        const struct kind *kind = find_kind(sample.zswap.compressor);

        flow(app, FLOW(.pool_in = pool_pages, .pool_out = pool_pages, .disk_in = disk_pages));
        app->pool_bytes +=
            pool_pages * kind->page_bytes - pool_pages * 4096 * app->pool_bytes / app->stored_bytes;
        sample.kernel_cpu_usec += pool_pages * kind->page_usec;
        if (resting_seconds > 0)
            sample.held_knobs = (uint64_t)(--resting_seconds > 0) << KNOB_COMPRESSOR;
        step_and_apply();
        trial_seconds += plan.compressors.reason == REASON_TRIAL;
        for (const struct decision *d = plan.decisions; d < plan.decisions + plan.n_decisions; d++)
            if (d->knob == KNOB_COMPRESSOR)
                write_compressor(d->to);
    }
}

TestSuite(policy_compressor, .init = set_up, .fini = tear_down, .timeout = 30);

Test(policy_compressor, data_that_fits_gets_the_fast_one) {
    boot("zstd", 800, 100, 0);
    run(30, PAGES, 0);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
    assert_reason(plan.compressors.reason, REASON_FASTER);
    assert_near(plan.compressors.candidates[0].ratio, 4096.0 / 1100, 0.2);
}

Test(policy_compressor, of_two_that_store_alike_the_one_that_loads_faster_wins) {
    kinds[1] = (struct kind){"lz4", kinds[0].page_bytes, kinds[0].page_usec};
    boot("lzo", 800, 100, 0);
    run(60, 2 * PAGES, 0);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
}

Test(policy_compressor, a_small_gain_waits_long_after_a_switch) {
    kinds[0] = (struct kind){"lzo", kinds[1].page_bytes, kinds[1].page_usec};
    boot("lzo", 800, 100, 0);
    run(60, 3 * PAGES, 0);
    memcpy(sample.zswap.compressor, "lzo", 4);
    run(500, 3 * PAGES, 0);
    cr_assert_str_eq(sample.zswap.compressor, "lzo");
    run(100, 3 * PAGES, 0);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
}

Test(policy_compressor, data_that_overflows_gets_the_tight_one) {
    boot("lzo", 300, 560, 600);
    run(60, PAGES, PAGES / 4);
    cr_assert_str_eq(sample.zswap.compressor, "zstd");
    assert_reason(plan.compressors.reason, REASON_TIGHTER);
}

Test(policy_compressor, idle_pages_on_disk_are_no_reason_to_pack_tighter) {
    boot("lz4", 300, 560, 600);
    run(1800, PAGES, 0);
    assert_reason(plan.compressors.reason, REASON_BEST);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
}

Test(policy_compressor, trials_are_rare_and_a_missing_one_is_tried_once) {
    boot("lz4", 800, 100, 0);
    run(3600, PAGES, 0);
    cr_assert_lt(trial_seconds, 36);
    cr_assert(plan.compressors.candidates[3].missing, "%s", candidate_name(3));
    cr_assert_leq(writes, 8);
}

Test(policy_compressor, one_whose_write_has_failed_is_tried_again) {
    failing_write = 1;
    boot("zstd", 800, 100, 0);
    run(120, PAGES, 0);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
}

Test(policy_compressor, so_is_one_that_was_missing_long_ago) {
    boot("zstd", 800, 100, 0);
    kinds[1].name = "absent";
    run(60, PAGES, 0);
    cr_assert(plan.compressors.candidates[0].missing);
    kinds[1].name = "lz4";
    sample.time_usec += USEC_PER_DAY;
    run(60, PAGES, 0);
    cr_assert_not(plan.compressors.candidates[0].missing);
}

Test(policy_compressor, a_trial_ends_even_if_the_write_that_should_end_it_fails) {
    kinds[1].page_usec = 100;
    failing_write = 2;
    boot("zstd", 800, 100, 0);
    run(30, PAGES, 0);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
    for (int i = 0; i < 60 && writes == 2; i++)
        run(1, PAGES, 0);
    assert_reason(plan.decisions[0].reason, REASON_TRIED);
    cr_assert_str_eq(sample.zswap.compressor, "zstd");
}

Test(policy_compressor, the_ratio_follows_the_data) {
    boot("lz4", 800, 100, 0);
    run(30, PAGES, 0);
    assert_near(plan.compressors.candidates[0].ratio, 4096.0 / 1100, 0.1);
    kinds[1].page_bytes = 2750;
    run(90, PAGES, 0);
    assert_near(plan.compressors.candidates[0].ratio, 4096.0 / 2750, 0.1);
}

Test(policy_compressor, none_that_may_need_modprobe_is_tried_while_the_disk_is_busy) {
    boot("zstd", 300, 560, 600);
    run(3600, PAGES, PAGES / 4);
    for (size_t i = 2; i < CANDIDATE_COUNT; i++)
        cr_assert(!plan.compressors.candidates[i].missing, "%s", candidate_name(i));
}

#define STAYS(name, change, pages, why)              \
    Test(policy_compressor, name) {                  \
        boot("zstd", 800, 100, 0);                   \
        change;                                      \
        run(120, pages, 0);                          \
        cr_assert_eq(writes, 0);                     \
        assert_reason(plan.compressors.reason, why); \
    }

STAYS(on_a_quiet_machine, (void)0, 0, REASON_UNTRIED)
STAYS(by_default, set("compressor", ""), PAGES, REASON_CONFIGURED)
STAYS(when_it_is_configured, set("compressor", "zstd"), PAGES, REASON_CONFIGURED)
STAYS(when_the_command_line_names_it, sample.boot_compressor = 1, PAGES, REASON_COMMAND_LINE)
STAYS(when_someone_else_set_it, sample.held_knobs = 1 << KNOB_COMPRESSOR, PAGES, REASON_CONFIGURED)

Test(policy_compressor, not_while_the_guard_counts_refusals) {
    boot("zstd", 800, 100, 0);
    add_rule("app", "protect");
    app->writeback = 1;
    app->rejected_pages = 0;
    for (int i = 0; i < 60; i++) {
        app->rejected_pages += 10;
        run(1, PAGES, 0);
    }
    cr_assert_eq(app->writeback, 0);
    cr_assert_eq(writes, 0);
    assert_reason(plan.compressors.reason, REASON_GUARD);
}

/* Pages only go out. The disk that holds swap reads a file now and then. */
static void fill(uint64_t seconds, uint64_t read_usec) {
    for (uint64_t i = 1; i <= seconds; i++) {
        const struct kind *kind = find_kind(sample.zswap.compressor);

        app->stored_bytes += PAGES / 4 * 4096;
        app->pool_bytes += PAGES / 4 * kind->page_bytes;
        app->zswap_out_pages += PAGES / 4;
        grow_pool(PAGES / 4 * kind->page_bytes, PAGES / 4 * 4096);
        sample.kernel_cpu_usec += PAGES / 4 * kind->page_usec;
        sample.swap_disks.reads += read_usec > 0;
        sample.swap_disks.read_usec += read_usec;
        run(1, 0, 0);
    }
}

Test(policy_compressor, a_filling_pool_packs_tighter_before_it_spills_to_a_slow_disk) {
    boot("lz4", 500, 300, 0);
    fill(20, 8000);
    cr_assert_str_eq(sample.zswap.compressor, "zstd");
}

Test(policy_compressor, but_not_to_a_fast_one) {
    boot("lz4", 500, 300, 0);
    fill(20, 50);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
}

Test(policy_compressor, a_disk_that_was_never_read_is_taken_for_slow) {
    boot("lz4", 500, 300, 0);
    fill(20, 0);
    cr_assert_str_eq(sample.zswap.compressor, "zstd");
}

Test(policy_compressor, a_pool_with_room_fills_with_the_fast_one) {
    boot("zstd", 800, 5, 0);
    fill(30, 8000);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
}

Test(policy_compressor, a_spill_does_not_wait_for_the_last_switch_to_be_a_minute_old) {
    boot("zstd", 700, 200, 0);
    run(15, PAGES, 0);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
    fill(40, 8000);
    cr_assert_str_eq(sample.zswap.compressor, "zstd");
}

Test(policy_compressor, nor_for_a_switch_to_one_that_is_a_little_tighter) {
    boot("lz4", 700, 150, 0);
    kinds[0].page_usec = kinds[1].page_usec;
    run(1800, PAGES, 0);
    cr_assert_gt(plan.compressors.candidates[4].ratio, 0, "%s", candidate_name(4));
    for (int i = 0; i < 200 && !streq(sample.zswap.compressor, "lzo"); i++)
        fill(1, 8000);
    cr_assert_str_eq(sample.zswap.compressor, "lzo");
    fill(40, 8000);
    cr_assert_str_eq(sample.zswap.compressor, "zstd");
}

Test(policy_compressor, a_fill_to_a_size_that_has_fitted_is_no_alarm) {
    boot("zstd", 500, 200, 0);
    run(90, PAGES, 0);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
    run(60, 0, 0);
    fill(20, 8000);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
}

Test(policy_compressor, under_zbud_a_trial_learns_only_time) {
    boot("zstd", 800, 100, 0);
    strcpy(sample.zswap.zpool, "zbud");
    run(30, PAGES, 0);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
    assert_near(plan.compressors.candidates[0].ratio, 2, 0.01);
    assert_near(plan.compressors.candidates[1].ratio, 2, 0.01);
}
