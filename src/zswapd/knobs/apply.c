/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/apply.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>

#include "base/bus-names.h"
#include "base/escape.h"
#include "report/describe.h"
#include "zswapd/output/journal.h"

struct fields {
    size_t n, used;
    const char *items[EVIDENCE_MAX + 9];
    char text[2048];
};

static _printf_(2, 3) void add_field(struct fields *fields, const char *format, ...) {
    char *field = fields->text + fields->used;
    size_t room = sizeof(fields->text) - fields->used;
    va_list arguments;

    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(field, room, format, arguments) + 1;
    va_end(arguments);
    if (size >= room)
        return;
    for (char *c = field; *c != '='; c++)
        *c = (char)toupper((unsigned char)*c);
    fields->items[fields->n++] = field;
    fields->used += size;
}

static const char *explain(int error) {
    switch (error) {
    case -EREMOTEIO:
        return "the kernel took the value, but shows another";
    case -E2BIG:
        return "zswapd has changed too many cgroups already";
    case -ENOSPC:
        return "there is no room for the undo log in " RUNTIME_DIR;
    case -ENOBUFS:
        return "the file cannot be watched; raise the fs.inotify limits";
    case -ENOENT:
        return "this kernel does not have that";
    default:
        return strerror(-error);
    }
}

static void log_decision(const struct history_entry *entry, const char *path) {
    const struct decision *d = &entry->decision;
    struct long_text text = describe_decision(d, path);
    struct fields fields = {0};
    char name[1024];

    escape_into(name, sizeof(name), path);
    add_field(&fields, "%s", entry->error ? MESSAGE_WRITE_FAILED : MESSAGE_DECISION);
    add_field(&fields, "ZSWAPD_KNOB=%s", knob_name(d->knob));
    add_field(&fields, "ZSWAPD_FROM=%s", d->from);
    add_field(&fields, "ZSWAPD_TO=%s", d->to);
    add_field(&fields, "ZSWAPD_REASON=%s", reason_id(d->reason));
    add_field(&fields, "ZSWAPD_DRY_RUN=%d", entry->dry_run);
    if (*name)
        add_field(&fields, "ZSWAPD_CGROUP=%s", name);
    for (size_t i = 0; i < d->n_evidence; i++)
        add_field(&fields, "ZSWAPD_%s=%.15g", d->evidence[i].name, d->evidence[i].value);

    if (entry->error)
        log_full(LOG_WARNING, 0, fields.items, "Cannot write %s: %s. Will try again later: %s",
                 knob_name(d->knob), explain(entry->error), text.text);
    else
        log_full(LOG_INFO, 0, fields.items, "%s%s", entry->dry_run ? "Dry run: " : "", text.text);
}

static void record(struct applier *a, const struct history_entry *entry, const char *path) {
    if (a->n_history == HISTORY_MAX)
        memmove(a->history, a->history + 1, --a->n_history * sizeof(*a->history));
    a->history[a->n_history++] = *entry;
    log_decision(entry, path);
}

static void record_episodes(struct applier *a, uint64_t time_usec, bool latest_runs) {
    struct history_entry entry;

    episodes_add(&a->episodes, reclaimer_take_bytes(a->reclaimer));
    while (episodes_take_ended(&a->episodes, time_usec, latest_runs, &entry)) {
        entry.realtime_usec = now_usec(CLOCK_REALTIME);
        record(a, &entry, entry.cgroup);
        if (entry.dry_run)
            continue;
        a->reclaims.episodes[entry.decision.reason]++;
        a->reclaims.bytes[entry.decision.reason] += knob_parse_bytes(entry.decision.to);
    }
}

static const char *path_of(const struct decision *d, const struct sample *sample) {
    return d->cgroup == NO_CGROUP ? "" : sample->cgroups[d->cgroup].path;
}

static uint64_t id_of(const struct decision *d, const struct sample *sample) {
    return d->cgroup == NO_CGROUP ? UNKNOWN : sample->cgroups[d->cgroup].id;
}

/* Writing its name is the only way to ask whether the kernel can load a compressor. */
static bool is_missing_candidate(const struct decision *d, int error) {
    return d->reason == REASON_TRIAL && (error == -ENOENT || error == -EINVAL);
}

static void account(struct applier *a, const struct decision *d, const struct sample *sample, int error,
                    bool dry_run) {
    /* Overtaken by events: another writer, a cgroup's end, or a reclaim that still runs. */
    if (error == -ESTALE || (error == -ENOENT && d->cgroup != NO_CGROUP) ||
        (error == -EBUSY && d->knob == KNOB_RECLAIM))
        return;
    if (is_missing_candidate(d, error)) {
        log_info("This kernel has no compressor %s, so that is not tried.", d->to);
        return;
    }

    if (error == 0)
        a->decisions[d->knob][d->reason]++;
    else
        a->write_errors++;
    if (TAKE(a->last_error[d->knob], error) == error && error != 0)
        return;

    struct history_entry entry = {
        .decision = *d,
        .realtime_usec = now_usec(CLOCK_REALTIME),
        .dry_run = dry_run,
        .error = error,
    };
    snprintf(entry.cgroup, sizeof(entry.cgroup), "%s", path_of(d, sample));
    if (d->knob != KNOB_RECLAIM || error != 0) {
        record(a, &entry, path_of(d, sample));
        return;
    }
    episodes_note(&a->episodes, &entry, id_of(d, sample));
    if (dry_run)
        episodes_add(&a->episodes, knob_parse_bytes(d->to));
}

static bool is_release(const struct decision *d) {
    return d->knob == KNOB_WRITEBACK && streq(d->to, "1");
}

static int write_knob(struct applier *a, const struct policy *policy, const struct sample *sample,
                      const struct decision *d) {
    if (d->knob == KNOB_RECLAIM)
        return reclaimer_request(a->reclaimer, a->shields.host, sample, d);
    if (d->knob == KNOB_WRITEBACK)
        return shields_raise(&a->shields, sample, d->cgroup, policy_verdict(policy, d->cgroup).guarded);

    int r = parameters_write(&a->parameters, d->knob, d->to, sample->time_usec);
    if (is_missing_candidate(d, r))
        a->parameters.retry_usec[d->knob] = 0;

    /* Where the mode cannot be written, splitting still helps. */
    if (d->reason == REASON_HUGE_BYPASS && r != -ESTALE)
        splitter_start(a->splitter);
    return r;
}

/* A shield without its margin could get its cgroup killed. The next step asks for both again. */
static bool lacks_margin(const struct plan *plan, const int errors[PLAN_DECISIONS_MAX]) {
    for (size_t i = 0; i < plan->n_decisions; i++)
        if (plan->decisions[i].reason == REASON_SHIELD_MARGIN && errors[i] < 0)
            return true;
    return false;
}

void apply_plan(struct applier *a, const struct policy *policy, const struct sample *sample,
                const struct plan *plan, bool dry_run) {
    int errors[PLAN_DECISIONS_MAX] = {0};
    bool drains = false;

    /* Releases go before anything that needs memory, as the undo log and even a log line may. */
    for (size_t i = 0; i < plan->n_decisions && !dry_run; i++)
        if (is_release(&plan->decisions[i]))
            errors[i] = shields_release(&a->shields, id_of(&plan->decisions[i], sample));

    /* Caps go before what they make safe: a shield, or zswap itself. */
    if (!dry_run)
        caps_write(&a->caps, sample, plan, errors);

    record_episodes(a, sample->time_usec, reclaimer_busy(a->reclaimer));
    for (size_t i = 0; i < plan->n_decisions; i++) {
        const struct decision *d = &plan->decisions[i];

        if (!dry_run && !is_release(d) && d->knob < KNOB_ZSWAP_MAX)
            errors[i] = d->knob == KNOB_WRITEBACK && lacks_margin(plan, errors)
                            ? -ESTALE
                            : write_knob(a, policy, sample, d);
        account(a, d, sample, errors[i], dry_run);
        drains |= d->drains;
    }
    if (!drains && !sample->glance)
        reclaimer_end_drain(a->reclaimer);

    /* A change of mode comes with no decision, and a release that failed comes with no second one. */
    for (size_t i = 0; i < sample->n_cgroups; i++) {
        struct verdict verdict = policy_verdict(policy, i);
        struct claim *claim = verdict.watched ? claims_get(&a->shields.claims, sample->cgroups[i].id) : NULL;

        if (verdict.due)
            host_refresh_cgroup(a->shields.host, sample->cgroups[i].id);
        if (claim)
            claim->touched = true;
        if (verdict.shielded)
            shields_set_guarded(&a->shields, sample->cgroups[i].id, verdict.guarded);
        else
            shields_release(&a->shields, sample->cgroups[i].id);
    }
}

void apply_finish(struct applier *a) {
    if (a->reclaimer)
        record_episodes(a, UNKNOWN, false);
}
