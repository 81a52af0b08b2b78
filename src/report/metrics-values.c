/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where each row of the table gets its series from. */

#include "report/metrics-row.h"

static const void *field(const struct exposition *e, const void *base) {
    return (const char *)base + e->metric->offset;
}

static uint64_t figure(const struct exposition *e, const void *base) {
    return *(const uint64_t *)field(e, base);
}

static void put(struct exposition *e, uint64_t value) {
    put_series(e, value, NULL, NULL);
}

void emit_sample(struct exposition *e) {
    put(e, figure(e, e->sample));
}

void emit_figure(struct exposition *e) {
    put(e, figure(e, &e->figures));
}

void emit_info(struct exposition *e) {
    const struct zswap_sample *zswap = &e->sample->zswap;

    if (zswap->compressor[0])
        put_series(e, 1, zswap->compressor, zswap->zpool);
}

void emit_rejects(struct exposition *e) {
    for (enum reject reject = 0; reject < REJECT_COUNT; reject++)
        put_series(e, e->sample->rejects[reject], reject_name(reject), NULL);
}

void emit_module(struct exposition *e) {
    if (e->sample->module.loaded)
        put(e, figure(e, &e->sample->module));
}

/* The row's histogram, added up, at those bounds that are multiples of step. */
static struct histogram accumulate(const struct exposition *e, uint64_t step) {
    const struct histogram *in = field(e, &e->sample->module);
    struct histogram out = {.sum = in->sum};
    uint64_t total = 0;

    for (size_t i = 0; e->sample->module.loaded && i < in->n_buckets; i++) {
        total += in->counts[i];
        if (i + 1 == in->n_buckets || in->bounds[i] % step == 0) {
            out.bounds[out.n_buckets] = in->bounds[i];
            out.counts[out.n_buckets++] = total;
        }
    }
    return out;
}

static uint64_t round_down(uint64_t value, uint64_t step) {
    return known(value) ? value - value % step : UNKNOWN;
}

/*
 * Any user can read the metrics, as often as they like. How well one page compresses, and how long that
 * takes, tells of its content: someone who can put guesses beside a secret could watch for a match. So sums
 * are rounded to far more than a page adds, and sizes are given in quarter pages and in steps of many pages.
 */
void emit_latency(struct exposition *e) {
    struct histogram histogram = accumulate(e, 1);

    histogram.sum = round_down(histogram.sum, 10 * USEC_PER_MSEC * 1000);
    put_histogram(e, &histogram);
}

void emit_sizes(struct exposition *e) {
    struct histogram histogram = accumulate(e, MAX(e->sample->page_bytes / 4, 1));

    for (size_t i = 0; i < histogram.n_buckets; i++)
        histogram.counts[i] = round_down(histogram.counts[i], 256);
    histogram.sum = round_down(histogram.sum, MIB);
    put_histogram(e, &histogram);
}

void emit_ages(struct exposition *e) {
    struct histogram histogram = accumulate(e, 1);

    put_histogram(e, &histogram);
}

static const struct cgroup_sample *chosen(const struct exposition *e, size_t i) {
    return &e->sample->cgroups[e->cgroups[i]];
}

void emit_cgroup(struct exposition *e) {
    for (size_t i = 0; i < e->n_cgroups; i++)
        put_series(e, figure(e, chosen(e, i)), chosen(e, i)->path, NULL);
}

void emit_cgroup_name(struct exposition *e) {
    for (size_t i = 0; i < e->n_cgroups; i++)
        if (*chosen(e, i)->name)
            put_series(e, 1, chosen(e, i)->path, chosen(e, i)->name);
}

void emit_cgroup_on_disk(struct exposition *e) {
    for (size_t i = 0; i < e->n_cgroups; i++)
        put_series(e, figures_of_cgroup(chosen(e, i)).on_disk_bytes, chosen(e, i)->path, NULL);
}

void emit_cgroup_shielded(struct exposition *e) {
    for (size_t i = 0; e->daemon && i < e->n_cgroups; i++)
        put_series(e, policy_verdict(e->daemon->policy, e->cgroups[i]).shielded, chosen(e, i)->path, NULL);
}

void emit_cgroup_cold(struct exposition *e) {
    for (size_t i = 0; e->daemon && i < e->n_cgroups; i++) {
        struct verdict verdict = policy_verdict(e->daemon->policy, e->cgroups[i]);

        if (verdict.cold)
            put_series(e, figure(e, &verdict), chosen(e, i)->path, NULL);
    }
}

static uint64_t usec_of(double seconds) {
    return (uint64_t)CLAMP(seconds * USEC_PER_SEC, 0, (double)INT64_MAX);
}

void emit_seconds(struct exposition *e) {
    double seconds = e->daemon ? *(const double *)field(e, e->daemon) : NAN;

    e->negative = seconds < 0;
    put(e, isnan(seconds) ? UNKNOWN : usec_of(fabs(seconds)));
    e->negative = false;
}

void emit_cgroup_lost(struct exposition *e) {
    for (size_t i = 0; e->daemon && i < e->n_cgroups; i++)
        if (!chosen(e, i)->has_children)
            put_series(e, usec_of(policy_account(e->daemon->policy, e->cgroups[i])->total_seconds),
                       chosen(e, i)->path, NULL);
}

void emit_cgroups_omitted(struct exposition *e) {
    if (e->sample->cgroup_support > CGROUP_V1)
        put(e, e->n_omitted);
}

void emit_up(struct exposition *e) {
    put(e, e->daemon != NULL);
}

void emit_version(struct exposition *e) {
    if (e->daemon)
        put_series(e, 1, ZSWAPD_VERSION, NULL);
}

void emit_state(struct exposition *e) {
    for (enum activity activity = 0; e->daemon && activity <= ACTIVITY_ACTIVE; activity++)
        put_series(e, e->daemon->plan->activity == activity, activity_name(activity), NULL);
}

void emit_mode(struct exposition *e) {
    for (enum mode mode = 0; e->daemon && mode < MODE_COUNT; mode++)
        put_series(e, e->daemon->plan->mode == mode, mode_name(mode), NULL);
}

void emit_daemon(struct exposition *e) {
    if (e->daemon)
        put(e, figure(e, e->daemon));
}

void emit_daemon_flag(struct exposition *e) {
    if (e->daemon)
        put(e, *(const bool *)field(e, e->daemon));
}

void emit_dry_run(struct exposition *e) {
    if (e->daemon)
        put(e, e->daemon->config->dry_run);
}

void emit_held(struct exposition *e) {
    for (enum knob knob = 0; e->daemon && knob < PARAMETER_COUNT; knob++)
        put_series(e, sample_holds(e->sample, knob), knob_name(knob), NULL);
}

/* Most pairs cannot occur, so a series starts with its first decision. */
void emit_decisions(struct exposition *e) {
    for (enum knob knob = 0; e->daemon && knob < KNOB_COUNT; knob++)
        for (enum reason reason = 0; reason < REASON_COUNT; reason++)
            if (e->daemon->decisions[knob][reason] > 0)
                put_series(e, e->daemon->decisions[knob][reason], knob_name(knob), reason_id(reason));
}

void emit_by_reason(struct exposition *e) {
    for (enum reason reason = 0; e->daemon && reason < REASON_COUNT; reason++)
        if (e->daemon->reclaims.episodes[reason] > 0)
            put_series(e, ((const uint64_t *)field(e, e->daemon))[reason], reason_id(reason), NULL);
}

void emit_finding(struct exposition *e) {
    for (size_t i = 0; e->findings && i < e->findings->n; i++)
        put_series(e, 1, finding_name(e->findings->items[i].id),
                   severity_name(e->findings->items[i].severity));
}

void emit_findings(struct exposition *e) {
    for (enum severity severity = 0; e->findings && severity <= SEVERITY_ERROR; severity++) {
        uint64_t n = 0;

        for (size_t i = 0; i < e->findings->n; i++)
            n += e->findings->items[i].severity == severity;
        put_series(e, n, severity_name(severity), NULL);
    }
}
