/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/write.h"

#include <errno.h>

#include "zswapd/knobs/knob-file.h"
#include "zswapd/knobs/other-writers.h"

/* How long a knob rests after a write to it has failed. */
#define RETRY_USEC USEC_PER_MINUTE

static struct record *record_of(struct claims *c, const struct sample *sample, const struct decision *d) {
    const struct cgroup_sample *cgroup = decision_cgroup(d, sample);

    return cgroup ? ledger_get(&c->ledger, cgroup->id, d->knob, cgroup->path) : &c->ledger.records[d->knob];
}

static int note_children(struct claims *c, struct record *record) {
    _cleanup_close_ int dir_fd = host_open_cgroup(c->host, record->path, record->id);

    if (dir_fd >= 0)
        record->newest_child_id = writeback_newest_child(dir_fd);
    return MIN(dir_fd, 0);
}

static int rest_after(int error, struct record *record, const struct decision *d) {
    if (error < 0 && error != -ESTALE && !decision_was_unsupported(d, error))
        record->retry_usec = d->time_usec + RETRY_USEC;
    return error;
}

static int intend(struct claims *c, const struct sample *sample, const struct decision *d) {
    struct record *record = record_of(c, sample, d);

    if (!record)
        return -E2BIG;

    int r = other_writers_check(c, record, d->time_usec);
    if (r >= 0 &&
        (record->owner == OWNER_OTHER || claims_is_locked(c, d->knob) || !streq(record->value, d->from)))
        r = -ESTALE;
    if (r >= 0 && d->knob == KNOB_WRITEBACK && sample->cgroup_support == CGROUP_OWN_WRITEBACK)
        r = note_children(c, record);
    if (r >= 0)
        r = ledger_intend(&c->ledger, record, d->to);
    return rest_after(r, record, d);
}

static int settle_parameter(struct claims *c, struct record *record, const struct decision *d, int error) {
    char value[KNOB_VALUE_SIZE];

    /* At the first enable, the kernel itself replaces a compressor or zpool that it lacks. */
    for (enum knob knob = KNOB_COMPRESSOR; knob <= KNOB_ZPOOL && d->knob == KNOB_ENABLED; knob++)
        if (claims_read(c, &c->ledger.records[knob], value) == 0)
            ledger_settle(&c->ledger, &c->ledger.records[knob], value);

    int r = claims_read(c, record, value);
    if (r < 0)
        return error ?: r;
    ledger_settle(&c->ledger, record, value);
    return error ?: streq(value, d->to) ? 0 : -EREMOTEIO;
}

/* A cap is not read back, since whoever is setting the cgroup up may have written it just after. */
static int settle_cgroup(struct claims *c, struct record *record, const struct decision *d, int error) {
    char value[KNOB_VALUE_SIZE];

    ledger_settle(&c->ledger, record, error ? record->previous : record->value);

    /* The watch comes after the write, which would otherwise look like someone else's. */
    int r = claims_follow(c, record, d->time_usec);
    if (error || d->knob != KNOB_WRITEBACK)
        return error;
    if (r == 0)
        r = claims_read(c, record, value) ?: streq(value, d->to) ? 0 : -EREMOTEIO;
    if (r < 0)
        claims_release(c, record);
    return r;
}

static int commit(struct claims *c, struct record *record, const struct decision *d, int saved,
                  bool guarded) {
    /* Going back to the original needs no entry, so that it works even if the log cannot be saved. */
    int r = streq(record->value, record->original) ? 0 : saved;

    /* Everything that can bring the 1 back is in place before the 0 is written. */
    if (r == 0 && guarded)
        r = guarded_add(&c->guarded, c->host, record);
    if (r == 0)
        r = is_slow_write(record) ? slow_write_start(c->slow, record)
                                  : knob_file_write(c->host, record, d->to);

    if (record->id != MACHINE_ID)
        return rest_after(settle_cgroup(c, record, d, r == -EINPROGRESS ? 0 : r), record, d);
    if (r != -EINPROGRESS)
        return rest_after(settle_parameter(c, record, d, r), record, d);
    c->loading = d->knob;
    return r;
}

/* The undo log is saved once for all of these decisions, and not once for each. */
static void write_together(struct claims *c, const struct policy *policy, const struct sample *sample,
                           const struct decision *decisions, size_t n, int *errors) {
    for (size_t i = 0; i < n; i++)
        errors[i] = intend(c, sample, &decisions[i]);

    int saved = claims_save(c);
    for (size_t i = 0; i < n; i++) {
        const struct decision *d = &decisions[i];
        bool guarded = d->knob == KNOB_WRITEBACK && policy_verdict(policy, d->cgroup).guarded;

        if (errors[i] == 0)
            errors[i] = commit(c, record_of(c, sample, d), d, saved, guarded);
    }
}

void write_plan(struct claims *c, const struct policy *policy, const struct sample *sample,
                const struct plan *plan, int errors[PLAN_DECISIONS_MAX]) {
    bool lacks_margin = false;

    for (size_t i = 0, n; i < plan->n_decisions; i += n) {
        const struct decision *d = &plan->decisions[i];

        for (n = 1; i + n < plan->n_decisions && d->knob >= KNOB_ZSWAP_MAX && d[n].knob >= KNOB_ZSWAP_MAX;)
            n++;
        if (d->knob == KNOB_WRITEBACK && streq(d->to, "1"))
            errors[i] = claims_release(c, ledger_find(&c->ledger, sample->cgroups[d->cgroup].id, d->knob));
        else if (d->knob == KNOB_WRITEBACK && lacks_margin)
            errors[i] =
                -ESTALE; /* The shield could get its cgroup killed. The next step asks for both again. */
        else if (!knob_is_action(d->knob))
            write_together(c, policy, sample, d, n, &errors[i]);
        for (size_t j = 0; j < n; j++)
            lacks_margin |= d[j].knob == KNOB_MEMORY_HIGH && errors[i + j] < 0;
    }
}

int write_finish(struct claims *c, const struct decision *d, uint64_t timeout_usec) {
    struct record *record = &c->ledger.records[d->knob];
    int r = slow_write_result(c->slow, timeout_usec);

    if (r == -EINPROGRESS)
        return r;
    c->loading = KNOB_COUNT;
    return rest_after(settle_parameter(c, record, d, r), record, d);
}

/* Someone else has turned writeback off before zswapd could. */
static void note_forestalled(struct claims *c, const struct cgroup_sample *cgroup) {
    struct record *record = ledger_get(&c->ledger, cgroup->id, KNOB_WRITEBACK, cgroup->path);

    if (record && other_writers_check(c, record, 0) >= 0 && streq(record->value, "0"))
        record->owner = OWNER_OTHER;
}

void write_verdicts(struct claims *c, const struct policy *policy, const struct sample *sample) {
    for (size_t i = 0; i < sample->n_cgroups; i++) {
        const struct cgroup_sample *cgroup = &sample->cgroups[i];
        struct record *record = ledger_find(&c->ledger, cgroup->id, KNOB_WRITEBACK);
        struct verdict verdict = policy_verdict(policy, i);

        if (!record || record->owner != OWNER_ZSWAPD) {
            if (verdict.shielded && cgroup->writeback == 0)
                note_forestalled(c, cgroup);
        } else if (!verdict.shielded || (verdict.guarded && guarded_add(&c->guarded, c->host, record) < 0)) {
            claims_release(c, record);
        } else if (!verdict.guarded) {
            guarded_remove(&c->guarded, cgroup->id);
        }
    }
}
