/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is learned about the disk, the pool and the data. */

#include "policy-rig.h"

TestSuite(policy_prices, .init = set_up, .fini = tear_down, .timeout = 10);

#define assert_usec(seconds, usec) assert_near((seconds)*1e6, usec, (usec) / 50.0)

static void begin(void) {
    sample.swap_disks = sample.all_disks = (struct disk_sample){0};
    sample.kernel_cpu_usec = 0;
    measure();
}

static void read_disk(struct disk_sample *disk, uint64_t requests, uint64_t pages, uint64_t usec) {
    disk->reads += requests;
    disk->read_bytes += pages * 4096;
    disk->read_usec += usec;
    disk->busy_usec += usec;
}

static void read_swap(int seconds) {
    for (int i = 0; i < seconds; i++) {
        flow(NULL, FLOW(.disk_in = 500));
        read_disk(&sample.swap_disks, 500, 500, 500000);
        read_disk(&sample.all_disks, 500, 500, 500000);
        measure();
    }
}

static void read_files(uint64_t requests, uint64_t pages) {
    for (int i = 0; i < 30; i++) {
        read_disk(&sample.all_disks, requests, pages, 500000);
        measure();
    }
}

Test(policy_prices, until_swap_is_read_reads_of_files_stand_for_it) {
    begin();
    read_files(100, 10000); /* they count as 1,250 reads of eight pages */
    assert_usec(prices.disk_page_cost, 400);
    read_files(0, 0); /* one long request is under way */
    assert_usec(prices.disk_page_cost, 400);
    read_files(100, 400);
    assert_usec(prices.disk_page_cost, 5000);

    read_swap(30);
    assert_usec(prices.disk_page_cost, 1000);
    read_files(100, 400);
    assert_usec(prices.disk_page_cost, 1000);
}

Test(policy_prices, a_loss_is_timed_before_the_price_is_learned) {
    begin();
    read_swap(1);
    assert_near(prices.loss[FROM_DISK], 0.5 * 0.4, 0.001);
}

Test(policy_prices, swap_that_no_disk_shows_keeps_its_price) {
    begin();
    read_swap(30);
    flow(NULL, FLOW(.disk_in = 5000));
    measure();
    assert_usec(prices.disk_page_cost, 1000);
}

static double compress(uint64_t pages, uint64_t kernel_usec) {
    flow(NULL, FLOW(.pool_in = pages, .pool_out = pages));
    sample.kernel_cpu_usec += kernel_usec;
    measure();
    return prices.pool_page_cost;
}

Test(policy_prices, the_pool_costs_the_least_kernel_time_that_a_thousand_pages_took) {
    begin();
    assert_usec(compress(500, 25000), 10);
    assert_usec(compress(500, 25000), 50);
    assert_usec(compress(1000, 900000), 50);
    assert_usec(compress(1000, 20000), 20);
}

Test(policy_prices, kernel_time_with_no_swapping_is_not_the_pools) {
    begin();
    compress(0, 900000);
    assert_usec(compress(1000, 50000), 50);
}

Test(policy_prices, the_module_times_it_and_counts_refusals) {
    struct histogram nsec = {4, {8000, 16000, 32000, UNKNOWN}, {10, 60, 30, 1000}, 0};

    sample.module = (struct module_sample){.loaded = true, .store_nsec = nsec, .load_nsec = nsec};
    begin();
    sample.module.rejected_pages = 70;
    assert_usec(compress(1000, 50000), 32);
    cr_assert_eq(prices.refused_pages, 70);
}

Test(policy_prices, only_the_latest_of_the_modules_timings_count) {
    struct histogram nsec = {4, {8000, 16000, 32000, UNKNOWN}, {1000000, 0, 0, 0}, 0};

    sample.module = (struct module_sample){.loaded = true, .store_nsec = nsec, .load_nsec = nsec};
    begin();
    assert_usec(compress(1000, 50000), 16);
    sample.module.store_nsec.counts[2] = sample.module.load_nsec.counts[2] = 1000;
    assert_usec(compress(1000, 50000), 64);

    /* The module is loaded again. */
    nsec = (struct histogram){4, {8000, 16000, 32000, UNKNOWN}, {0, 1000, 0, 0}, 0};
    sample.module.store_nsec = sample.module.load_nsec = nsec;
    assert_usec(compress(1000, 50000), 32);
}

static double ratio_at(uint64_t pool_mib, uint64_t stored_mib) {
    sample.zswap.pool_bytes = pool_mib * MIB;
    sample.zswap.stored_bytes = stored_mib * MIB;
    measure();
    return prices.ratio;
}

Test(policy_prices, the_ratio_is_that_of_the_latest_sizeable_growth) {
    cr_assert_eq(ratio_at(100, 300), 3);
    cr_assert_eq(ratio_at(110, 310), 3);
    cr_assert_eq(ratio_at(120, 330), 1.5);
}

Test(policy_prices, compaction_and_holes_are_no_part_of_it) {
    ratio_at(100, 300);
    ratio_at(90, 310);
    cr_assert_eq(ratio_at(110, 350), 2);
    ratio_at(115, 200);
    cr_assert_eq(ratio_at(135, 280), 4);
}
