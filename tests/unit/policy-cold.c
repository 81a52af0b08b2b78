/* SPDX-License-Identifier: GPL-2.0-or-later */
/* reclaim = cold. A load costs 10 us until it is measured, so 0.1% is 100 pages a second. */

#include "policy-rig.h"

static struct cgroup_sample *app;

static void set_up_cold(void) {
    set_up();
    sample.vm.reclaim_support = RECLAIM_ANON_ONLY;
    app = add_unit("app", 600, 0, 0);
    add_setting("app", "reclaim", "cold");
}

TestSuite(policy_cold, .init = set_up_cold, .fini = tear_down, .timeout = 30);

/* The kernel does as it is asked. A ratio of 0 sends the pages to disk. */
static void obey(const struct decision *d, uint64_t ratio) {
    uint64_t bytes = knob_parse_bytes(d->to) / 4096 * 4096;

    app->anon_bytes -= bytes;
    app->swap_bytes += bytes;
    sample.swap.used_bytes += bytes;
    sample.reclaimer.cold_cpu_usec = or_zero(sample.reclaimer.cold_cpu_usec) + bytes / 4096 * 22;
    sample.reclaimer.cold_pages = or_zero(sample.reclaimer.cold_pages) + bytes / 4096;
    if (ratio == 0)
        return;
    app->stored_bytes += bytes;
    app->pool_bytes += bytes / ratio;
    grow_pool(bytes / ratio, bytes);
}

/* Returns the MiB that were asked for. */
static double run(int seconds, uint64_t returning_pages, uint64_t ratio) {
    double bytes = 0;

    for (int i = 0; i < seconds; i++) {
        flow(app, FLOW(.pool_in = returning_pages));
        step_and_apply();
        for (const struct decision *d = plan.decisions; d < plan.decisions + plan.n_decisions; d++)
            if (d->knob == KNOB_RECLAIM && d->job == JOB_COLD) {
                obey(d, ratio);
                bytes += (double)knob_parse_bytes(d->to);
            }
    }
    return bytes / MIB;
}

#define assert_why(expected) assert_reason(policy_verdict(policy, 0).cold_reason, expected)

Test(policy_cold, is_off_unless_asked_for) {
    add_setting("app", "reclaim", "none");
    assert_near(run(300, 0, 4), 0, 0);
    cr_assert_not(policy_verdict(policy, 0).cold);
}

Test(policy_cold, marks_first_and_sweeps_a_minute_later) {
    assert_near(run(30, 0, 4), 0, 0);
    assert_why(REASON_STARTING);
    assert_near(run(60, 0, 4), 0.25, 0.01);
    cr_assert_gt(run(50, 0, 4), 200);
    step();
    cr_assert_eq(policy_verdict(policy, 0).freed_bytes, app->stored_bytes - app->pool_bytes);
}

Test(policy_cold, leaves_a_growing_one_alone) {
    for (int i = 0; i < 10; i++) {
        app->anon_bytes += app->anon_bytes / 4;
        assert_near(run(30, 0, 4), 0, 0);
    }
}

Test(policy_cold, is_no_pressure_to_the_rest) {
    run(102, 0, 4);
    for (int i = 0; i < 10; i++) {
        run(1, 50, 4);
        cr_assert_eq(plan.activity, ACTIVITY_IDLE);
    }
    cr_assert_gt(app->stored_bytes, 50 * MIB);
}

Test(policy_cold, stops_at_the_stall_although_psi_shows_none) {
    run(100, 0, 4);
    run(30, 120, 4);
    assert_near(run(300, 120, 4), 0, 0);
    assert_why(REASON_STALL_SPENT);
}

Test(policy_cold, a_larger_stall_lets_it_go_on) {
    add_setting("app", "reclaim_stall", "1%");
    run(88, 120, 4);
    cr_assert_gt(run(25, 120, 4), 100);
}

Test(policy_cold, pays_off_a_waking_before_it_goes_on) {
    run(100, 0, 4);
    /* A second of stall, which 0.1% pays in 1000. */
    run(5, 20000, 4);
    assert_near(run(800, 0, 4), 0, 0);
    cr_assert_gt(run(400, 0, 4), 0);
}

Test(policy_cold, rests_when_a_step_comes_straight_back) {
    run(110, 0, 4);
    run(2, 500, 4);
    assert_why(REASON_SETTLED);
    assert_near(run(3000, 0, 4), 0, 0);
    cr_assert_gt(run(5000, 0, 4), 0);
}

Test(policy_cold, stops_for_pages_that_do_not_compress) {
    cr_assert_lt(run(140, 0, 1), 1);
    assert_why(REASON_NOT_STORED);
}

Test(policy_cold, stops_for_pages_that_go_to_disk) {
    cr_assert_lt(run(140, 0, 0), 1);
    assert_why(REASON_NOT_STORED);
}

/* Each try writes to disk, and the kernel takes up to four times what is asked. */
Test(policy_cold, waits_over_a_minute_before_it_tries_such_pages_again) {
    assert_near(run(170, 0, 0), 0.25, 0.01);
    assert_near(run(100, 0, 0), 0.25, 0.01);
}

Test(policy_cold, takes_huge_pages_unless_they_are_seen_to_pass_zswap_by) {
    app->huge_bytes = 2 * MIB;
    sample.counters.huge_out_pages = 1;
    sample.takes_huge_pages = false;
    assert_near(run(300, 0, 4), 0, 0);
    assert_why(REASON_NOT_STORED);
    sample.takes_huge_pages = true;
    cr_assert_gt(run(600, 0, 4), 200);
}

Test(policy_cold, makes_room_in_the_pool) {
    run(300, 0, 2);
    cr_assert_gt(app->pool_bytes, 250 * MIB);
    cr_assert_lt(sample.zswap.pool_bytes, sample_resume_bytes(&sample));
}

Test(policy_cold, keeps_within_a_fixed_limit) {
    set("max_pool_percent", "20");
    run(300, 0, 2);
    assert_why(REASON_POOL_ROOM);
    cr_assert_lt(sample.zswap.pool_bytes, sample_resume_bytes(&sample));
}

#define HELD_BACK(name, change, reason)    \
    Test(policy_cold, name) {              \
        change;                            \
        assert_near(run(200, 0, 4), 0, 0); \
        assert_why(reason);                \
    }

HELD_BACK(spares_a_guarantee, app->memory_low_bytes = 600 * MIB, REASON_GUARANTEED)
HELD_BACK(respects_swappiness, sample.zswap.swappiness = 0, REASON_NO_SWAPPING)
HELD_BACK(leaves_half_of_swap, sample.swap.used_bytes = 2 * GIB, REASON_SWAP_SHORT)
HELD_BACK(respects_the_cgroups_cap, app->caps[CAP_ZSWAP_MAX] = (struct cap_sample){0}, REASON_POOL_ROOM)
HELD_BACK(scans_nothing_under_pressure, app->pressure.some_avg10 = 1000, REASON_PRESSURE)
HELD_BACK(keeps_its_hands_off, add_rule("app", "keep"), REASON_HELD)
HELD_BACK(spares_the_page_cache, (sample.vm.reclaim_support = RECLAIM_SIZE, app->file_bytes = 100 * MIB),
          REASON_PAGE_CACHE)

Test(policy_cold, leaves_the_free_swap_that_systemd_wants_for_hibernation) {
    sample.power.can_hibernate = 1;
    sample.swap.total_bytes = GIB;
    sample.memory.active_anon_bytes = 800 * MIB;
    assert_near(run(600, 0, 4), 135, 1);
    assert_why(REASON_HIBERNATION_SWAP);
    set("hibernation_room", "no");
    cr_assert_gt(run(1200, 0, 4), 200);
}

Test(policy_cold, and_half_of_the_swap_that_oomd_allows) {
    sample.oomd.swap_limit = 500;
    assert_near(run(600, 0, 4), 0.05 * 4096 / 2, 1);
    assert_why(REASON_SWAP_SHORT);
}
