/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>

#include "zswapd-rig.h"

TestSuite(zswapd_reclaim, .init = rig_init, .fini = rig_done, .timeout = 60);

static void start(void) {
    tree_add_cgroup(rig.tree, "slice");
    tree_add_cgroup(rig.tree, "slice/a");
    tree_write(rig.tree, tree_cgroup_file("slice", "memory.min"), "0\n");
    tree_write(rig.tree, tree_cgroup_file("slice/a", "memory.min"), "0\n");
    tree_write(rig.tree, tree_cgroup_file("slice/a", "memory.reclaim"), "%s", "");
    rig_start("");
}

static void apply(const struct plan *plan) {
    apply_plan(&rig.daemon.applier, rig.daemon.policy, &rig.daemon.sample, plan, false);
    while (reclaimer_busy(rig.daemon.applier.reclaimer))
        usleep(1000);
}

/* Returns what was written. */
static const char *reclaim(const char *bytes, enum reason reason) {
    struct plan plan = {.n_decisions = 1};

    plan.decisions[0] = (struct decision){
        .time_usec = rig.daemon.sample.time_usec, .knob = KNOB_RECLAIM, .cgroup = 1, .reason = reason};
    snprintf(plan.decisions[0].to, KNOB_VALUE_SIZE, "%s", bytes);
    tree_write(rig.tree, tree_cgroup_file("slice/a", "memory.reclaim"), "%s", "");
    apply(&plan);
    return tree_read(rig.tree, tree_cgroup_file("slice/a", "memory.reclaim"));
}

#define assert_writes(bytes, expected)                      \
    do {                                                    \
        const char *got = reclaim(bytes, REASON_POOL_COLD); \
        cr_assert_str_eq(got, expected);                    \
    } while (0)

Test(zswapd_reclaim, it_goes_in_steps_and_spares_the_page_cache_as_best_it_can) {
    start();
    assert_writes("528384", "262144 swappiness=200262144 swappiness=200");
    rig.daemon.sample.vm.reclaim_support = RECLAIM_ANON_ONLY;
    assert_writes("262144", "262144 swappiness=max");
}

Test(zswapd_reclaim, with_large_pages_a_step_is_the_kernels_batch) {
    start();
    rig.daemon.sample.page_bytes = 64 * KIB;
    assert_writes("1048576", "");
    assert_writes("3145728", "2097152 swappiness=200");
}

Test(zswapd_reclaim, the_thread_checks_each_guarantee_above_it_afresh) {
    start();
    tree_write(rig.tree, tree_cgroup_file("slice", "memory.low"), "104857600\n");
    tree_write(rig.tree, tree_cgroup_file("slice", "memory.current"), "105857600\n");
    assert_writes("262144", "");
    tree_write(rig.tree, tree_cgroup_file("slice", "memory.current"), "125857600\n");
    assert_writes("262144", "262144 swappiness=200");
}

Test(zswapd_reclaim, each_episode_is_logged_once_with_its_total) {
    const struct applier *applier = &rig.daemon.applier;

    start();
    size_t n_history = applier->n_history;
    for (int i = 0; i < 4; i++) {
        reclaim("524288", REASON_POOL_COLD);
        reclaim("262144", REASON_CACHE_GROWING);
    }
    cr_assert_eq(rig_logged("reclaim"), 0);
    rig.daemon.sample.time_usec += USEC_PER_MINUTE;
    apply(&(struct plan){0});
    cr_assert_eq(rig_logged("reclaim 2.0 MiB from slice/a: the pool holds idle pages"), 1, "%s", rig.log);
    cr_assert_eq(rig_logged("reclaim 1.0 MiB from slice/a: file reads"), 1);
    cr_assert_eq(applier->n_history, n_history + 2);
    cr_assert_eq(applier->reclaims.bytes[REASON_POOL_COLD], 2 * MIB);
    cr_assert_eq(applier->reclaims.episodes[REASON_POOL_COLD], 1);

    reclaim("262144", REASON_POOL_COLD);
    rig_stop();
    cr_assert_eq(rig_logged("reclaim 256 KiB from slice/a"), 1, "a stop ends one too");
}
