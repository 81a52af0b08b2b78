/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each condition on which the guard lets a shield go. */

#include "policy-rig.h"
#include "policy/cgroup/guard.h"

TestSuite(policy_guard, .init = set_up, .fini = tear_down, .timeout = 10);

static struct track track = {
    .mode = WRITEBACK_PROTECT, .fresh = true, .seconds = 0.5, .bounds = {.no_room = NO_CGROUP}};
static struct shielded shielded = {.n = 1, .anon_bytes = 790 * MIB, .weakest = NO_CGROUP};
static enum reason reason;

/* The number of samples, up to 10, for which the shield stands. Then `reason` says why it went. */
static int samples_shielded(double refused_pages, double stored_pages, double stall) {
    int n = 0;

    if (sample.n_cgroups == 0)
        add_cgroup("db.service", NO_CGROUP);
    track.refused_pages = refused_pages;
    track.stored_pages = stored_pages;
    track.stall = stall;
    track.stuck_seconds = 0;
    while (n < 10 && !guard_trips(&track, 0, measure(), &shielded, &reason))
        n++;
    return n;
}

Test(policy_guard, refusals_count_when_they_are_many_and_it_stalls) {
    sample.memory.free_bytes = 200 * MIB;
    cr_assert_eq(samples_shielded(20, 0, 1), 10);
    cr_assert_eq(samples_shielded(1000, 0, 0.1), 10);
    cr_assert_eq(samples_shielded(1000, 0, 1), 0);
    assert_reason(reason, REASON_STORES_REFUSED);
}

Test(policy_guard, a_closed_pool_gets_a_second_look) {
    sample.memory.free_bytes = sample.zswap.pool_bytes = 200 * MIB;
    cr_assert_eq(samples_shielded(1000, 0, 1), 1);
}

Test(policy_guard, at_its_own_limit_it_need_not_stall) {
    sample.memory.free_bytes = 200 * MIB;
    add_unit("db.service", 100, 0, 0)->memory_max_bytes = 100 * MIB;
    cr_assert_eq(samples_shielded(1000, 0, 0), 0);
}

Test(policy_guard, nor_when_others_have_nothing_left_to_give) {
    cr_assert_eq(samples_shielded(0, 1000, 0), 10);
    cr_assert_eq(samples_shielded(1000, 0, 0), 0);
    assert_reason(reason, REASON_MEMORY_LOW);
}

Test(policy_guard, it_goes_when_memory_is_low_whatever_is_stored) {
    sample.memory.anon_bytes = 50 * MIB;
    cr_assert_eq(samples_shielded(0, 1000, 0), 0);
    assert_reason(reason, REASON_MEMORY_LOW);
}

Test(policy_guard, but_not_when_that_is_unknown) {
    sample.memory.anon_bytes = UNKNOWN;
    cr_assert_eq(samples_shielded(1000, 0, 0), 10);
}

static bool is_low_after(uint64_t refused_pages, uint64_t stored_pages, uint64_t stall_percent) {
    sample.rejects[REJECT_COMPRESS_POOR] = or_zero(sample.rejects[REJECT_COMPRESS_POOR]) + refused_pages;
    sample.pressure.some_usec = or_zero(sample.pressure.some_usec) + stall_percent * USEC_PER_SEC / 100;
    flow(NULL, FLOW(.pool_out = stored_pages));
    return guard_memory_low(measure(), &shielded);
}

Test(policy_guard, shielded_memory_is_no_reserve_while_the_machine_is_refused) {
    is_low_after(0, 0, 0);
    cr_assert_not(is_low_after(20, 0, 50));
    cr_assert_not(is_low_after(1000, 0, 10));
    cr_assert(is_low_after(1000, 0, 50));
    cr_assert_not(is_low_after(1000, 5000, 50));
}

Test(policy_guard, the_room_in_the_pool_is_what_the_limit_may_become) {
    assert_near(guard_pool_room_bytes(measure()) / GIB, 0.85 * 0.66, 0.01);
    set("max_pool_percent", "keep");
    assert_near(guard_pool_room_bytes(measure()) / GIB, 0.85 * 0.20, 0.01);
}

Test(policy_guard, a_memory_max_stops_auto_alone) {
    track.bounds.hard_limit = 0;
    cr_assert_eq(guard_limiter(&track, &reason), NO_CGROUP);
    track.mode = WRITEBACK_AUTO;
    cr_assert_eq(guard_limiter(&track, &reason), 0);
    assert_reason(reason, REASON_MEMORY_MAX);
}
