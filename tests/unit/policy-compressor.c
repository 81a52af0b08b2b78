/* SPDX-License-Identifier: GPL-2.0-or-later */
/* compressor = auto, on a kernel that has three. A load cycles 10,000 pages a second through the pool. */

#include "policy-rig.h"

#define PAGES UINT64_C(10000)

static const struct kind {
    const char *name;
    uint64_t page_bytes, page_usec;
} kinds[] = {{"lzo", 1000, 30}, {"lz4", 1100, 20}, {"zstd", 700, 50}};

static struct cgroup_sample *app;
static unsigned writes, trial_seconds;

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
    sample.memory.anon_bytes = anon_mib * MIB;
    app = add_unit("app", anon_mib, pool_mib, disk_mib);
    sample.swap.used_bytes -= app->stored_bytes;
    app->stored_bytes = sample.zswap.stored_bytes = app->pool_bytes / find_kind(name)->page_bytes * 4096;
    app->swap_bytes = sample.swap.used_bytes += app->stored_bytes;
}

static void run(int seconds, uint64_t pool_pages, uint64_t disk_pages) {
    for (int i = 0; i < seconds; i++) {
        const struct kind *kind = find_kind(sample.zswap.compressor);

        flow(app, FLOW(.pool_in = pool_pages, .pool_out = pool_pages, .disk_in = disk_pages));
        app->pool_bytes +=
            pool_pages * kind->page_bytes - pool_pages * 4096 * app->pool_bytes / app->stored_bytes;
        sample.kernel_cpu_usec += pool_pages * kind->page_usec;
        step_and_apply();
        trial_seconds += plan.compressors.reason == REASON_TRIAL;
        for (const struct decision *d = plan.decisions; d < plan.decisions + plan.n_decisions; d++)
            if (d->knob == KNOB_COMPRESSOR && ++writes && find_kind(d->to))
                memcpy(sample.zswap.compressor, d->to, KNOB_VALUE_SIZE);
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

static void fill_with_a_disk_of(uint64_t read_usec) {
    boot("lz4", 500, 300, 0);
    for (uint64_t i = 1; i <= 20; i++) {
        const struct kind *kind = find_kind(sample.zswap.compressor);

        app->stored_bytes += PAGES / 4 * 4096;
        app->pool_bytes += PAGES / 4 * kind->page_bytes;
        app->zswap_out_pages += PAGES / 4;
        grow_pool(PAGES / 4 * kind->page_bytes, PAGES / 4 * 4096);
        sample.kernel_cpu_usec += PAGES / 4 * kind->page_usec;
        sample.swap_disks =
            (struct disk_sample){100 * i, 409600 * i, 100 * read_usec * i, .busy_usec = 100 * read_usec * i};
        run(1, 0, i < 4 ? 100 : 0);
    }
}

Test(policy_compressor, a_filling_pool_packs_tighter_before_it_spills_to_a_slow_disk) {
    fill_with_a_disk_of(8000);
    cr_assert_str_eq(sample.zswap.compressor, "zstd");
}

Test(policy_compressor, but_not_to_a_fast_one) {
    fill_with_a_disk_of(50);
    cr_assert_str_eq(sample.zswap.compressor, "lz4");
}
