/* SPDX-License-Identifier: GPL-2.0-or-later */
/* page_cluster = auto, on a kernel that pins pages from the pool. */

#include "policy-rig.h"

static struct cgroup_sample *app;

static void set_up_pinning(void) {
    set_up();
    sample.vm.reclaim_support = RECLAIM_ANON_ONLY;
    sample.memory.claimed_bytes = sample.memory.anon_bytes;
    app = add_unit("app", 200, 50, 0);
    app->claimed_bytes = app->anon_bytes;
    app->zswap_in_pages = 1;
}

TestSuite(policy_readahead, .init = set_up_pinning, .fini = tear_down, .timeout = 10);

/* This takes one step with so much readahead, and returns vm.page-cluster after that step. */
static uint64_t read_ahead(uint64_t mib, uint64_t used_mib) {
    sample.counters.readahead_pages += mib * MIB / 4096;
    sample.counters.readahead_hit_pages += used_mib * MIB / 4096;
    step_and_apply();
    return sample.zswap.page_cluster;
}

static void unmap(uint64_t mib) {
    sample.memory.claimed_bytes -= mib * MIB;
}

static uint64_t after(int seconds) {
    run_for(seconds, NULL, NO_FLOW);
    return sample.zswap.page_cluster;
}

Test(policy_readahead, it_is_off_from_a_tenth_of_ram_until_a_minute_after_half_of_that_is_used) {
    after(1);
    unmap(300);
    cr_assert_eq(read_ahead(100, 0), 3);
    cr_assert_eq(read_ahead(10, 0), 0);
    assert_reason(plan.decisions[0].reason, REASON_READAHEAD_PINNED);
    assert_near(evidence(0, "unused_bytes"), 110 * MIB, 1);
    read_ahead(0, 50);
    cr_assert_eq(after(600), 0);
    read_ahead(0, 10);
    cr_assert_eq(after(55), 0);
    cr_assert_eq(after(5), 3);
}

Test(policy_readahead, it_comes_back_when_the_program_has_ended) {
    after(1);
    unmap(300);
    cr_assert_eq(read_ahead(300, 0), 0);
    sample.memory.anon_bytes = sample.memory.claimed_bytes;
    cr_assert_eq(after(60), 3);
}

Test(policy_readahead, a_restart_keeps_it_off) {
    unmap(300);
    sample.zswap.page_cluster = 0;
    sample.changed_knobs = 1 << KNOB_PAGE_CLUSTER;
    cr_assert_eq(after(600), 0);
}

Test(policy_readahead, a_tenth_of_a_cgroups_limit_is_enough) {
    app->memory_max_bytes = 300 * MIB;
    after(1);
    unmap(40);
    cr_assert_eq(read_ahead(40, 0), 3, "the pages are another cgroup's");
    app->claimed_bytes -= 40 * MIB;
    cr_assert_eq(read_ahead(1, 0), 0);
}

#define STAYS(name, change, unmapped_mib, used_mib)                    \
    Test(policy_readahead, name) {                                     \
        change;                                                        \
        after(1);                                                      \
        unmap(unmapped_mib);                                           \
        read_ahead(300, used_mib);                                     \
        cr_assert_not(sample_has_changed(&sample, KNOB_PAGE_CLUSTER)); \
    }

STAYS(it_stays_on_while_the_pages_are_used, (void)0, 300, 290)
STAYS(and_while_the_kernel_drops_them, (void)0, 50, 0)
STAYS(and_with_an_empty_pool, sample.zswap.pool_bytes = 0, 300, 0)
STAYS(and_on_an_older_kernel, sample.vm.reclaim_support = RECLAIM_SWAPPINESS, 300, 0)
STAYS(and_where_it_is_not_the_default, sample.zswap.page_cluster = 2, 300, 0)
STAYS(and_where_it_is_to_be_kept, set("page_cluster", "keep"), 300, 0)
