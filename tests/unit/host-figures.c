/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <math.h>

#include "host/figures.h"

TestSuite(report_figures, .timeout = 30);

Test(report_figures, a_working_pool) {
    struct sample s;

    sample_clear(&s);
    s.zswap.pool_bytes = 100 * MIB;
    s.zswap.stored_bytes = 350 * MIB;
    s.swap.used_bytes = 400 * MIB;
    s.memory.swap_cached_bytes = 20 * MIB;
    s.counters = (struct counter_sample){
        .zswap_in_pages = 75, .disk_in_pages = 25, .disk_out_pages = 50, .written_back_pages = 20};
    s.rejects[REJECT_POOL_LIMIT] = 3;
    s.rejects[REJECT_COMPRESS_FAIL] = 4;
    s.rejects[REJECT_RECLAIM_FAIL] = 100;

    struct figures f = figures_of(&s);
    cr_expect_eq(f.saved_bytes, 250 * MIB);
    cr_expect_eq(f.ratio, 3.5);
    cr_expect_eq(f.in_zswap_bytes, 350 * MIB);
    cr_expect_eq(f.on_disk_bytes, 30 * MIB);
    cr_expect_eq(f.cached_bytes, 20 * MIB);
    cr_expect_eq(f.hit_ratio, 0.75);
    cr_expect_eq(f.bypassed_pages, 30);
    cr_expect_eq(f.rejected_pages, 7);
}

Test(report_figures, unknown_never_becomes_zero) {
    struct sample s;

    sample_clear(&s);
    s.swap.used_bytes = MIB;
    s.counters.disk_in_pages = 5;

    struct figures f = figures_of(&s);
    cr_expect(!known(f.limit_bytes) && !known(f.resume_bytes) && !known(f.saved_bytes));
    cr_expect(!known(f.in_zswap_bytes) && !known(f.on_disk_bytes) && !known(f.rejected_pages));
    cr_expect(isnan(f.ratio) && isnan(f.hit_ratio));

    s.zswap.present = 0;
    cr_expect_eq(figures_of(&s).on_disk_bytes, MIB);
}

Test(report_figures, figures_read_at_different_moments_still_add_up) {
    struct sample s;

    sample_clear(&s);
    s.zswap.pool_bytes = 12 * MIB;
    s.zswap.stored_bytes = 11 * MIB;
    s.swap.used_bytes = 10 * MIB;
    s.memory.swap_cached_bytes = MIB;

    struct figures f = figures_of(&s);
    cr_expect_eq(f.saved_bytes, 0);
    cr_expect_eq(f.in_zswap_bytes, 10 * MIB);
    cr_expect_eq(f.on_disk_bytes, 0);
    cr_expect_eq(f.cached_bytes, 0);

    s.zswap.stored_bytes = 0;
    cr_expect(isnan(figures_of(&s).ratio));
}

Test(report_figures, a_cgroups_pages_that_are_back_in_ram_are_not_on_disk) {
    struct cgroup_sample cgroup = {
        .swap_bytes = 30 * MIB, .stored_bytes = 12 * MIB, .swap_cached_bytes = 17 * MIB};

    cr_expect_eq(figures_of_cgroup(&cgroup).on_disk_bytes, MIB);
    cgroup.swap_cached_bytes = UNKNOWN;
    cr_expect_eq(figures_of_cgroup(&cgroup).on_disk_bytes, 18 * MIB);
}

Test(report_figures, pages_of_zeros_are_not_on_disk) {
    struct cgroup_sample cgroup = {.parent = NO_CGROUP, .swap_bytes = 224 * MIB, .zero_bytes = 200 * MIB};
    struct sample s;

    sample_clear(&s);
    s.page_bytes = 4096;
    s.zswap.stored_bytes = 0;
    s.swap.used_bytes = 224 * MIB;
    s.counters = (struct counter_sample){.zero_out_pages = 60000, .zero_in_pages = 60000};
    cr_expect_eq(figures_of(&s).on_disk_bytes, 0, "nothing was ever written");

    s.counters = (struct counter_sample){.zero_out_pages = 900000, .disk_out_pages = 900000};
    s.cgroups = &cgroup;
    s.n_cgroups = 1;
    cr_expect_eq(figures_of(&s).zero_bytes, 200 * MIB, "those of cgroups that have ended are gone");
    cr_expect_eq(figures_of(&s).on_disk_bytes, 24 * MIB);
    cr_expect_eq(figures_of_cgroup(&cgroup).on_disk_bytes, 24 * MIB);
}

Test(report_figures, zram_is_no_disk) {
    struct sample s;

    sample_clear(&s);
    s.zswap.stored_bytes = 0;
    s.swap = (struct swap_sample){
        .used_bytes = 50 * MIB, .n_devices = 1, .devices = {{.is_zram = true, .used_bytes = 40 * MIB}}};
    cr_expect_eq(figures_of(&s).on_zram_bytes, 40 * MIB);
    cr_expect_eq(figures_of(&s).on_disk_bytes, 10 * MIB);
}
