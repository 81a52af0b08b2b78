/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Single steps on samples made by hand; tests/sim has the behaviour over time. */

#include <criterion/criterion.h>

#include "policy/policy.h"

static struct config *config;
static struct policy *policy;
static struct sample sample;
static struct cgroup_sample cgroups[3];
static struct plan plan;

static void set_up(void) {
    cr_assert_eq(config_new(&config), 0);
    cr_assert_eq(policy_new(&policy), 0);
    sample_clear(&sample);
    sample.time_usec = USEC_PER_HOUR;
    sample.page_bytes = 4096;
    sample.zswap = (struct zswap_sample){1, 1, 20, 90, 0, "lzo", "", 0, 0};
    sample.memory = (struct memory_sample){.total_bytes = GIB, .anon_bytes = 800 * MIB};
    sample.swap.total_bytes = 4 * GIB;
    sample.counters = (struct counter_sample){0};
    sample.cgroups = cgroups;
}

static void tear_down(void) {
    policy_free(policy);
    config_free(config);
}

TestSuite(policy_steps, .init = set_up, .fini = tear_down, .timeout = 10);

/* The step's decisions, as "knob=value ..." with a cgroup's path in place of its knob. */
static const char *step(void) {
    static char text[1024];
    size_t n = 0;

    sample.time_usec += USEC_PER_SEC;
    for (size_t i = 0; i < sample.n_cgroups; i++)
        cgroups[i].time_usec = sample.time_usec;
    policy_step(policy, config, &sample, &plan);

    text[0] = '\0';
    for (const struct decision *d = plan.decisions; d < plan.decisions + plan.n_decisions; d++)
        n += (size_t)snprintf(text + n, sizeof(text) - n, "%s%s=%s", n ? " " : "",
                              d->cgroup == NO_CGROUP ? knob_name(d->knob) : cgroups[d->cgroup].path, d->to);
    return text;
}

#define assert_step_of(decisions, expected) \
    do {                                    \
        const char *got = (decisions);      \
        cr_assert_str_eq(got, expected);    \
    } while (0)
#define assert_step(expected) assert_step_of(step(), expected)

static void set(const char *key, const char *value) {
    cr_assert_eq(config_set(config, key, value, &(struct config_error){0}), 0);
}

Test(policy_steps, zswap_is_turned_on_before_the_compressor_is_chosen) {
    sample.zswap.enabled = 0;
    set("compressor", "zstd");
    set("zpool", "zsmalloc");
    assert_step("enabled=1 compressor=zstd");
}

Test(policy_steps, the_kernel_command_line_keeps_zswap_off) {
    sample.zswap.enabled = 0;
    sample.boot_disabled = 1;
    assert_step("");
    cr_assert_eq(plan.reason, REASON_BOOT_DISABLED);
    set("enabled", "yes");
    assert_step("enabled=1");
}

Test(policy_steps, zram_turns_off_only_what_the_policy_turned_on) {
    sample.swap.zram_bytes = GIB;
    assert_step("");
    cr_assert_eq(plan.activity, ACTIVITY_INACTIVE);

    sample.swap.zram_bytes = sample.zswap.enabled = 0;
    assert_step("enabled=1");
    sample.zswap.enabled = 1;
    sample.swap.zram_bytes = GIB;
    assert_step("enabled=0");
}

Test(policy_steps, a_held_knob_is_not_written_even_if_configured) {
    set("max_pool_percent", "33");
    sample.held_knobs = 1 << KNOB_MAX_POOL_PERCENT;
    assert_step("");
    sample.held_knobs = 0;
    assert_step("max_pool_percent=33");
}

Test(policy_steps, without_psi_it_looks_often) {
    step();
    cr_assert_leq(plan.sleep_usec, 2 * USEC_PER_SEC);
    sample.pressure.some_usec = 0;
    step();
    step();
    cr_assert_geq(plan.sleep_usec, 20 * USEC_PER_SEC);
}

static void grow_pool(uint64_t pool_bytes, uint64_t stored_bytes) {
    sample.zswap.pool_bytes += pool_bytes;
    sample.zswap.stored_bytes += stored_bytes;
    sample.counters.zswap_out_pages += stored_bytes / 4096;
}

Test(policy_steps, a_pool_of_pages_that_do_not_compress_stops_growing) {
    step();
    grow_pool(50 * MIB, 51 * MIB);
    assert_step("max_pool_percent=4");
}

Test(policy_steps, so_does_one_whose_pages_stop_compressing) {
    sample.zswap.max_pool_percent = 50;
    set("accept_threshold_percent", "keep");
    step();
    grow_pool(100 * MIB, 350 * MIB);
    assert_step("");
    grow_pool(50 * MIB, 50 * MIB);
    assert_step("max_pool_percent=14");
}

Test(policy_steps, holes_in_the_pool_are_not_a_poor_ratio) {
    sample.zswap.max_pool_percent = 50;
    step();
    grow_pool(100 * MIB, 350 * MIB);
    assert_step("");
    sample.zswap.stored_bytes = 30 * MIB;
    assert_step("");
    grow_pool(MIB, 3 * MIB);
    assert_step("");
}

Test(policy_steps, code_paged_in_during_a_burst_does_not_close_the_pool) {
    sample.zswap.max_pool_percent = 50;
    sample.swap.used_bytes = 0;
    step();
    for (int i = 0; i < 6; i++) {
        grow_pool(10 * MIB, 30 * MIB);
        sample.swap.used_bytes += 30 * MIB;
        sample.counters.refault_file_pages += 1500;
        assert_step("");
    }
    for (int i = 0; i < 3 && plan.n_decisions == 0; i++) {
        sample.counters.refault_file_pages += 1500;
        step();
    }
    cr_assert_eq(plan.decisions[0].reason, REASON_POOL_COLD, "the same loss after the burst does");
}

Test(policy_steps, a_small_pool_is_not_blamed_for_refaults) {
    grow_pool(20 * MIB, 60 * MIB);
    for (int i = 0; i < 30; i++) {
        sample.counters.refault_file_pages += 3000;
        assert_step("");
    }
}

Test(policy_steps, the_module_tells_how_far_a_hot_pool_must_grow) {
    struct histogram *ages = &sample.module.refault_age_bytes;

    set("accept_threshold_percent", "keep");
    sample.module.loaded = true;
    ages->n_buckets = 2;
    sample.zswap.max_pool_percent = 50;
    grow_pool(500 * MIB, 1500 * MIB);
    step();
    for (int i = 0; i < 10 && plan.n_decisions == 0; i++) {
        sample.counters.disk_in_pages += 2000;
        sample.counters.disk_out_pages += 2000;
        ages->counts[0] += 100;
        ages->counts[1] += 100;
        ages->sum += 100 * (640 * MIB);
        step();
    }
    cr_assert_eq(plan.decisions[0].reason, REASON_POOL_HOT);
    cr_assert_str_eq(plan.decisions[0].to, "62");
}

Test(policy_steps, a_pool_that_yields_to_the_page_cache_sets_off_no_writeback) {
    sample.zswap.max_pool_percent = 50;
    sample.swap.used_bytes = 0;
    step();
    grow_pool(150 * MIB, 300 * MIB);
    sample.swap.used_bytes += 300 * MIB;
    sample.memory.anon_bytes -= 300 * MIB;
    sample.memory.file_bytes += 150 * MIB;
    assert_step("max_pool_percent=15 accept_threshold_percent=99"); /* it takes 14.6% */
}

Test(policy_steps, a_few_refaults_in_a_burst_are_not_a_growing_page_cache) {
    sample.zswap.max_pool_percent = 50;
    sample.swap.used_bytes = 0;
    sample.memory.file_bytes = 50 * MIB;
    set("accept_threshold_percent", "keep");
    step();
    grow_pool(200 * MIB, 400 * MIB);
    sample.swap.used_bytes += 400 * MIB;
    assert_step("");
    grow_pool(6 * MIB, 12 * MIB);
    sample.swap.used_bytes += 12 * MIB;
    sample.memory.anon_bytes -= 12 * MIB;
    sample.memory.file_bytes += 12 * MIB;
    assert_step("");
}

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
    sample.n_cgroups = 1;
    cgroup_sample_clear(&cgroups[0]);
    cgroups[0].path = "idle.service";
    cgroups[0].pool_bytes = 100 * MIB;
    cgroups[0].anon_bytes = 400 * MIB;
    sample.swap.used_bytes = cgroups[0].swap_bytes = 200 * MIB;
    sample.memory.free_bytes = 60 * MIB;
    assert_step("");
    assert_step_of(displace(), "");
    assert_step_of(displace(), "");
}

Test(policy_steps, room_is_made_for_a_reader_once_the_idle_cgroup_is_half_swapped) {
    begin_reading();
    assert_step_of(displace(), "idle.service=41943040");
    cr_assert_eq(plan.decisions[0].reason, REASON_CACHE_GROWING);
    cr_assert(plan.wants_cgroups);

    sample.memory.free_bytes += 50 * MIB;
    assert_step_of(displace(), ""); /* over a second ahead */
    sample.memory.free_bytes -= 50 * MIB;
    assert_step(""); /* the reader has stopped */
}

Test(policy_steps, but_not_from_a_cgroup_that_uses_its_swap) {
    begin_reading();
    cgroups[0].zswap_in_pages = 0;
    step();
    cgroups[0].zswap_in_pages += 500;
    assert_step_of(displace(), "");
}

Test(policy_steps, nor_from_one_that_is_to_be_kept) {
    cr_assert_eq(config_add_rule(config, "idle.service", "keep", &(struct config_error){0}), 0);
    begin_reading();
    assert_step_of(displace(), "");
}

Test(policy_steps, nor_beyond_the_write_budget) {
    set("write_budget", "190M");
    begin_reading();
    assert_step_of(displace(), "idle.service=41943040");
    assert_step_of(displace(), "");
}

Test(policy_steps, a_few_pages_do_not_open_a_pool_that_yields) {
    begin_reading();
    sample.counters.disk_in_pages += 300;
    assert_step("");
    sample.swap.used_bytes += MIB;
    assert_step("");
    sample.swap.used_bytes += 20 * MIB;
    assert_step("max_pool_percent=50");
}

static uint64_t sleep_after_swapping(int seconds, uint64_t disk_in) {
    for (int i = 0; i < seconds; i++) {
        sample.counters.zswap_in_pages += 1000;
        sample.counters.disk_in_pages += disk_in;
        step();
    }
    return plan.sleep_usec;
}

Test(policy_steps, steady_swapping_is_sampled_half_as_often) {
    cr_assert_eq(sleep_after_swapping(8, 0), USEC_PER_SEC);
    cr_assert_eq(sleep_after_swapping(8, 0), 2 * USEC_PER_SEC);
    cr_assert_eq(sleep_after_swapping(1, 500), USEC_PER_SEC, "not while the disk is read");
    grow_pool(80 * MIB, 240 * MIB);
    cr_assert_eq(sleep_after_swapping(60, 0), USEC_PER_SEC, "nor where a burst would not fit");
}

Test(policy_steps, unknown_ram_is_no_reason_to_hurry) {
    sample.memory.total_bytes = UNKNOWN;
    for (int i = 0; i < 4; i++) {
        sample.counters.zswap_in_pages += 1000;
        step();
    }
    cr_assert_eq(plan.sleep_usec, config->interval_usec);
}

/* A full pool of 20%, with as much again on disk, and so many pages a second moving. */
static const char *overflow(uint64_t pool_in, uint64_t disk_in, uint64_t disk_out) {
    const char *decisions = "";

    set("accept_threshold_percent", "keep");
    grow_pool(200 * MIB, 600 * MIB);
    sample.swap.used_bytes = 1200 * MIB;
    step();
    for (int i = 0; i < 10 && !*decisions; i++) {
        sample.zswap.max_pool_percent = 50;
        sample.zswap.pool_bytes = 500 * MIB;
        sample.counters.zswap_in_pages += pool_in;
        sample.counters.disk_in_pages += disk_in;
        sample.counters.disk_out_pages += disk_out;
        decisions = step();
    }
    return decisions;
}

Test(policy_steps, overflow_that_is_as_hot_as_the_pool_earns_a_raise) {
    const char *decisions = overflow(1000, 1000, 4000);

    cr_assert_str_eq(decisions, "max_pool_percent=60");
}

Test(policy_steps, overflow_that_is_colder_does_not) {
    cr_assert_str_empty(overflow(3000, 1000, 4000));
}

Test(policy_steps, nor_do_reads_of_what_overflowed_long_ago) {
    cr_assert_str_empty(overflow(1000, 1000, 0));
}

/* Until the shrinker is on. */
static void starve_the_cache(void) {
    sample.n_cgroups = 1;
    cgroup_sample_clear(&cgroups[0]);
    cgroups[0].path = "idle.service";
    cgroups[0].pool_bytes = 200 * MIB;
    set("max_pool_percent", "keep");
    set("accept_threshold_percent", "keep");
    grow_pool(200 * MIB, 400 * MIB);
    for (int i = 0; i < 10 && plan.n_decisions == 0; i++) {
        sample.counters.refault_file_pages += 3000;
        step();
    }
    cr_assert_eq(plan.decisions[0].knob, KNOB_SHRINKER_ENABLED);
    sample.zswap.shrinker_enabled = 1;
}

Test(policy_steps, ram_that_the_kernel_keeps_free_is_no_room_for_the_cache) {
    sample.memory.free_bytes = 100 * MIB;
    starve_the_cache();
    sample.counters.refault_file_pages += 3000;
    cr_assert(startswith(step(), "idle.service="));
    sample.memory.free_bytes = 150 * MIB;
    sample.memory.file_bytes += 10 * MIB;
    sample.counters.refault_file_pages += 3000;
    assert_step("");
}

Test(policy_steps, reclaim_follows_a_growing_cache_and_ends_with_its_refaults) {
    starve_the_cache();
    sample.counters.refault_file_pages += 512;
    sample.memory.file_bytes += 2 * MIB;
    assert_step("idle.service=4194304");
    assert_step("");
}

Test(policy_steps, the_shrinker_rests_while_what_it_wrote_is_still_in_ram) {
    starve_the_cache();
    cgroups[0].anon_bytes = cgroups[0].swap_cached_bytes = 50 * MIB;
    sample.memory.free_bytes = 120 * MIB;
    sample.counters.refault_file_pages += 3000;
    cr_assert(startswith(step(), "shrinker_enabled=0 idle.service="));
}

static void protect_a_pod(enum cgroup_support support) {
    static const char *const paths[] = {"pod.slice", "pod.slice/a.scope", "pod.slice/b.scope"};

    sample.cgroup_support = support;
    sample.n_cgroups = ELEMENTSOF(paths);
    for (size_t i = 0; i < sample.n_cgroups; i++) {
        cgroup_sample_clear(&cgroups[i]);
        cgroups[i].id = i + 1;
        cgroups[i].path = paths[i];
        cgroups[i].parent = i == 0 ? NO_CGROUP : 0;
        cgroups[i].has_children = i == 0;
        cgroups[i].writeback = 1;
    }
    cr_assert_eq(config_add_rule(config, "pod.slice", "protect", &(struct config_error){0}), 0);
}

Test(policy_steps, one_shield_covers_a_tree_where_it_is_inherited) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    assert_step("pod.slice=0");
    cr_assert_eq(policy_verdict(policy, 1).reason, REASON_ANCESTOR);
}

Test(policy_steps, each_cgroup_gets_its_own_where_it_is_not) {
    protect_a_pod(CGROUP_OWN_WRITEBACK);
    assert_step("pod.slice=0 pod.slice/a.scope=0 pod.slice/b.scope=0");
}

Test(policy_steps, a_cgroup_made_again_owes_nothing_to_the_old_one) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    step();
    cgroups[0].id = 99;
    cgroups[0].writeback = 0;
    assert_step("");
    cr_assert_not(policy_verdict(policy, 0).shielded);
    cr_assert_eq(policy_verdict(policy, 0).reason, REASON_HELD);
}

/* The number of half seconds for which a stalled cgroup keeps its shield, up to 10. */
static int steps_shielded(uint64_t refused_percent) {
    int n = 0;

    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    sample.n_cgroups = 1;
    cgroups[0].has_children = false;
    cgroups[0].zswap_out_pages = cgroups[0].rejected_pages = cgroups[0].pressure.some_usec = 0;
    sample.memory.free_bytes = 200 * MIB;
    assert_step("pod.slice=0");
    cgroups[0].writeback = 0;
    for (; n < 10 && policy_verdict(policy, 0).shielded; n++) {
        sample.time_usec -= USEC_PER_SEC / 2;
        cgroups[0].zswap_out_pages += 100 * (100 - refused_percent);
        cgroups[0].rejected_pages += 100 * refused_percent;
        cgroups[0].pressure.some_usec += USEC_PER_SEC / 4;
        step();
    }
    return n;
}

Test(policy_steps, the_guard_acts_at_once_when_most_stores_are_refused) {
    cr_assert_eq(steps_shielded(60), 1);
}

Test(policy_steps, the_guard_acts_in_2_s_when_some_are) {
    cr_assert_eq(steps_shielded(30), 4);
}

Test(policy_steps, the_guard_puts_up_with_a_few) {
    cr_assert_eq(steps_shielded(10), 10);
}

Test(policy_steps, half_a_batch_of_reclaim_at_its_own_limit_is_no_refusal) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    cgroups[0].memory_bytes = cgroups[0].memory_max_bytes = 24 * MIB;
    cgroups[0].scanned_pages = cgroups[0].reclaimed_pages = 0;
    assert_step("pod.slice=0");
    cgroups[0].writeback = 0;
    cgroups[0].scanned_pages += 64;
    assert_step("");
    cgroups[0].scanned_pages += 640;
    assert_step("pod.slice=1");
}

Test(policy_steps, protect_waits_while_its_pages_do_not_compress) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    cgroups[0].pool_bytes = cgroups[0].stored_bytes = 50 * MIB;
    assert_step("");
    cr_assert_eq(policy_verdict(policy, 0).reason, REASON_POOR_RATIO);
    cgroups[0].stored_bytes = 100 * MIB;
    assert_step("pod.slice=0");
}

Test(policy_steps, nor_does_it_try_again_while_the_pool_takes_random_data) {
    set("max_pool_percent", "keep");
    set("accept_threshold_percent", "keep");
    cr_assert_eq(steps_shielded(60), 1);
    cgroups[0].writeback = 1;
    grow_pool(50 * MIB, 50 * MIB);
    for (int i = 0; i < 60; i++)
        assert_step("");
    grow_pool(20 * MIB, 60 * MIB);
    assert_step("pod.slice=0");
}

Test(policy_steps, protect_takes_the_pool_from_auto) {
    protect_a_pod(CGROUP_INHERITED_WRITEBACK);
    cr_assert_eq(config_add_rule(config, "pod.slice", "auto", &(struct config_error){0}), 0);
    set("max_pool_percent", "20");
    set("accept_threshold_percent", "keep");
    for (size_t i = 1; i <= 2; i++) {
        cgroups[i].pool_bytes = 100 * MIB;
        cgroups[i].stored_bytes = 300 * MIB;
        cgroups[i].disk_in_pages = 0;
    }
    for (int i = 0; i < 10 && plan.n_decisions == 0; i++) {
        cgroups[1].disk_in_pages += 2000;
        step();
    }
    cr_assert(policy_verdict(policy, 1).shielded);
    cgroups[1].writeback = 0;

    cr_assert_eq(config_add_rule(config, "b.scope", "protect", &(struct config_error){0}), 0);
    assert_step("pod.slice/b.scope=0");
    cgroups[2].writeback = 0;
    assert_step("pod.slice/a.scope=1");
    assert_step("");
}
