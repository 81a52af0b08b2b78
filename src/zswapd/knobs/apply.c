/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/apply.h"

#include <errno.h>

#include "base/bus-names.h"
#include "report/describe.h"
#include "zswapd/knobs/write.h"
#include "zswapd/output/journal.h"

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
    case -ENOTCONN:
        return "its helper cannot be reached; run \"systemctl start zswap-restore.socket\"";
    case -ENOENT:
        return "this kernel does not have that";
    default:
        return strerror(-error);
    }
}

/* Each short job with a memory limit causes such decisions, which would flood the journal. */
static bool is_routine(const struct history_entry *entry) {
    enum reason reason = entry->decision.reason;

    return entry->error == 0 && !entry->dry_run && entry->decision.knob >= KNOB_ZSWAP_MAX &&
           (reason == REASON_MEMORY_MAX || reason == REASON_SWAP_MAX || reason == REASON_WITHIN_LIMITS);
}

static void log_decision(const struct history_entry *entry, const char *path) {
    const struct decision *d = &entry->decision;
    struct long_text text = describe_decision(d, path);
    struct journal_fields fields = {0};

    journal_add(&fields, "%s", entry->error ? MESSAGE_WRITE_FAILED : MESSAGE_DECISION);
    journal_add(&fields, "ZSWAPD_KNOB=%s", knob_name(d->knob));
    journal_add(&fields, "ZSWAPD_FROM=%s", d->from);
    journal_add(&fields, "ZSWAPD_TO=%s", d->to);
    journal_add(&fields, "ZSWAPD_REASON=%s", reason_id(d->reason));
    journal_add(&fields, "ZSWAPD_DRY_RUN=%d", entry->dry_run);
    if (*path)
        journal_add_escaped(&fields, "ZSWAPD_CGROUP", path);
    for (size_t i = 0; i < d->n_evidence; i++)
        journal_add(&fields, "ZSWAPD_%s=%.15g", d->evidence[i].name, d->evidence[i].value);

    if (entry->error)
        log_full(LOG_WARNING, 0, fields.items, "Cannot write %s: %s. Will try again later: %s",
                 knob_name(d->knob), explain(entry->error), text.text);
    else
        log_full(is_routine(entry) ? LOG_DEBUG : LOG_INFO, 0, fields.items, "%s%s",
                 entry->dry_run ? "Dry run: " : "", text.text);
}

/* The oldest entry goes, unless routine ones take over half of the places. Then the oldest of those goes. */
static void make_room(struct applier *a) {
    size_t n_routine = 0, oldest = 0;

    for (size_t i = a->n_history; i-- > 0;)
        if (is_routine(&a->history[i]) && ++n_routine > HISTORY_MAX / 2)
            oldest = i;
    memmove(a->history + oldest, a->history + oldest + 1, (--a->n_history - oldest) * sizeof(*a->history));
}

static void record(struct applier *a, const struct history_entry *entry, const char *path) {
    if (a->n_history == HISTORY_MAX)
        make_room(a);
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

/* The cgroup is NULL for a parameter or the root. */
static void account(struct applier *a, const struct decision *d, const struct cgroup_sample *cgroup,
                    int error, bool dry_run) {
    const char *path = cgroup ? cgroup->path : "";

    /* Overtaken by events: another writer, a cgroup's end, or a reclaim that still runs. */
    if (error == -ESTALE || (error == -ENOENT && cgroup) || (error == -EBUSY && d->knob == KNOB_RECLAIM))
        return;
    if (error == -EINPROGRESS) {
        a->loading = *d;
        return;
    }
    if (decision_was_unsupported(d, error)) {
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
    snprintf(entry.cgroup, sizeof(entry.cgroup), "%s", path);
    if (d->knob != KNOB_RECLAIM || error != 0) {
        record(a, &entry, path);
        return;
    }
    episodes_note(&a->episodes, &entry, cgroup ? cgroup->id : UNKNOWN);
    if (dry_run)
        episodes_add(&a->episodes, knob_parse_bytes(d->to));
}

static void request_readings(struct host *host, const struct policy *policy, const struct sample *sample) {
    for (size_t i = 0; i < sample->n_cgroups; i++) {
        struct verdict verdict = policy_verdict(policy, i);

        if (verdict.due)
            host_refresh_cgroup(host, sample->cgroups[i].id);
        if (verdict.watched || verdict.guarded)
            host_watch_cgroup(host, sample->cgroups[i].id);
    }
}

void apply_plan(struct applier *a, const struct policy *policy, const struct sample *sample,
                const struct plan *plan, bool dry_run) {
    int errors[PLAN_DECISIONS_MAX] = {0};
    bool flushes = false;

    /* The writes come first, since even a log line may need memory that only a release can free. */
    if (!dry_run) {
        write_plan(&a->claims, policy, sample, plan, errors);
        write_verdicts(&a->claims, policy, sample);
    }

    record_episodes(a, sample->time_usec, reclaimer_busy(a->reclaimer));
    for (size_t i = 0; i < plan->n_decisions; i++) {
        const struct decision *d = &plan->decisions[i];

        if (!dry_run && d->knob == KNOB_RECLAIM)
            errors[i] = reclaimer_request(a->reclaimer, a->claims.host, sample, d);
        if (!dry_run && d->knob == KNOB_RESTORE)
            errors[i] = helper_request(&a->helper, host_root_fd(a->claims.host), sample, d);
        /* Where the mode cannot be written, splitting still helps. */
        if (!dry_run && d->knob == KNOB_HUGE_PAGES && streq(d->to, "madvise") && errors[i] != -ESTALE)
            splitter_start(a->splitter);
        account(a, d, decision_cgroup(d, sample), errors[i], dry_run);
        flushes |= d->job == JOB_FLUSH;
    }
    if (!flushes && !sample->glance)
        reclaimer_end_flush(a->reclaimer);
    if (plan->mode != MODE_RESTORE)
        helper_hang_up(&a->helper);
    request_readings(a->claims.host, policy, sample);
}

void apply_await(struct applier *a, uint64_t timeout_usec) {
    if (a->claims.loading != KNOB_COUNT)
        account(a, &a->loading, NULL, write_finish(&a->claims, &a->loading, timeout_usec), false);
}

void apply_finish(struct applier *a) {
    helper_hang_up(&a->helper);
    if (a->reclaimer)
        record_episodes(a, UNKNOWN, false);
}
