/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is worked out from one cgroup's counters. */

#include "policy-rig.h"

TestSuite(policy_tracks, .init = set_up, .fini = tear_down, .timeout = 10);

static struct cgroup_sample *app;

static void begin(void) {
    app = add_unit("app.service", 100, 30, 0);
    app->scanned_pages = app->reclaimed_pages = 0;
    memset(sample.rejects, 0, sizeof(sample.rejects));
    measure();
}

static double refused_after(uint64_t scanned, uint64_t reclaimed) {
    app->scanned_pages += scanned;
    app->reclaimed_pages += reclaimed;
    measure();
    return tracks.items[0].refused_pages;
}

Test(policy_tracks, fruitless_scans_are_refusals_while_the_pool_may_be_closed) {
    begin();
    cr_assert_eq(refused_after(1000, 10), 0);
    sample.zswap.pool_bytes = 200 * MIB;
    cr_assert_eq(refused_after(1000, 10), 990);
    cr_assert_eq(refused_after(1000, 200), 0, "these bear fruit");
}

Test(policy_tracks, and_near_its_own_cap) {
    begin();
    app->caps[CAP_ZSWAP_MAX].bytes = 32 * MIB;
    cr_assert_eq(refused_after(1000, 10), 990);
}

Test(policy_tracks, and_where_a_limit_leaves_no_room) {
    begin();
    app->swap_max_bytes = GIB;
    measure();
    cr_assert_eq(refused_after(1000, 10), 990);
}

Test(policy_tracks, the_modules_count_takes_two_readings_and_leaves_out_children) {
    begin();
    sample.zswap.pool_bytes = 200 * MIB;
    app->rejected_pages = 0;
    cr_assert_eq(refused_after(1000, 0), 1000);
    app->rejected_pages = 50;
    cr_assert_eq(refused_after(1000, 0), 50);
    app->has_children = true;
    cr_assert_eq(refused_after(1000, 0), 1000);
    app->has_children = false;
    app->rejected_pages = UNKNOWN;
    cr_assert_eq(refused_after(1000, 0), 1000);
}

Test(policy_tracks, its_stall_is_its_own_or_else_the_machines) {
    sample.pressure.some_usec = 0;
    begin();
    sample.pressure.some_usec += USEC_PER_SEC / 2;
    app->pressure.some_usec = 0;
    measure();
    sample.pressure.some_usec += USEC_PER_SEC / 2;
    app->pressure.some_usec += USEC_PER_SEC / 4;
    measure();
    cr_assert_eq(tracks.items[0].stall, 0.25);

    sample.pressure.some_usec += USEC_PER_SEC / 2;
    app->pressure.some_usec = UNKNOWN;
    measure();
    cr_assert_eq(tracks.items[0].stall, 0.5);
}

Test(policy_tracks, its_share_is_of_all_that_came_back_since_it_was_read) {
    begin();
    unread = app;
    flow(NULL, FLOW(.disk_in = 300));
    measure();
    unread = NULL;
    flow(app, FLOW(.disk_in = 100));
    measure();
    cr_assert_eq(tracks.items[0].shares[FROM_DISK], 0.25);
}

Test(policy_tracks, it_has_no_rate_across_a_sleep) {
    begin();
    tracks.woke_usec = sample.time_usec + 1;
    flow(app, FLOW(.pool_in = 1000));
    measure();
    cr_assert_eq(tracks.items[0].in[FROM_POOL], 0);
}

Test(policy_tracks, one_that_is_busy_from_birth_gets_the_blame) {
    app = add_unit("app.service", 100, 30, 0);
    app->refault_file_pages = app->scanned_pages = 1000;

    double now = measure()->now;
    cr_assert_eq(tracks.items[0].shares[FROM_FILE], 1);
    cr_assert_eq(tracks.items[0].scanned_time, now);
}

Test(policy_tracks, a_few_pages_give_no_ratio) {
    begin();
    app->pool_bytes = app->stored_bytes = 40960;
    measure();
    cr_assert_eq(tracks.items[0].ratio, 3);
}

static int confined_percent(enum source source) {
    struct step *part = measure();

    for (size_t i = 0; i < tracks.n; i++)
        tracks.items[i].shares[source] = 0.09 * (double)(i + 1);
    return (int)(1001 * tracks_confined(&tracks, source, part)) / 10;
}

static void fill_its_limit(struct cgroup_sample *cgroup) {
    cgroup->memory_bytes = cgroup->memory_max_bytes = 100 * MIB;
}

Test(policy_tracks, a_loss_under_nested_limits_counts_once) {
    add_cgroup("a", NO_CGROUP);
    add_cgroup("a/b", 0);
    fill_its_limit(add_cgroup("a/b/c", 1));
    cr_assert_eq(confined_percent(FROM_POOL), 30);
    fill_its_limit(&cgroups[0]);
    cr_assert_eq(confined_percent(FROM_POOL), 10);
}

Test(policy_tracks, a_reader_that_shares_its_limit_with_the_pool_is_not_confined) {
    fill_its_limit(add_unit("app.service", 50, 50, 0));
    cr_assert_eq(confined_percent(FROM_FILE), 0);
    cr_assert_eq(confined_percent(FROM_POOL), 10);
}
