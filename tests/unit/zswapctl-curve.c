/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <math.h>

#include "zswapctl/curve.h"

TestSuite(zswapctl_curve, .timeout = 10);

/* Of 100 swap-ins, 20 needed up to 100 MiB, 40 more up to 200 MiB, and no pool would have served the rest. */
static struct sample example(void) {
    struct sample sample;

    sample_clear(&sample);
    sample.page_bytes = 4096;
    sample.module.refault_age_bytes = (struct histogram){3, {100 * MIB, 200 * MIB, UNKNOWN}, {20, 40, 40}, 0};
    sample.module.compressed_bytes = (struct histogram){1, {UNKNOWN}, {10}, 10 * KIB};
    return sample;
}

Test(zswapctl_curve, interpolates_and_leaves_out_the_open_bucket) {
    struct sample sample = example();

    cr_assert_float_eq(curve_hit_rate(&sample, 0), 0, 1e-9);
    cr_assert_float_eq(curve_hit_rate(&sample, 50 * MIB), 0.1, 1e-9);
    cr_assert_float_eq(curve_hit_rate(&sample, 175 * MIB), 0.5, 1e-9);
    cr_assert_float_eq(curve_hit_rate(&sample, TIB), 0.6, 1e-9);
}

Test(zswapctl_curve, allows_for_the_allocator) {
    struct sample sample = example();

    /* As with zbud: pages shrink to a quarter, and each takes half a page. */
    sample.zswap.pool_bytes = 50 * MIB;
    sample.zswap.stored_bytes = 100 * MIB;
    cr_assert_float_eq(curve_overhead(&sample), 2, 1e-9);
    cr_assert_float_eq(curve_hit_rate(&sample, 200 * MIB), 0.2, 1e-9);

    sample.zswap.pool_bytes = sample.zswap.stored_bytes = 64 * KIB;
    cr_assert_float_eq(curve_overhead(&sample), 1, 1e-9, "a nearly empty pool tells nothing");
}

Test(zswapctl_curve, few_samples_give_no_estimate) {
    struct sample sample = example();

    sample.module.refault_age_bytes = (struct histogram){2, {MIB, UNKNOWN}, {CURVE_SAMPLES_MIN - 1, 0}, 0};
    cr_assert(isnan(curve_hit_rate(&sample, GIB)));
    cr_assert(isnan(curve_mean(&sample.module.load_nsec)));
}

/* Swap-ins come evenly from 400 MiB. Pages shrink to a quarter, and 200 MiB of RAM holds a pool of 50. */
static struct sample even_example(void) {
    struct sample sample = example();

    sample.memory.total_bytes = 200 * MIB;
    sample.zswap.max_pool_percent = 25;
    sample.module.refault_depth_bytes = (struct histogram){2, {400 * MIB, UNKNOWN}, {100, 0}, 0};
    sample.module.loaded_pages = 475;
    sample.module.rejected_pages = sample.module.disk_in_pages = 525;
    return sample;
}

Test(zswapctl_curve, a_larger_pool_takes_its_ram_from_the_working_set) {
    struct sample sample = even_example();

    cr_assert_float_eq(curve_hit_rate(&sample, 50 * MIB), 0.475, 1e-6);
    cr_assert_float_eq(curve_hit_rate(&sample, 100 * MIB), 380 / 447.5, 1e-6);
    cr_assert_float_eq(curve_hit_rate(&sample, 25 * MIB), 95 / 376.25, 1e-6);
}

Test(zswapctl_curve, a_pool_that_overflows_uses_less_of_its_limit) {
    struct sample sample = even_example();

    sample.module.loaded_pages = 300;
    sample.module.disk_in_pages = 700;
    cr_assert_float_eq(curve_hit_rate(&sample, 50 * MIB), 0.3, 1e-3);
    cr_assert_float_eq(curve_hit_rate(&sample, 150 * MIB), 1, 1e-3);
}

Test(zswapctl_curve, pages_from_before_the_module_are_at_least_as_old_as_it) {
    struct ages_sample ages = {.sample_pages = 10,
                               .running_msec = 90000,
                               .pool_msec = {3, {60000, 600000, UNKNOWN}, {75, 25, 0}, 0}};

    cr_assert_float_eq(curve_untouched(&ages, 1000, 60000), 0.25, 1e-9);
    cr_assert_float_eq(curve_untouched(&ages, 1000, 600000), 0, 1e-9);
    cr_assert_float_eq(curve_untouched(&ages, 3000, 60000), 0.75, 1e-9);
    cr_assert(isnan(curve_untouched(&ages, 3000, 600000)));
}
