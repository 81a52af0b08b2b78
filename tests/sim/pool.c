/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>

#include "sim.h"

TestSuite(sim_pool, .timeout = 120);

typedef struct job *start_t(struct sim *sim);

static unsigned parameter_writes(const struct sim *sim) {
    unsigned n = 0;

    for (int knob = 0; knob < PARAMETER_COUNT; knob++)
        n += sim->writes[knob];
    return n;
}

static double pool_share(const struct sim *sim) {
    return model_pool_pages(&sim->model) * PAGE / sim->model.machine.ram_bytes;
}

static double settled_speed(struct sim *sim, start_t *start, double seconds) {
    const struct job *job = start(sim);

    sim_run(sim, seconds);
    return sim_speed(sim, job, seconds / 5);
}

static void assert_settles(struct machine machine, start_t *start, double seconds) {
    static const uint64_t rivals[] = {5, 20, 50, 80};
    _cleanup_sim_ struct sim *sim = sim_steered(machine);
    double speed = settled_speed(sim, start, seconds);

    for (size_t i = 0; i < ELEMENTSOF(rivals); i++) {
        _cleanup_sim_ struct sim *rival = sim_fixed(machine, rivals[i]);
        double rival_speed = settled_speed(rival, start, seconds);

        cr_expect_geq(speed, 0.9 * rival_speed, "%.0f against %.0f at %d%%", speed, rival_speed,
                      (int)rivals[i]);
    }
    cr_expect_leq(sim->reversals, 1);
}

Test(sim_pool, fits) {
    assert_settles(guest_machine(), start_fits, 300);
}

Test(sim_pool, poor) {
    assert_settles(guest_machine(), start_poor, 300);
}

Test(sim_pool, cache) {
    assert_settles(guest_machine(), start_cache, 300);
}

Test(sim_pool, ballast) {
    assert_settles(guest_machine(), start_ballast, 300);
}

/* The disk is the same, so the time that it takes to move the pages goes with their number. */
Test(sim_pool, servers_from_64_gib_to_2_tib) {
    for (uint64_t gib = 64; gib <= 2048; gib *= 4) {
        assert_settles(server_machine((double)(gib * GIB)), start_fits, (double)gib * 5);
        assert_settles(server_machine((double)(gib * GIB)), start_cache, (double)gib * 5);
    }
}

Test(sim_pool, a_quiet_machine_is_left_alone) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim->model.zswap.shrinker_enabled = 1;
    sim_add(sim, "small.service", 0.5, 0, 3);
    sim_run(sim, 3600);
    cr_assert_eq(parameter_writes(sim) + sim->writes[KNOB_WRITEBACK] + sim->writes[KNOB_RECLAIM], 0);
    cr_assert_leq(sim->samples, 3 * 60);
}

Test(sim_pool, so_is_one_whose_swapped_pages_never_come_back) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim_fill(sim, sim_add(sim, "idle.service", 0, 2, 3));
    sim_run(sim, 600);
    cr_assert_gt(sim->model.disk_out, 0);
    cr_assert_eq(parameter_writes(sim) + sim->writes[KNOB_WRITEBACK] + sim->writes[KNOB_RECLAIM], 0);
}

Test(sim_pool, a_hot_pool_is_tried_ever_more_rarely) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());
    _cleanup_sim_ struct sim *rival = sim_fixed(guest_machine(), 50);
    double speed = sim_speed(sim, start_fits(sim), 4 * 3600);

    cr_assert_gt(speed, 0.97 * sim_speed(rival, start_fits(rival), 4 * 3600));
    cr_assert_gt(sim->reasons[REASON_SQUEEZED], 0);
    cr_assert_leq(sim->writes[KNOB_SHRINKER_ENABLED], 60, "%u", sim->writes[KNOB_SHRINKER_ENABLED]);
}

Test(sim_pool, a_pool_that_has_gone_cold_gives_way_to_the_page_cache) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());
    struct job *service = start_fits(sim);

    sim_run(sim, 300);
    cr_assert_gt(pool_share(sim), 0.25);
    service->running = false;

    const struct job *reader = sim_add_reader(sim, 0.7);
    sim_run(sim, 600);
    cr_assert_lt(reader->hot.disk, 0.02 * reader->hot.ram);
    cr_assert_eq(sim->model.zswap.shrinker_enabled, 0);
    cr_assert_not(service->capped);
}

Test(sim_pool, an_old_kernel_grows_its_pool_too) {
    struct machine machine = guest_machine();

    machine.old_kernel = true;
    assert_settles(machine, start_fits, 300);
}

Test(sim_pool, a_dry_run_says_each_thing_once) {
    _cleanup_sim_ struct sim *sim = sim_steered(guest_machine());

    sim_configure(sim, "dry_run", "yes");
    sim_configure(sim, "max_pool_percent", "30");
    sim_rule(sim, "load.service", "never");
    sim_speed(sim, start_fits(sim), 60);
    cr_assert_eq(sim->writes[KNOB_MAX_POOL_PERCENT], 1);
    cr_assert_eq(sim->writes[KNOB_WRITEBACK], 1);
}
