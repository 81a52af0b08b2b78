/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reclaim for the page cache's sake, and the bounds on it. */

#include "policy-rig.h"

TestSuite(policy_reclaim, .init = set_up, .fini = tear_down, .timeout = 10);

/* For a second, a reader takes 40 MiB from the idle cgroup, which goes to disk. */
static const char *displace(void) {
    sample.memory.anon_bytes -= 40 * MIB;
    cgroups[0].anon_bytes -= 40 * MIB;
    sample.swap.used_bytes += 40 * MIB;
    cgroups[0].swap_bytes += 40 * MIB;
    sample.counters.disk_out_pages += 40 * MIB / 4096;
    sample.memory.file_bytes += 40 * MIB;
    return step();
}

/* An idle cgroup with 400 MiB in RAM and 200 in a pool that is at its limit. */
static void begin_reading(void) {
    set("accept_threshold_percent", "keep");
    sample.zswap.max_pool_percent = 10;
    grow_pool(100 * MIB, 200 * MIB);
    add_cgroup("idle.service", NO_CGROUP);
    cgroups[0].pool_bytes = 100 * MIB;
    cgroups[0].anon_bytes = 400 * MIB;
    sample.swap.used_bytes = cgroups[0].swap_bytes = 200 * MIB;
    sample.memory.free_bytes = 60 * MIB;
    assert_step("");
    assert_step_of(displace(), "");
    assert_step_of(displace(), "");
}

Test(policy_reclaim, room_is_made_for_a_reader_once_the_idle_cgroup_is_half_swapped) {
    begin_reading();
    assert_step_of(displace(), "idle.service=41943040");
    cr_assert_eq(plan.decisions[0].reason, REASON_CACHE_GROWING);
    cr_assert(plan.wants_cgroups);

    sample.memory.free_bytes += 50 * MIB;
    assert_step_of(displace(), ""); /* over a second ahead */
    sample.memory.free_bytes -= 50 * MIB;
    assert_step(""); /* the reader has stopped */
}

Test(policy_reclaim, but_not_from_a_cgroup_that_uses_its_swap) {
    begin_reading();
    cgroups[0].zswap_in_pages = 0;
    step();
    cgroups[0].zswap_in_pages += 500;
    assert_step_of(displace(), "");
}

Test(policy_reclaim, nor_from_one_that_is_to_be_kept) {
    add_rule("idle.service", "keep");
    begin_reading();
    assert_step_of(displace(), "");
}

Test(policy_reclaim, nor_beyond_the_write_budget) {
    set("write_budget", "190M");
    begin_reading();
    assert_step_of(displace(), "idle.service=41943040");
    assert_step_of(displace(), "");
}

Test(policy_reclaim, a_few_pages_do_not_open_a_pool_that_yields) {
    begin_reading();
    sample.counters.disk_in_pages += 300;
    assert_step("");
    sample.swap.used_bytes += MIB;
    assert_step("");
    sample.swap.used_bytes += 20 * MIB;
    assert_step("max_pool_percent=50");
}

/* For ten seconds, or until the first decision. The reader may be NULL. */
static void refault(struct cgroup_sample *reader) {
    add_cgroup("idle.service", NO_CGROUP)->pool_bytes = 200 * MIB;
    set("max_pool_percent", "keep");
    set("accept_threshold_percent", "keep");
    grow_pool(200 * MIB, 400 * MIB);
    for (int i = 0; i < 10 && plan.n_decisions == 0; i++) {
        sample.counters.refault_file_pages += 3000;
        if (reader)
            reader->refault_file_pages = sample.counters.refault_file_pages;
        step();
    }
}

/* Until the shrinker is on. */
static void starve_the_cache(void) {
    refault(NULL);
    cr_assert_eq(plan.decisions[0].knob, KNOB_SHRINKER_ENABLED);
    sample.zswap.shrinker_enabled = 1;
}

Test(policy_reclaim, ram_that_the_kernel_keeps_free_is_no_room_for_the_cache) {
    sample.memory.free_bytes = 100 * MIB;
    starve_the_cache();
    sample.counters.refault_file_pages += 3000;
    cr_assert(startswith(step(), "idle.service="));
    sample.memory.free_bytes = 150 * MIB;
    sample.memory.file_bytes += 10 * MIB;
    sample.counters.refault_file_pages += 3000;
    assert_step("");
}

Test(policy_reclaim, reclaim_follows_a_growing_cache_and_ends_with_its_refaults) {
    starve_the_cache();
    sample.counters.refault_file_pages += 512;
    sample.memory.file_bytes += 2 * MIB;
    assert_step("idle.service=4194304");
    assert_step("");
}

Test(policy_reclaim, the_shrinker_rests_while_what_it_wrote_is_still_in_ram) {
    starve_the_cache();
    cgroups[0].anon_bytes = cgroups[0].swap_cached_bytes = 50 * MIB;
    sample.memory.free_bytes = 120 * MIB;
    sample.counters.refault_file_pages += 3000;
    cr_assert(startswith(step(), "shrinker_enabled=0 idle.service="));
}

Test(policy_reclaim, a_reader_at_its_own_limit_costs_others_nothing) {
    struct cgroup_sample *reader = add_cgroup("reader.service", NO_CGROUP);

    reader->memory_bytes = reader->memory_max_bytes = 32 * MIB;
    refault(reader);
    cr_assert_eq(plan.n_decisions, 0);
    reader->memory_max_bytes = 64 * MIB;
    refault(reader);
    cr_assert_eq(plan.decisions[0].reason, REASON_POOL_COLD, "below its limit, RAM does help it");
}

Test(policy_reclaim, refaults_from_the_network_start_nothing) {
    files_are_remote = true;
    refault(NULL);
    cr_assert_eq(plan.n_decisions, 0);
}

Test(policy_reclaim, nor_does_a_page_cache_that_grows_from_there) {
    files_are_remote = true;
    begin_reading();
    assert_step_of(displace(), "");
}

Test(policy_reclaim, it_stops_short_of_a_guarantee) {
    begin_reading();
    cgroups[0].memory_bytes = 300 * MIB;
    cgroups[0].memory_low_bytes = 286 * MIB;
    assert_step_of(displace(), "idle.service=10485760");
    cgroups[0].memory_min_bytes = GUARANTEE_ALL;
    assert_step_of(displace(), "");
}

Test(policy_reclaim, it_takes_nothing_at_a_swappiness_of_0) {
    begin_reading();
    sample.vm.swappiness = 0;
    assert_step_of(displace(), "");
}

Test(policy_reclaim, nor_with_no_swap_left_to_use) {
    begin_reading();
    cgroups[0].swap_max_bytes = cgroups[0].swap_bytes + 40 * MIB;
    cgroups[0].held_caps = 1 << CAP_ZSWAP_MAX;
    assert_step_of(displace(), "");
}

Test(policy_reclaim, nor_where_oomd_would_blame_that_cgroup) {
    begin_reading();
    cgroups[0].oomd_limit = 5000;
    cgroups[0].pressure.full_avg10 = 2500;
    assert_step_of(displace(), "");
}

static bool reclaims_beside_files(uint64_t support, uint64_t mglru) {
    begin_reading();
    sample.vm = (struct vm_sample){60, mglru, support};
    cgroups[0].file_bytes = 100 * MIB;
    return *displace();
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
