/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a cgroup's limits leave room for, up and down the tree. */

#include "policy-rig.h"

TestSuite(policy_room, .init = set_up, .fini = tear_down, .timeout = 10);

static struct cgroup_sample *slice, *job;

/* A protected slice, and in it a job with a memory.max. */
static void begin(void) {
    slice = add_cgroup("a.slice", NO_CGROUP);
    job = add_cgroup("a.slice/job", 0);
    slice->writeback = job->writeback = 1;
    job->memory_max_bytes = job->memory_hard_bytes = 160 * MIB;
    add_rule("a.slice", "protect");
}

static const struct cgroup_bounds *bounds_of(const struct cgroup_sample *cgroup) {
    measure();
    return &tracks.items[cgroup - cgroups].bounds;
}

static bool has_margin(const struct cgroup_sample *cgroup) {
    const struct step *measured = measure();

    tracks.items[slice - cgroups].shielded = true;
    bounds_note_shields(&tracks, measured);
    return known(bounds_shield_margin(&tracks.items[cgroup - cgroups].bounds, cgroup, measured));
}

static void assert_no_room(enum reason reason) {
    cr_assert_eq(bounds_of(slice)->no_room, 1);
    assert_reason(bounds_of(slice)->no_room_reason, reason);
}

#define assert_room() cr_assert_eq(bounds_of(slice)->no_room, NO_CGROUP)

Test(policy_room, only_the_cgroup_with_the_limit_gets_a_margin) {
    begin();
    cr_assert(has_margin(job));
    cr_assert_not(has_margin(add_cgroup("a.slice/job/child", 1)));
    job->memory_max_bytes = job->memory_hard_bytes = 2 * GIB;
    cr_assert_not(has_margin(job), "this one cannot be reached");
}

Test(policy_room, and_only_where_a_shield_could_stand) {
    begin();
    slice->swap_max_bytes = 0;
    cr_assert_not(has_margin(job));
    slice->swap_max_bytes = UNKNOWN;
    job->swap_max_bytes = GIB;
    cr_assert_not(has_margin(job));
    job->swap_max_bytes = UNKNOWN;
    slice->writeback = job->writeback = UNKNOWN;
    cr_assert_not(has_margin(job));
    slice->writeback = job->writeback = 1;
    add_rule("a.slice", "auto");
    cr_assert_not(has_margin(job));
}

Test(policy_room, a_job_that_has_locked_most_of_its_limit_can_spare_none) {
    begin();
    job->memory_bytes = 130 * MIB;
    cr_assert_not(has_margin(job));
    assert_no_room(REASON_MEMORY_MAX);
}

Test(policy_room, nor_can_one_that_is_to_be_kept) {
    begin();
    add_rule("job", "keep");
    assert_no_room(REASON_MEMORY_MAX);
    job->memory_hard_bytes = UNKNOWN;
    assert_room();
}

Test(policy_room, a_swap_limit_leaves_none_if_it_can_be_reached) {
    begin();
    job->swap_max_bytes = GIB;
    assert_no_room(REASON_SWAP_MAX);
    job->swap_max_bytes = 4 * GIB;
    assert_room();
}

Test(policy_room, a_job_that_never_swaps_needs_none) {
    begin();
    job->swap_max_bytes = job->caps[CAP_ZSWAP_MAX].original_bytes = 0;
    assert_room();
    cr_assert_not(bounds_of(job)->has_swap_limit);
}

Test(policy_room, data_that_compresses_well_needs_less) {
    begin();
    job->anon_bytes = 100 * MIB;
    job->swap_bytes = 200 * MIB;
    assert_no_room(REASON_MEMORY_MAX);
    job->pool_bytes = 50 * MIB;
    job->stored_bytes = 200 * MIB;
    assert_room();
}

Test(policy_room, oomd_looks_for_its_victim_among_the_children) {
    begin();
    slice->oomd_limit = slice->pressure.full_avg10 = 5000;
    cr_assert(bounds_of(job)->near_oomd);
}

Test(policy_room, a_drain_needs_free_slots_only_under_a_memory_max) {
    begin();
    job->anon_bytes = 100 * MIB;
    cr_assert_gt(bounds_drain_bytes(bounds_of(job), job), 0);
    job->swap_max_bytes = 50 * MIB;
    cr_assert_eq(bounds_drain_bytes(bounds_of(job), job), 0);
    job->memory_hard_bytes = UNKNOWN;
    cr_assert_gt(bounds_drain_bytes(bounds_of(job), job), 0);
}
