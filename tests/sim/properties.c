/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whatever the counters do, the policy keeps to its bounds. Each seed is one run of random samples. */

#include <criterion/criterion.h>
#include <math.h>

#include "sim.h"

#define SEEDS 300
#define STEPS 400
#define CALM_STEPS 5
#define CGROUPS 80

TestSuite(sim_properties, .timeout = 120);

static uint64_t state;

static uint64_t below(uint64_t n) {
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (state >> 16) % n;
}

/* Lets each uint64_t in a range grow, and now and then reset, wrap, vanish or jump. */
static void disturb(void *start, const void *end) {
    for (uint64_t *value = start; (const void *)value < end; value++) {
        const uint64_t faults[] = {0, UNKNOWN, UNKNOWN - 1 - below(1000), below(1ULL << 40),
                                   *value & UINT32_MAX};

        *value = below(25) == 0 ? faults[below(ELEMENTSOF(faults))] : *value + below(1ULL << below(28));
    }
}

#define DISTURB(object) disturb(&(object), &(object) + 1)

/* Random limits on every cgroup leave no room for a reclaim, so only some runs have them. */
static void next_sample(struct sample *s, bool limited) {
    s->time_usec = below(50) == 0 ? below(s->time_usec + 1) : s->time_usec + below(3 * USEC_PER_SEC);
    s->held_knobs = below(10) == 0 ? below(1 << PARAMETER_COUNT) : 0;
    s->zswap.pool_bytes = below(30) == 0 ? UNKNOWN : below(MIN(s->memory.total_bytes, 4 * TIB) + 1);
    DISTURB(s->zswap.stored_bytes);
    DISTURB(s->kernel_cpu_usec);
    DISTURB(s->memory);
    DISTURB(s->counters);
    DISTURB(s->rejects);
    DISTURB(s->pressure);
    DISTURB(s->swap_disks);
    DISTURB(s->all_disks);
    DISTURB(s->swap.used_bytes);

    s->n_cgroups = below(20) == 0 ? below(CGROUPS + 1) : s->n_cgroups;
    for (size_t i = 0; i < s->n_cgroups; i++) {
        struct cgroup_sample *cgroup = &s->cgroups[i];

        if (cgroup->id == 0 || below(200) == 0) {
            uint64_t id = cgroup->id + CGROUPS + (cgroup->id ? 0 : i);

            cgroup_sample_clear(cgroup);
            cgroup->id = id;
            cgroup->path = i % 2 ? "db.service" : "web.service";
            cgroup->writeback = below(8) != 0;
            cgroup->held = below(8) == 0;
        }
        if (below(4) != 0)
            cgroup->time_usec = s->time_usec;
        disturb(&cgroup->memory_bytes, &cgroup->memory_max_bytes);
        disturb(&cgroup->anon_bytes, cgroup + 1);
        if (limited)
            disturb(&cgroup->memory_max_bytes, &cgroup->anon_bytes);
        else
            cgroup->memory_min_bytes = below(cgroup->memory_bytes / 2 + 1);
    }
}

/* Nothing is restored while anything moves, so each run ends with a few samples in which nothing does. */
static void next_calm_sample(struct sample *s) {
    s->time_usec += 10 * USEC_PER_SEC;
    for (size_t i = 0; i < s->n_cgroups; i++)
        s->cgroups[i].time_usec = s->time_usec;
}

static void check_and_apply(const struct config *config, struct sample *s, const struct decision *d,
                            uint64_t *shielded_ids) {
    uint64_t value = strtoull(d->to, NULL, 10);

    for (size_t i = 0; i < d->n_evidence; i++)
        cr_assert(isfinite(d->evidence[i].value), "%s", d->evidence[i].name);
    cr_assert_not(s->held_knobs >> d->knob & 1);

    if (d->knob == KNOB_MAX_POOL_PERCENT) {
        cr_assert(value >= config->pool_floor_percent && value <= config->pool_ceiling_percent);
        s->zswap.max_pool_percent = value;
    } else if (d->knob == KNOB_ACCEPT_THRESHOLD_PERCENT) {
        cr_assert(value >= 90 && value < 100);
        s->zswap.accept_threshold_percent = value;
    } else if (d->knob == KNOB_SHRINKER_ENABLED) {
        cr_assert_leq(value, 1);
        s->zswap.shrinker_enabled = value;
    } else if (d->knob == KNOB_HUGE_PAGES) {
        cr_assert(!s->takes_huge_pages && !s->huge_pages_chosen);
        cr_assert(streq(d->to, "madvise") || streq(d->to, "always"), "%s", d->to);
        memcpy(s->zswap.huge_pages, d->to, KNOB_VALUE_SIZE);
        s->changed_knobs = (uint64_t)streq(d->to, "madvise") << KNOB_HUGE_PAGES;
    } else if (d->knob == KNOB_SWAPPINESS) {
        cr_assert(!s->vm.mglru && (value == 180 || value == 60));
        s->zswap.swappiness = value;
    } else if (d->knob == KNOB_PAGE_CLUSTER) {
        cr_assert(pins_pages_from_pool(s->vm.reclaim_support) && (value == 0 || value == 3));
        s->zswap.page_cluster = value;
    } else if (d->knob == KNOB_COMPRESSOR) {
        cr_assert(streq(d->to, "lz4") || streq(d->to, "zstd"), "%s", d->to);
        memcpy(s->zswap.compressor, d->to, KNOB_VALUE_SIZE);
    } else if (d->knob >= KNOB_ZSWAP_MAX) {
        cr_assert_lt(d->cgroup, s->n_cgroups);
        cr_assert_not(s->cgroups[d->cgroup].held_caps >> knob_cap(d->knob) & 1);
        cr_assert_leq(knob_parse_bytes(d->to), s->cgroups[d->cgroup].caps[knob_cap(d->knob)].original_bytes);
    } else if (d->knob == KNOB_RESTORE) {
        cr_assert_lt(d->cgroup, s->n_cgroups);
        cr_assert_leq((double)value, (double)cgroup_swapped_bytes(&s->cgroups[d->cgroup]));
        cr_assert_gt(room_to_restore(s->memory.total_bytes, s->memory.free_bytes), 0);
        cr_assert_gt(cgroup_own_room_to_restore(&s->cgroups[d->cgroup]), 0);
    } else {
        cr_assert_lt(d->cgroup, s->n_cgroups);
        cr_assert_not(s->cgroups[d->cgroup].held);
    }

    if (d->knob == KNOB_RECLAIM) {
        const struct cgroup_sample *c = &s->cgroups[d->cgroup];

        /* A pool over a bound is emptied whatever is left of the budget. */
        bool empties =
            (d->job == JOB_FLUSH && d->reason != REASON_SQUEEZED) || d->reason == REASON_SWAP_CACHE;
        cr_assert(value <= config->write_budget_bytes || empties);
        if (or_zero(c->memory_min_bytes) > 0 || or_zero(c->memory_low_bytes) > 0)
            cr_assert_leq(value, difference(or_zero(c->memory_bytes),
                                            MAX(or_zero(c->memory_min_bytes), or_zero(c->memory_low_bytes))));
    }
    if (d->knob == KNOB_WRITEBACK) {
        cr_assert(value == 0 || shielded_ids[d->cgroup] == s->cgroups[d->cgroup].id, "undid another's 0");
        shielded_ids[d->cgroup] = s->cgroups[d->cgroup].id;
        s->cgroups[d->cgroup].writeback = value;
    }
}

static void run_seed(uint64_t seed, unsigned *writes) {
    state = seed;

    _cleanup_sim_ struct sim *sim = sim_steered(server_machine((double)((256 * MIB) << below(14))));
    struct cgroup_sample cgroups[CGROUPS] = {0};
    uint64_t shielded_ids[CGROUPS] = {0};
    struct sample sample;
    struct plan plan;
    bool limited = below(4) == 0;

    sim->config->pool_floor_percent = 1 + below(40);
    sim->config->pool_ceiling_percent = sim->config->pool_floor_percent + below(50);
    sim->config->write_budget_bytes = below(2) ? UNKNOWN : below(TIB);
    sim_rule(sim, "db.service", "protect");
    model_sample(&sim->model, &sample);
    sample.cgroups = cgroups;
    sample.vm.reclaim_support = RECLAIM_ANON_ONLY;
    sample.vm.mglru = seed % 2;
    sample.takes_huge_pages = seed % 3 == 0;
    sample.huge_pages_chosen = seed % 4 == 0;
    memcpy(sample.zswap.huge_pages, "always", sizeof("always"));

    for (int step = 0; step < STEPS + CALM_STEPS; step++) {
        size_t guarded = 0;

        if (step < STEPS)
            next_sample(&sample, limited);
        else
            next_calm_sample(&sample);
        policy_step(sim->policy, sim->config, &sample, &plan);
        cr_assert(plan.sleep_usec >= 100 * USEC_PER_MSEC && plan.sleep_usec <= USEC_PER_MINUTE);
        cr_assert_leq(plan.n_decisions, PLAN_DECISIONS_MAX);
        for (size_t i = 0; i < plan.n_decisions; i++) {
            check_and_apply(sim->config, &sample, &plan.decisions[i], shielded_ids);
            writes[plan.decisions[i].knob]++;
        }
        for (size_t i = 0; i < sample.n_cgroups; i++)
            guarded += policy_verdict(sim->policy, i).guarded;
        cr_assert_leq(guarded, SHIELDS_MAX);
    }
}

Test(sim_properties, bounds_hold) {
    unsigned writes[KNOB_COUNT] = {0};

    for (uint64_t seed = 1; seed <= SEEDS; seed++)
        run_seed(seed, writes);
    for (int knob = KNOB_MAX_POOL_PERCENT; knob < KNOB_COUNT; knob++)
        cr_expect_gt(writes[knob], 0, "no run wrote %s, so nothing was checked", knob_name(knob));
}
