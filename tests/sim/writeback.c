/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>

#include "sim.h"

TestSuite(sim_writeback, .timeout = 120);

static struct job *sleeping_service(struct sim *sim, double ratio) {
    struct job *service = sim_add(sim, "db.service", 0.43, 0, ratio);

    service->running = false;
    sim_fill(sim, service);
    return service;
}

/* A batch job pushes the service out and ends; returns the pages that the service then reads from disk. */
static double wake_after_batch(struct sim *sim, struct job *service) {
    double before = service->disk_in;

    sim_fill(sim, sim_add(sim, "batch.service", 0, 1.6, 2));
    sim_run(sim, 30);
    sim->model.n_jobs--;

    service->running = true;
    sim_run(sim, 90);
    service->running = false;
    return service->disk_in - before;
}

Test(sim_writeback, protect_reads_nothing_from_disk) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim_rule(sim, "db.service", "protect");
    struct job *service = sleeping_service(sim, 3.4);
    for (int waking = 0; waking < 3; waking++)
        cr_assert_eq(wake_after_batch(sim, service), 0);
}

Test(sim_writeback, auto_learns_from_one_waking) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());
    struct job *service = sleeping_service(sim, 3.4);

    cr_assert_gt(wake_after_batch(sim, service), 1000);
    sim_run(sim, 60);
    cr_assert_lt(wake_after_batch(sim, service), 100);
}

Test(sim_writeback, auto_leaves_pages_that_compress_badly) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim_speed(sim, sim_add(sim, "load.service", 1.3, 0, 1.2), 300);
    cr_assert_gt(sim->model.jobs[0].disk_in, 1000);
    cr_assert_eq(sim->writes[KNOB_WRITEBACK], 0);
}

Test(sim_writeback, auto_does_not_judge_a_hog_by_its_neighbours_ratio) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sleeping_service(sim, 3.4);
    const struct job *hog = sim_add(sim, "hog.service", 1, 0, 1);
    sim_run(sim, 300);
    cr_assert_gt(hog->disk_in, 1000);
    cr_assert_eq(sim->writes[KNOB_WRITEBACK], 0);
}

Test(sim_writeback, the_guard_lets_go_in_3_s_and_waits_ever_longer) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim_rule(sim, "db.service", "protect");
    const struct job *job = sim_add(sim, "db.service", 1.4, 0, 1);
    while (sim->model.refused == 0)
        sim_run(sim, 0.05);
    cr_assert(job->writeback_off);
    sim_run(sim, 3);
    cr_assert_not(job->writeback_off);

    sim_run(sim, 3600);
    cr_assert_leq(sim->writes[KNOB_WRITEBACK], 16, "%u", sim->writes[KNOB_WRITEBACK]);
    cr_assert_gt(job->operations, 0);
}

Test(sim_writeback, never_has_no_guard) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim_rule(sim, "db.service", "never");
    const struct job *job = sim_add(sim, "db.service", 1.4, 0, 1);
    sim_run(sim, 600);
    cr_assert_gt(sim->model.refused, 0);
    cr_assert(job->writeback_off);
}

Test(sim_writeback, a_shield_never_keeps_the_pool_closed_for_the_rest) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim_configure(sim, "max_pool_percent", "10");
    sim_rule(sim, "db.service", "protect");
    sim_fill(sim, sim_add(sim, "db.service", 0, 1.08, 3.4)); /* takes 9.2% */
    sim_run(sim, 3);
    cr_assert_not(sim->model.jobs[0].writeback_off);
    cr_assert_geq(sim->reasons[REASON_POOL_SHARE], 1);
}

Test(sim_writeback, an_administrators_zero_stays_in_every_mode) {
    static const char *const modes[] = {"auto", "protect", "never", "always", "keep"};

    for (size_t i = 0; i < ELEMENTSOF(modes); i++) {
        _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

        sim_rule(sim, "db.service", modes[i]);
        sim_add(sim, "db.service", 1.4, 0, 1)->writeback_off = true;
        sim_run(sim, 120);
        cr_assert_eq(sim->writes[KNOB_WRITEBACK], 0, "%s", modes[i]);
        cr_assert_eq(policy_verdict(sim->policy, 0).reason, REASON_HELD);
    }
}

Test(sim_writeback, a_reset_is_repaired) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim_rule(sim, "db.service", "protect");
    struct job *service = sleeping_service(sim, 3);
    service->writeback_off = false;
    sim_run(sim, 31);
    cr_assert(service->writeback_off);
}

Test(sim_writeback, a_shield_goes_with_its_rule_and_with_zswap) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim_rule(sim, "db.service", "protect");
    const struct job *service = sleeping_service(sim, 3);
    sim_rule(sim, "db.service", "auto");
    sim_run(sim, 31);
    cr_assert_not(service->writeback_off);

    sim_rule(sim, "db.service", "protect");
    sim_run(sim, 31);
    cr_assert(service->writeback_off);
    sim_configure(sim, "enabled", "no");
    sim_run(sim, 31);
    cr_assert_not(service->writeback_off, "without zswap it could not swap at all");
}
