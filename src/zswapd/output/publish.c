/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/output/publish.h"

#include "config/support.h"
#include "report/json.h"
#include "report/metrics.h"
#include "zswapd/output/bookkeeper.h"
#include "zswapd/output/journal.h"
#include "zswapd/output/textfile.h"
#include "zswapd/settings/loader.h"

#define DIAGNOSIS_USEC USEC_PER_MINUTE

/* Prometheus usually scrapes every 15 to 60 s. Each write costs a wake-up, so they are few when idle. */
#define TEXTFILE_ACTIVE_USEC (10 * USEC_PER_SEC)
#define TEXTFILE_IDLE_USEC (50 * USEC_PER_SEC)

#define BIT(finding) (UINT32_C(1) << (finding))

/* These are logged when they happen, or as a part of the shortage that they belong to. */
#define LOGGED_ELSEWHERE \
    (BIT(FINDING_CONFIG) | BIT(FINDING_OUTSIDE_CHANGE) | BIT(FINDING_SHORT_OF_RAM) | BIT(FINDING_POOL_FULL))

/* The module is optional, so the journal does not ask for it at every start. */
#define NEVER_LOGGED (LOGGED_ELSEWHERE | BIT(FINDING_NO_MODULE))

/* At boot, the units that rules name may start after the daemon. */
#define UNITS_START_USEC (3 * USEC_PER_MINUTE)

/* These stop all work, so they are news each time. */
#define STOPPERS (BIT(FINDING_DISABLED) | BIT(FINDING_NO_SWAP) | BIT(FINDING_ZRAM))

/* These can be mended with no reboot, in a way that only the facts show. */
#define NEEDS_STARTUP (BIT(FINDING_SWAP_FAILED) | BIT(FINDING_NOT_IN_FORCE))
#define NEEDS_FACTS (BIT(FINDING_THP_BYPASS) | NEEDS_STARTUP)

static bool is_shielded(const void *userdata, size_t cgroup) {
    const struct daemon *d = userdata;

    return !d->config->dry_run && policy_verdict(d->policy, cgroup).shielded;
}

static void diagnose(struct daemon *d) {
    struct outlook day = bookkeeper_outlook(d->books, &d->sample);
    struct doctor_input input = {
        .day = &day,
        .sample = &d->sample,
        .facts = &d->facts,
        .config = d->config,
        .config_error = d->reload_error.text[0] ? &d->reload_error : NULL,
        .pool_loss = d->plan.pool_loss,
        .disk_loss = d->plan.disk_loss,
        .shielded = is_shielded,
        .userdata = d,
    };

    d->facts.module_loaded = d->sample.module.loaded;
    facts_read_cgroups(d->host, &d->sample, &d->facts);
    doctor_examine(&input, d->findings);
}

static void log_finding(const struct finding *finding) {
    char id[64];

    snprintf(id, sizeof(id), "ZSWAPD_FINDING=%s", finding_name(finding->id));
    log_full(finding->severity == SEVERITY_INFO ? LOG_INFO : LOG_WARNING, 0,
             (const char *const[]){MESSAGE_FINDING, id, NULL}, "%s: %s%s", finding_name(finding->id),
             finding->message, finding->severity == SEVERITY_INFO ? "" : " \"zswapctl doctor\" has the fix.");
}

static void log_new_findings(struct daemon *d) {
    uint32_t found = 0, serious = 0;

    diagnose(d);
    for (size_t i = 0; i < d->findings->n; i++) {
        const struct finding *finding = &d->findings->items[i];
        uint32_t logged = finding->severity == SEVERITY_INFO ? d->logged_findings : d->logged_serious;

        if (finding->id == FINDING_UNUSED_RULE &&
            (d->tick_usec < UNITS_START_USEC || d->naming || host_is_behind(d->host)))
            continue;
        found |= BIT(finding->id);
        serious |= finding->severity == SEVERITY_INFO ? 0 : BIT(finding->id);
        if (!((logged | NEVER_LOGGED) & BIT(finding->id)))
            log_finding(finding);
    }
    d->logged_findings = (d->logged_findings & ~STOPPERS) | found;
    d->logged_serious = (d->logged_serious & ~STOPPERS) | serious;

    /* A fix may change the facts. Reading them wakes a thread, so an idle machine is spared that. */
    if (d->plan.activity == ACTIVITY_ACTIVE || (serious & NEEDS_FACTS))
        loader_request_facts(d->loader, serious & NEEDS_STARTUP);
}

static void log_unsupported(const struct daemon *d) {
    struct config_warnings warnings;

    config_unsupported(d->config, &d->sample, &warnings);
    for (size_t i = 0; i < warnings.n; i++)
        log_warning("%s", warnings.items[i].text);
}

static char *format(struct daemon *d, char *(*formatter)(const struct snapshot *snapshot)) {
    const struct applier *a = &d->applier;
    struct daemon_snapshot state = {
        .pid = (uint64_t)getpid(),
        .start_usec = d->start_usec,
        .config = d->config,
        .policy = d->policy,
        .n_history = a->n_history,
        .history = a->history,
        .n_overrides = d->overrides.n,
        .overrides = d->overrides.items,
        .write_errors = a->write_errors,
        .outside_changes = a->claims.outside_changes,
        .reclaims = a->reclaims,
        .plan = &d->plan,
        .lost_seconds = bookkeeper_lost_seconds(d->books),
        .day = bookkeeper_outlook(d->books, &d->sample),
        .samples = d->samples,
        .max_late_usec = d->max_late_usec,
        .reload_failed = d->reload_error.text[0],
    };
    struct snapshot snapshot = {&d->sample, &state};
    char *text;

    memcpy(state.decisions, a->decisions, sizeof(state.decisions));
    if (formatter)
        return formatter(&snapshot);
    return metrics_format(&snapshot, d->findings, &text) < 0 ? NULL : text;
}

char *publish_status(struct daemon *d) {
    return format(d, json_daemon_status);
}

char *publish_history(struct daemon *d) {
    return format(d, json_daemon_history);
}

char *publish_cgroups(struct daemon *d) {
    return format(d, json_daemon_cgroups);
}

char *publish_drain(struct daemon *d) {
    return format(d, json_daemon_drain);
}

char *publish_record(struct daemon *d) {
    return bookkeeper_answer(d->books);
}

char *publish_metrics(struct daemon *d) {
    diagnose(d);
    return format(d, NULL);
}

static void publish_activity(struct daemon *d) {
    char status[256];

    snprintf(status, sizeof(status), "STATUS=%s: %s", activity_name(d->plan.activity),
             reason_text(d->plan.reason));
    notify(&d->notifier, status);

    bool inactive = d->plan.activity == ACTIVITY_INACTIVE;
    bool was_inactive = TAKE(d->published_inactive, inactive);
    if (inactive || was_inactive) {
        log_info("Now %s.", status + strlen("STATUS="));
        d->diagnosis_due_usec = d->textfile_due_usec = 0;
    }
    d->published_reason = d->plan.reason;
}

/* The sample is from before these writes, and would be diagnosed for what they have just mended. */
static bool changes_setup(const struct daemon *d) {
    for (size_t i = 0; i < d->plan.n_decisions && !d->config->dry_run; i++)
        if (d->plan.decisions[i].knob <= KNOB_ZPOOL)
            return true;
    return false;
}

void publish(struct daemon *d) {
    if (d->plan.reason != d->published_reason)
        publish_activity(d);
    if (!TAKE(d->config_checked, true))
        log_unsupported(d);
    if (d->sample.cgroups_truncated && !TAKE(d->logged_truncation, true))
        log_notice("There are more cgroups than zswapd follows (%d, and fewer in one user's tree). Writeback "
                   "is not steered in the rest; the pool still is.",
                   CGROUPS_MAX);
    if (changes_setup(d))
        return;

    if (d->tick_usec >= d->diagnosis_due_usec) {
        log_new_findings(d);
        d->diagnosis_due_usec = d->tick_usec + DIAGNOSIS_USEC;
    }
    if (d->tick_usec >= d->textfile_due_usec && !textfile_busy(d->textfile)) {
        const char *setting = d->config->textfile;

        textfile_update(d->textfile, setting, streq(setting, "none") ? NULL : publish_metrics(d));
        d->textfile_due_usec =
            d->tick_usec + (d->plan.activity == ACTIVITY_ACTIVE ? TEXTFILE_ACTIVE_USEC : TEXTFILE_IDLE_USEC);
    }
    /* The next tick is near, and will show what was just written. */
    if (d->plan.n_decisions > 0 && d->plan.activity != ACTIVITY_ACTIVE)
        d->textfile_due_usec = 0;
}

void publish_afresh(struct daemon *d) {
    d->diagnosis_due_usec = d->textfile_due_usec = 0;
}
