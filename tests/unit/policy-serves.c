/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The shield that "auto" raises for a service that answers requests beside a larger program. */

#include "policy-rig.h"

TestSuite(policy_serves, .init = set_up, .fini = tear_down, .timeout = 10);

static struct cgroup_sample *db, *app;
static bool reclaimed = true;

static void begin(uint64_t app_mib) {
    sample.cgroup_support = CGROUP_INHERITED_WRITEBACK;
    sample.memory.free_bytes = 200 * MIB;
    db = add_unit("db.service", 100, 0, 40);
    app = add_unit("app.service", app_mib, 0, 0);
    db->writeback = 1;
    db->cpu_usec = db->scanned_pages = 0;
}

/* Gives the seconds until its writeback changed, or 0 if it did not. */
static int work(int seconds, int cpu_percent, uint64_t disk_pages) {
    uint64_t before = db->writeback;

    for (int i = 1; i <= seconds; i++) {
        db->cpu_usec += (uint64_t)cpu_percent * USEC_PER_SEC / 100;
        db->cpu_read_usec = sample.time_usec + USEC_PER_SEC;
        db->scanned_pages += reclaimed;
        run_for(1, db, FLOW(.disk_in = disk_pages));
        if (db->writeback != before)
            return i;
    }
    return 0;
}

Test(policy_serves, it_is_shielded_once_it_has_waited_a_second) {
    begin(600);

    int seconds = work(60, 10, 500);
    cr_assert(seconds >= 10 && seconds <= 13, "after %d s", seconds);
    assert_reason(policy_verdict(policy, 0).reason, REASON_SERVES);
    cr_assert(policy_verdict(policy, 0).guarded);
    cr_assert_eq(work(600, 10, 0), 0, "the shield must outlast the waiting that it has ended");
}

Test(policy_serves, a_job_that_computes_all_the_time_is_not) {
    begin(600);
    cr_assert_eq(work(60, 80, 500), 0);
}

Test(policy_serves, nor_one_that_waits_all_the_time) {
    begin(600);
    cr_assert_eq(work(60, 5, 4000), 0);
}

Test(policy_serves, nor_a_service_that_is_itself_among_the_largest) {
    begin(200);
    cr_assert_eq(work(60, 10, 500), 0);
}

Test(policy_serves, nor_one_whose_pages_compress_badly) {
    begin(600);
    db->pool_bytes = 10 * MIB;
    db->stored_bytes = 13 * MIB;
    cr_assert_eq(work(60, 10, 500), 0);
    assert_reason(policy_verdict(policy, 0).reason, REASON_POOR_RATIO);
}

Test(policy_serves, the_shield_goes_with_the_shortage_and_returns_with_the_next) {
    begin(600);
    cr_assert_gt(work(60, 10, 500), 0);
    reclaimed = false;
    cr_assert_eq(work(100, 10, 0), 60);
    db->id += 100;
    db->scanned_pages = 0;
    cr_assert_eq(work(10, 10, 0), 0);
    reclaimed = true;
    cr_assert_eq(work(10, 10, 0), 1);
}
