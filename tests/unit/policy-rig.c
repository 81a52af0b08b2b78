/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy-rig.h"

#include "ledger/dry-run.h"

#define PAGE_READ_USEC 200

struct config *config;
struct policy *policy;
struct sample sample;
struct cgroup_sample cgroups[2 * PLAN_DECISIONS_MAX];
struct plan plan;
const struct cgroup_sample *unread;
struct prices prices;
struct tracks tracks;
struct bounds bounds;
bool files_are_remote;
static struct dry_run dry_run;

void set_up(void) {
    cr_assert_eq(config_new(&config), 0);
    cr_assert_eq(policy_new(&policy), 0);
    prices_init(&prices);
    sample_clear(&sample);
    sample.time_usec = USEC_PER_HOUR;
    sample.page_bytes = 4096;
    sample.zswap = (struct zswap_sample){1, 1, 20, 90, 0, "lz4", "", 0, 0, "", 60, 3};
    sample.memory = (struct memory_sample){.total_bytes = GIB, .anon_bytes = 800 * MIB};
    sample.vm.mglru = 1;
    sample.swap.total_bytes = 4 * GIB;
    sample.swap.used_bytes = 0;
    sample.counters = (struct counter_sample){0};
    sample.cgroups = cgroups;
}

void tear_down(void) {
    tracks_done(&tracks);
    dry_run_done(&dry_run);
    policy_free(policy);
    config_free(config);
}

/* The disk serves every refault, or else the page cache's growth. */
static void read_files(void) {
    static uint64_t refaults, file_pages, pages;
    uint64_t now_pages = sample.memory.file_bytes / 4096;

    pages += MAX(sample.counters.refault_file_pages - refaults, difference(now_pages, file_pages));
    refaults = sample.counters.refault_file_pages;
    file_pages = now_pages;
    if (!files_are_remote)
        sample.all_disks = (struct disk_sample){.reads = pages,
                                                .read_bytes = pages * 4096,
                                                .read_usec = pages * PAGE_READ_USEC,
                                                .busy_usec = pages * PAGE_READ_USEC};
}

static void pass_a_second(void) {
    sample.time_usec += USEC_PER_SEC;
    for (size_t i = 0; i < sample.n_cgroups; i++)
        if (&cgroups[i] != unread)
            cgroups[i].time_usec = sample.time_usec;
}

struct step *measure(void) {
    static struct arbiter arbiter;
    static struct step part;

    pass_a_second();
    part = (struct step){
        .config = config,
        .sample = &sample,
        .prices = &prices,
        .bounds = &bounds,
        .zswap = sample.zswap,
        .now = (double)sample.time_usec / USEC_PER_SEC,
        .page_bytes = amount(sample.page_bytes),
        .total_bytes = amount(sample.memory.total_bytes),
        .pool_bytes = amount(sample.zswap.pool_bytes),
        .plan = &plan,
    };
    arbiter_begin(&arbiter, &part);
    prices_update(&prices, &sample);
    tracks_update(&tracks, &part);
    bounds_update(&bounds, &tracks, &part);
    return &part;
}

double evidence(size_t decision, const char *name) {
    cr_assert_lt(decision, plan.n_decisions);
    for (size_t i = 0; i < plan.decisions[decision].n_evidence; i++)
        if (streq(plan.decisions[decision].evidence[i].name, name))
            return plan.decisions[decision].evidence[i].value;
    return NAN;
}

const char *step(void) {
    static char text[PLAN_DECISIONS_MAX * 64];
    size_t n = 0;

    pass_a_second();
    read_files();
    cr_assert_eq(dry_run_step(&dry_run, policy, config, &sample, &plan), 0);

    text[0] = '\0';
    for (const struct decision *d = plan.decisions; d < plan.decisions + plan.n_decisions; d++) {
        bool by_path = d->cgroup != NO_CGROUP && d->knob < KNOB_ZSWAP_MAX;
        uint64_t bytes = knob_parse_bytes(d->to);

        n += (size_t)snprintf(text + n, sizeof(text) - n, "%s%s=%s", n ? " " : "",
                              by_path ? cgroups[d->cgroup].path : knob_name(d->knob),
                              d->knob >= KNOB_ZSWAP_MAX && known(bytes) ? format_bytes(bytes).text : d->to);
    }
    return text;
}

/* For a knob with two values, so that every other change is back to its original. */
static void toggle(const struct decision *d) {
    parameter_set(&sample.zswap, d->knob, d->to);
    sample.changed_knobs ^= UINT64_C(1) << d->knob;
}

const char *step_and_apply(void) {
    const char *text = step();

    for (const struct decision *d = plan.decisions; d < plan.decisions + plan.n_decisions; d++) {
        uint64_t value = knob_parse_bytes(d->to);

        if (d->knob == KNOB_ENABLED || d->knob == KNOB_HUGE_PAGES || d->knob == KNOB_SHRINKER_ENABLED ||
            d->knob == KNOB_SWAPPINESS || d->knob == KNOB_PAGE_CLUSTER)
            toggle(d);
        else if (d->knob == KNOB_MAX_POOL_PERCENT)
            sample.zswap.max_pool_percent = value;
        else if (d->knob == KNOB_ACCEPT_THRESHOLD_PERCENT)
            sample.zswap.accept_threshold_percent = value;
        else if (d->knob == KNOB_WRITEBACK)
            cgroups[d->cgroup].writeback = value;
        else if (d->knob >= KNOB_ZSWAP_MAX)
            cgroups[d->cgroup].caps[knob_cap(d->knob)].bytes = value;
    }
    return text;
}

void flow(struct cgroup_sample *unit, struct flow f) {
    sample.counters.zswap_in_pages += f.pool_in;
    sample.counters.zswap_out_pages += f.pool_out;
    sample.counters.disk_in_pages += f.disk_in;
    sample.counters.disk_out_pages += f.disk_out;
    sample.counters.refault_file_pages += f.file_in;
    if (!unit)
        return;
    unit->zswap_in_pages += f.pool_in;
    unit->zswap_out_pages += f.pool_out;
    unit->disk_in_pages += f.disk_in;
    unit->refault_file_pages += f.file_in;
}

const char *until_decision(int most_seconds, struct cgroup_sample *unit, struct flow f) {
    const char *decisions = "";

    for (int i = 0; i < most_seconds && !*decisions; i++) {
        flow(unit, f);
        decisions = step_and_apply();
    }
    return decisions;
}

void run_for(int seconds, struct cgroup_sample *unit, struct flow f) {
    for (int i = 0; i < seconds; i++)
        until_decision(1, unit, f);
}

void set(const char *key, const char *value) {
    cr_assert_eq(config_set(config, key, value, &(struct config_error){0}), 0);
}

void add_setting(const char *glob, const char *key, const char *value) {
    cr_assert_eq(config_add_rule(config, glob, key, value, &(struct config_error){0}), 0);
}

void add_rule(const char *glob, const char *mode) {
    add_setting(glob, "writeback", mode);
}

void grow_pool(uint64_t pool_bytes, uint64_t stored_bytes) {
    sample.zswap.pool_bytes += pool_bytes;
    sample.zswap.stored_bytes += stored_bytes;
    sample.counters.zswap_out_pages += stored_bytes / 4096;
}

struct cgroup_sample *add_cgroup(const char *path, size_t parent) {
    struct cgroup_sample *cgroup = &cgroups[sample.n_cgroups++];

    cgroup_sample_clear(cgroup);
    cgroup->id = sample.n_cgroups;
    cgroup->path = path;
    cgroup->parent = parent;
    if (parent != NO_CGROUP)
        cgroups[parent].has_children = true;
    return cgroup;
}

struct cgroup_sample *add_unit(const char *path, uint64_t anon_mib, uint64_t pool_mib, uint64_t disk_mib) {
    struct cgroup_sample *unit = add_cgroup(path, NO_CGROUP);

    unit->anon_bytes = anon_mib * MIB;
    unit->pool_bytes = pool_mib * MIB;
    unit->memory_bytes = unit->anon_bytes + unit->pool_bytes;
    unit->stored_bytes = 3 * unit->pool_bytes;
    unit->swap_bytes = unit->stored_bytes + disk_mib * MIB;
    unit->zswap_in_pages = unit->zswap_out_pages = unit->disk_in_pages = unit->refault_file_pages = 0;
    sample.zswap.pool_bytes += unit->pool_bytes;
    sample.zswap.stored_bytes += unit->stored_bytes;
    sample.swap.used_bytes += unit->swap_bytes;
    return unit;
}
