/* SPDX-License-Identifier: GPL-2.0-or-later */
/* compressor = auto and zpool = auto. The machine has booted with lzo, and the limit is fixed at 60%. */

#include "policy-rig.h"

/* A load that uses all that it has in the pool and on disk. */
#define OVERFLOW FLOW(.pool_in = 1000, .disk_in = 1000)

static unsigned writes;
static const char *missing = "";

static void set_up_lzo(void) {
    set_up();
    strcpy(sample.zswap.compressor, "lzo");
    set("shrinker_enabled", "no");
    set("max_pool_percent", "60");
}

TestSuite(policy_compressor, .init = set_up_lzo, .fini = tear_down, .timeout = 30);

static void run(int seconds, struct cgroup_sample *unit, struct flow f) {
    for (int i = 0; i < seconds; i++) {
        run_for(1, unit, f);
        for (const struct decision *d = plan.decisions; d < plan.decisions + plan.n_decisions; d++) {
            if (d->knob != KNOB_COMPRESSOR && d->knob != KNOB_ZPOOL)
                continue;
            writes++;
            if (!streq(d->to, missing)) {
                parameter_set(&sample.zswap, d->knob, d->to);
                sample.changed_knobs |= UINT64_C(1) << d->knob;
            }
        }
    }
}

#define assert_runs(name, why)                           \
    do {                                                 \
        cr_assert_str_eq(sample.zswap.compressor, name); \
        assert_reason(plan.compressors.reason, why);     \
    } while (0)

Test(policy_compressor, zstd_gives_way_to_a_fast_one_before_anything_is_swapped) {
    strcpy(sample.zswap.compressor, "zstd");
    run(3600, NULL, NO_FLOW);
    assert_runs("lz4", REASON_FASTER);
    cr_assert_eq(writes, 1);
}

Test(policy_compressor, a_machine_that_has_a_fast_one_keeps_it) {
    static const char *const names[] = {"lzo", "lzo-rle", "lz4"};

    for (size_t i = 0; i < ELEMENTSOF(names); i++) {
        knob_copy(sample.zswap.compressor, names[i]);
        run(3600, NULL, NO_FLOW);
        assert_runs(names[i], REASON_FASTER);
    }
    cr_assert_eq(writes, 0);
}

Test(policy_compressor, it_stays_while_the_pool_has_room) {
    run(60, add_unit("app", 500, 300, 900), OVERFLOW);
    assert_runs("lzo", REASON_FASTER);
    assert_near(plan.compressors.candidates[0].ratio, 3, 0.01);
    assert_near(plan.compressors.candidates[1].ratio, 3.9, 0.01);
}

static struct cgroup_sample *overflow(void) {
    return add_unit("app", 300, 500, 1500);
}

Test(policy_compressor, data_that_overflows_gets_the_tight_one_until_the_load_is_over) {
    run(60, overflow(), OVERFLOW);
    assert_runs("zstd", REASON_TIGHTER);
    run(30, NULL, NO_FLOW);
    assert_runs("lzo", REASON_FASTER);
}

Test(policy_compressor, a_load_that_comes_and_goes_switches_ever_more_rarely) {
    struct cgroup_sample *app = overflow();

    for (int i = 0; i < 60; i++) {
        run(30, app, OVERFLOW);
        run(30, NULL, NO_FLOW);
    }
    cr_assert_leq(writes, 16, "%u", writes);
}

Test(policy_compressor, idle_pages_on_disk_are_no_reason_to_pack_tighter) {
    run(60, overflow(), FLOW(.pool_in = 10000, .pool_out = 10000));
    assert_runs("lzo", REASON_FASTER);
}

Test(policy_compressor, nor_is_a_disk_loss_below_what_the_tight_one_would_add) {
    run(60, add_unit("app", 300, 500, 300), FLOW(.pool_in = 20000, .pool_out = 20000, .disk_in = 1000));
    assert_runs("lzo", REASON_FASTER);
}

/* The swap disk takes this long for each page of OVERFLOW. */
static void run_on_disk(int seconds, struct cgroup_sample *unit, uint64_t page_usec) {
    sample.n_cpus = 16;
    files_are_remote = true;
    for (int i = 0; i < seconds; i++) {
        uint64_t pages = sample.counters.disk_in_pages + OVERFLOW.disk_in;

        sample.swap_disks = (struct disk_sample){.reads = pages,
                                                 .read_bytes = pages * 4096,
                                                 .read_usec = pages * page_usec,
                                                 .busy_usec = pages * page_usec};
        sample.all_disks = sample.swap_disks;
        run(1, unit, OVERFLOW);
    }
}

Test(policy_compressor, nor_is_a_disk_that_is_nearly_as_fast_as_the_tight_one) {
    run_on_disk(120, overflow(), 50);
    assert_runs("lzo", REASON_FASTER);
}

Test(policy_compressor, nor_an_allocator_that_cannot_pack_tighter) {
    struct cgroup_sample *app = overflow();

    strcpy(sample.zswap.zpool, "zbud");
    app->stored_bytes = sample.zswap.stored_bytes = 2 * app->pool_bytes;
    run(60, app, OVERFLOW);
    cr_assert_eq(writes, 0);
    assert_near(plan.compressors.candidates[1].ratio, 2, 0.01);
}

Test(policy_compressor, one_that_the_kernel_lacks_is_asked_for_ever_more_rarely) {
    strcpy(sample.zswap.compressor, "zstd");
    missing = "lz4";
    run(4 * 3600, NULL, NO_FLOW);
    cr_assert_leq(writes, 10);
    cr_assert(plan.compressors.candidates[0].missing);
    missing = "";
    run(3600, NULL, NO_FLOW);
    assert_runs("lz4", REASON_FASTER);
    cr_assert_not(plan.compressors.candidates[0].missing);
}

#define STAYS(name, change, why)                     \
    Test(policy_compressor, name) {                  \
        change;                                      \
        run(60, overflow(), OVERFLOW);               \
        cr_assert_eq(writes, 0);                     \
        assert_reason(plan.compressors.reason, why); \
    }

STAYS(when_it_is_to_be_kept, set("compressor", "keep"), REASON_CONFIGURED)
STAYS(when_it_is_configured, set("compressor", "lzo"), REASON_CONFIGURED)
STAYS(when_the_command_line_names_it, sample.boot_compressor = 1, REASON_COMMAND_LINE)
STAYS(when_someone_else_set_it, sample.held_knobs = 1 << KNOB_COMPRESSOR, REASON_CONFIGURED)
STAYS(when_no_distribution_chooses_it, strcpy(sample.zswap.compressor, "deflate-iaa"), REASON_CONFIGURED)

Test(policy_compressor, not_while_the_guard_counts_refusals) {
    struct cgroup_sample *app = add_unit("app", 800, 100, 0);

    strcpy(sample.zswap.compressor, "zstd");
    set("compressor", "keep");
    add_rule("app", "protect");
    app->writeback = 1;
    app->rejected_pages = 0;
    for (int i = 0; i < 60; i++) {
        app->rejected_pages += 10;
        run(1, app, FLOW(.pool_in = 10000, .pool_out = 10000));
        if (i == 5)
            set("compressor", "auto");
    }
    cr_assert_eq(app->writeback, 0);
    cr_assert_eq(writes, 0);
}

/* As Debian 12 is installed on a hard disk. */
static void boot_with_zbud(void) {
    strcpy(sample.zswap.zpool, "zbud");
    set("max_pool_percent", "auto");
    set("shrinker_enabled", "auto");
    sample.zswap.shrinker_enabled = UNKNOWN;
    sample.swap_spins = 1;
}

Test(policy_compressor, a_hard_disk_gets_zsmalloc_and_no_larger_a_pool_than_stock) {
    boot_with_zbud();
    run_on_disk(10, NULL, 8000);
    cr_assert_str_eq(sample.zswap.zpool, "zsmalloc");
    run_on_disk(30, add_unit("app", 600, 200, 600), 8000);
    cr_assert_eq(sample.zswap.max_pool_percent, 20);
    assert_reason(plan.ceiling_reason, REASON_NO_WRITEBACK);
}

/* In each second the one disk is busy throughout, with so many reads of files and this much time on writes.
 */
static void read_files(int seconds, uint64_t reads, uint64_t write_usec) {
    struct disk_sample *disk = &sample.all_disks;

    files_are_remote = true;
    *disk = (struct disk_sample){0};
    run(1, NULL, NO_FLOW);
    for (int i = 0; i < seconds; i++) {
        disk->reads += reads;
        disk->read_bytes += reads * 4096;
        disk->read_usec += USEC_PER_SEC;
        disk->write_usec += write_usec;
        disk->busy_usec += USEC_PER_SEC;
        run(1, NULL, NO_FLOW);
    }
}

Test(policy_compressor, reads_of_files_show_a_hard_disk_before_anything_is_swapped) {
    boot_with_zbud();
    read_files(30, 120, 0);
    cr_assert_str_eq(sample.zswap.zpool, "zsmalloc");
}

Test(policy_compressor, reads_that_wait_behind_writes_do_not_show_a_hard_disk) {
    boot_with_zbud();
    read_files(30, 120, 9 * USEC_PER_SEC / 10);
    cr_assert_str_eq(sample.zswap.zpool, "zbud");
}

Test(policy_compressor, nor_do_a_few_reads_that_take_very_long) {
    boot_with_zbud();
    read_files(10, 1, 0);
    cr_assert_str_eq(sample.zswap.zpool, "zbud");
}

#define KEEPS_ZBUD(name, change, page_usec)           \
    Test(policy_compressor, name) {                   \
        boot_with_zbud();                             \
        change;                                       \
        run_on_disk(30, NULL, page_usec);             \
        cr_assert_str_eq(sample.zswap.zpool, "zbud"); \
    }

KEEPS_ZBUD(a_virtual_disk_that_only_says_it_spins_keeps_zbud, (void)0, 600)
KEEPS_ZBUD(so_does_a_slow_ssd, sample.swap_spins = 0, 8000)
KEEPS_ZBUD(so_does_a_machine_whose_administrator_chose_it, sample.zpool_chosen = 1, 8000)
KEEPS_ZBUD(so_does_one_where_it_is_to_be_kept, set("zpool", "keep"), 8000)
