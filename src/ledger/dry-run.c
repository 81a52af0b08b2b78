/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "ledger/dry-run.h"

#include <errno.h>

void dry_run_done(struct dry_run *d) {
    ledger_done(&d->ledger);
    free(d->cgroups);
    *d = (struct dry_run){0};
}

/* A trace shows the caps that the recorded daemon set, which this run has not. */
static int copy_cgroups(struct dry_run *d, struct sample *sample) {
    if (sample->n_cgroups > d->capacity) {
        struct cgroup_sample *cgroups = reallocarray(d->cgroups, 2 * sample->n_cgroups, sizeof(*cgroups));

        if (!cgroups)
            return -ENOMEM;
        d->cgroups = cgroups;
        d->capacity = 2 * sample->n_cgroups;
    }
    for (size_t i = 0; i < sample->n_cgroups; i++) {
        d->cgroups[i] = sample->cgroups[i];
        for (enum cap cap = 0; cap < CAP_COUNT; cap++)
            d->cgroups[i].caps[cap].bytes = d->cgroups[i].caps[cap].original_bytes;
    }
    sample->cgroups = d->cgroups;
    return 0;
}

/* A trace shows its parameters too. So each is taken once, and again only when someone else has set it. */
static void follow_parameters(struct ledger *ledger, const struct sample *sample) {
    for (struct record *record = ledger->records; record < ledger->records + PARAMETER_COUNT; record++)
        if (!record->value[0] || sample_holds(sample, record->knob))
            ledger_yield(ledger, record, record_sampled(record, sample, NULL).text, OWNER_NOBODY);
}

/* The administrator may since have changed a cap's original. */
static void show(struct record *record, struct cgroup_sample *cgroup, void *userdata) {
    if (record->knob >= KNOB_ZSWAP_MAX) {
        if (record->owner != OWNER_ZSWAPD)
            return;
        knob_copy(record->original, record_sampled(record, userdata, cgroup).text);
    }
    record_show(record, userdata, cgroup);
}

static bool is_gone(const struct record *record, _unused_ uint64_t time_usec) {
    return !record->listed;
}

static void enter(struct ledger *ledger, const struct sample *sample, const struct decision *decision) {
    const struct cgroup_sample *cgroup = decision_cgroup(decision, sample);
    struct record *record = ledger_get(ledger, cgroup ? cgroup->id : MACHINE_ID, decision->knob, "");

    if (!record)
        return;
    ledger_settle(ledger, record, decision->from);
    if (ledger_intend(ledger, record, decision->to) == 0)
        ledger_settle(ledger, record, decision->to);
}

static int step_dry(struct dry_run *d, struct policy *policy, const struct config *config,
                    struct sample sample, struct plan *ret) {
    if ((d->ledger.n == 0 && ledger_init(&d->ledger) < 0) || copy_cgroups(d, &sample) < 0) {
        dry_run_done(d);
        ret->n_decisions = 0;
        return -ENOMEM;
    }
    follow_parameters(&d->ledger, &sample);
    ledger_visit(&d->ledger, &sample, show, &sample);
    ledger_sweep(&d->ledger, is_gone, sample.time_usec);

    policy_step(policy, config, &sample, ret);
    for (size_t i = 0; i < ret->n_decisions; i++)
        if (!knob_is_action(ret->decisions[i].knob))
            enter(&d->ledger, &sample, &ret->decisions[i]);
    return 0;
}

int dry_run_step(struct dry_run *d, struct policy *policy, const struct config *config,
                 const struct sample *sample, struct plan *ret) {
    /* The knobs are restored when a dry run begins, and were never written when it ends. */
    if (config->dry_run != (d->ledger.n > 0)) {
        policy_forget_knobs(policy);
        dry_run_done(d);
    }
    if (config->dry_run)
        return step_dry(d, policy, config, *sample, ret);
    policy_step(policy, config, sample, ret);
    return 0;
}
