/* SPDX-License-Identifier: GPL-2.0-or-later */

/* What only the daemon knows: its decisions, overrides and verdicts. */

#include <math.h>

#include "base/ranking.h"
#include "config/key.h"
#include "host/figures.h"
#include "report/describe.h"
#include "report/json.h"

static void add_knob_value(struct json_object *parent, const char *key, enum knob knob, const char *value) {
    if (!*value)
        json_add(parent, key, NULL);
    else if (knob_type(knob) == KNOB_TYPE_BOOLEAN)
        json_add_flag(parent, key, !streq(value, "0"));
    else if (knob_type(knob) != KNOB_TYPE_NAME && known(knob_parse_bytes(value)))
        json_add_uint(parent, key, strtoull(value, NULL, 10));
    else
        json_add_escaped(parent, key, value);
}

struct json_object *json_add_decision(struct json_object *parent, const char *key,
                                      const struct decision *decision, const char *cgroup) {
    struct json_object *object = json_add_object(parent, key);

    json_add_text(object, "knob", knob_name(decision->knob));
    json_add_escaped(object, "cgroup", cgroup);
    add_knob_value(object, "from", decision->knob, decision->from);
    add_knob_value(object, "to", decision->knob, decision->to);
    json_add_text(object, "reason", reason_id(decision->reason));
    json_add_text(object, "message", describe_decision(decision, cgroup).text);

    struct json_object *evidence = json_add_object(object, "evidence");
    for (size_t i = 0; i < decision->n_evidence; i++)
        json_add_real(evidence, decision->evidence[i].name, decision->evidence[i].value);
    return object;
}

static void add_entry(struct json_object *parent, const char *key, const struct history_entry *entry) {
    struct json_object *object = json_add_decision(parent, key, &entry->decision, entry->cgroup);

    json_add_real(object, "timestamp_seconds", quotient(entry->realtime_usec, USEC_PER_SEC));
    json_add_flag(object, "dry_run", entry->dry_run);
    json_add_text(object, "error", entry->error ? strerror(-entry->error) : NULL);
}

static uint64_t whole_seconds(uint64_t usec) {
    return known(usec) ? (usec + USEC_PER_SEC / 2) / USEC_PER_SEC : UNKNOWN;
}

/* As the configuration holds it, not as it was typed: "33" for "33 %". */
static void add_override_value(struct json_object *object, const struct override *override,
                               const struct config *config) {
    const struct config_key *key = override->cgroup ? NULL : key_find(override->key, NULL);
    struct key_value value;

    if (key)
        key_get(key, config, &value);
    json_add_escaped(object, "value", key ? value.text : override->value);
}

static void add_overrides(struct json_object *parent, const struct daemon_snapshot *daemon, uint64_t now) {
    struct json_object *array = json_add_array(parent, "overrides");

    for (size_t i = 0; i < daemon->n_overrides; i++) {
        const struct override *override = &daemon->overrides[i];
        struct json_object *object = json_add_object(array, NULL);

        json_add_text(object, "key", override->key);
        json_add_escaped(object, "cgroup", override->cgroup);
        add_override_value(object, override, daemon->config);
        json_add_uint(object, "remaining_seconds", whole_seconds(difference(override->until_usec, now)));
    }
}

static void add_steering(struct json_object *parent, const struct config *config, uint64_t held_knobs) {
    static const char *const names[] = {
        [STEER_AUTO] = "auto", [STEER_KEEP] = "keep", [STEER_FIXED] = "fixed"};
    struct json_object *steering = json_add_object(parent, "steering");
    struct json_object *held = json_add_array(parent, "held");

    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++) {
        json_add_text(steering, knob_name(knob), names[config->parameters[knob].steer]);
        if (held_knobs & (UINT64_C(1) << knob))
            json_add_text(held, NULL, knob_name(knob));
    }
    json_add_uint(parent, "pool_floor_percent", config->pool_floor_percent);
    json_add_uint(parent, "pool_ceiling_percent", config->pool_ceiling_percent);
}

static uint64_t count_shielded(const struct snapshot *snapshot) {
    uint64_t n = 0;

    for (size_t i = 0; i < snapshot->sample->n_cgroups; i++)
        n += policy_verdict(snapshot->daemon->policy, i).shielded;
    return n;
}

static void add_ceiling(struct json_object *parent, const struct plan *plan) {
    if (plan->ceiling_reason == REASON_BOUNDS) {
        json_add(parent, "bound", NULL);
        return;
    }

    struct json_object *bound = json_add_object(parent, "bound");
    json_add_uint(bound, "max_pool_percent", plan->ceiling_percent);
    json_add_reason(bound, plan->ceiling_reason);
}

static void add_drain(struct json_object *parent, const struct snapshot *snapshot) {
    static const char *const states[] = {
        [DRAIN_RUNNING] = "running",         [DRAIN_DONE] = "done",           [DRAIN_STUCK] = "stuck",
        [DRAIN_UNSUPPORTED] = "unsupported", [DRAIN_FORBIDDEN] = "forbidden", [DRAIN_PRESSURE] = "pressure",
    };

    if (snapshot->sample->drain.kind == DRAIN_NONE) {
        json_add(parent, "drain", NULL);
        return;
    }

    const struct drain_status *status = &snapshot->daemon->plan->drain;
    struct json_object *drain = json_add_object(parent, "drain");
    json_add_text(drain, "state", states[status->state]);
    json_add_flag(drain, "for_hibernation", snapshot->sample->drain.kind == DRAIN_HIBERNATION);
    json_add_uint(drain, "pool_bytes", status->pool_bytes);
    json_add_uint(drain, "target_bytes", status->target_bytes);
}

static void add_cold(struct json_object *object, const struct verdict *verdict) {
    json_add_uint(object, "freed_bytes", verdict->freed_bytes);
    json_add_real(object, "stall_seconds", quotient(verdict->stall_usec, USEC_PER_SEC));
    json_add_real(object, "stall_percent", 100 * verdict->loss);
    json_add_real(object, "stall_limit_percent", 100 * verdict->budget);
    json_add_reason(object, verdict->cold_reason);
}

static void add_cold_totals(struct json_object *parent, const struct snapshot *snapshot) {
    struct ranking ranking = {.most = JSON_COLD_CGROUPS_MAX};
    uint64_t freed_bytes = 0, stall_usec = 0;

    for (size_t i = 0; i < snapshot->sample->n_cgroups; i++) {
        struct verdict verdict = policy_verdict(snapshot->daemon->policy, i);

        if (!verdict.cold)
            continue;
        ranking_add(&ranking, i, verdict.freed_bytes);
        freed_bytes += verdict.freed_bytes;
        stall_usec += verdict.stall_usec;
    }

    struct json_object *object = json_add_object(parent, "cold");
    json_add_uint(object, "cgroups", ranking.total);
    json_add_uint(object, "freed_bytes", freed_bytes);
    json_add_real(object, "stall_seconds", quotient(stall_usec, USEC_PER_SEC));

    struct json_object *largest = json_add_array(object, "largest");
    for (size_t i = 0; i < ranking.n; i++) {
        const struct cgroup_sample *cgroup = &snapshot->sample->cgroups[ranking.items[i].index];
        struct verdict verdict = policy_verdict(snapshot->daemon->policy, ranking.items[i].index);
        struct json_object *row = json_add_object(largest, NULL);

        json_add_escaped(row, "cgroup", cgroup_title(cgroup));
        add_cold(row, &verdict);
    }
}

static void add_compressors(struct json_object *parent, const struct plan *plan) {
    const struct compressor_status *status = &plan->compressors;
    struct json_object *object = json_add_object(parent, "compressors");

    json_add_reason(object, status->reason);

    struct json_object *array = json_add_array(object, "candidates");
    for (const struct candidate *c = status->candidates; c < status->candidates + CANDIDATE_COUNT; c++) {
        if (c->ratio == 0 && !c->missing)
            continue;

        struct json_object *row = json_add_object(array, NULL);
        json_add_text(row, "name", c->name);
        json_add_flag(row, "available", !c->missing);
        json_add_real(row, "ratio", c->missing ? NAN : c->ratio);
        json_add_real(row, "page_usec", c->missing ? NAN : c->page_cost * USEC_PER_SEC);
        json_add_real(row, "loss_percent", c->missing ? NAN : 100 * c->loss);
    }
}

static void add_losses(struct json_object *parent, const struct plan *plan) {
    struct json_object *object = json_add_object(parent, "loss");

    json_add_real(object, "pool_percent", 100 * plan->pool_loss);
    json_add_real(object, "disk_percent", 100 * plan->disk_loss);
}

char *json_daemon_drain(const struct snapshot *snapshot) {
    struct json_object *document = json_new_document();

    add_drain(document, snapshot);
    return json_finish(document);
}

char *json_daemon_status(const struct snapshot *snapshot) {
    const struct daemon_snapshot *daemon = snapshot->daemon;
    struct json_object *document = json_new_document();
    uint64_t now = now_usec(CLOCK_MONOTONIC); /* an idle daemon's sample is old */

    json_add_text(document, "state", activity_name(daemon->plan->activity));
    json_add_reason(document, daemon->plan->reason);

    struct json_object *object = json_add_object(document, "daemon");
    json_add_flag(object, "running", true);
    json_add_flag(object, "responding", true);
    json_add_uint(object, "pid", daemon->pid);
    json_add_text(object, "version", ZSWAPD_VERSION);
    json_add_uint(object, "uptime_seconds", whole_seconds(difference(now, daemon->start_usec)));
    json_add_flag(object, "dry_run", daemon->config->dry_run);
    json_add_flag(object, "reload_failed", daemon->reload_failed);
    json_add_uint(object, "write_errors", daemon->write_errors);
    json_add_uint(object, "shielded_cgroups", count_shielded(snapshot));
    json_add_text(object, "mode", mode_name(daemon->plan->mode));
    json_add_text(object, "mode_message", mode_text(daemon->plan->mode));
    add_steering(object, daemon->config, snapshot->sample->held_knobs);
    add_ceiling(object, daemon->plan);
    add_drain(object, snapshot);
    add_losses(object, daemon->plan);
    add_cold_totals(object, snapshot);
    add_compressors(object, daemon->plan);
    add_overrides(object, daemon, now);
    if (daemon->n_history > 0)
        add_entry(object, "last_decision", &daemon->history[daemon->n_history - 1]);
    else
        json_add(object, "last_decision", NULL);

    json_add_module_totals(document, &snapshot->sample->module);
    return json_finish(document);
}

char *json_daemon_history(const struct snapshot *snapshot) {
    struct json_object *document = json_new_document();
    struct json_object *array = json_add_array(document, "decisions");

    for (size_t i = 0; i < snapshot->daemon->n_history; i++)
        add_entry(array, NULL, &snapshot->daemon->history[i]);
    return json_finish(document);
}

static void add_verdict(struct json_object *object, const struct sample *sample,
                        const struct cgroup_sample *cgroup, const struct verdict *verdict) {
    uint64_t now = now_usec(CLOCK_MONOTONIC);

    json_add_escaped(object, "path", cgroup->path);
    json_add_escaped(object, "name", cgroup->name);
    json_add_uint(object, "id", cgroup->id);
    json_add_text(object, "mode", writeback_mode_name(verdict->mode));
    json_add_flag(object, "shielded", verdict->shielded);
    json_add_flag(object, "guarded", verdict->guarded);
    json_add_flag(object, "held", cgroup->held);
    json_add_reason(object, verdict->reason);
    json_add_escaped(object, "limited_by",
                     verdict->limited_by < sample->n_cgroups ? sample->cgroups[verdict->limited_by].path
                                                             : NULL);
    json_add_uint(object, "retry_seconds", whole_seconds(difference(verdict->retry_usec, now)));
    json_add_uint(object, "wakings", verdict->wakings);
    json_add_uint(object, "since_waking_seconds",
                  verdict->wakings > 0 ? (uint64_t)MAX(0, (double)now / USEC_PER_SEC - verdict->woke_time)
                                       : UNKNOWN);
    json_add_uint(object, "waking_cost_seconds", whole_seconds(verdict->waking_usec));
    if (verdict->cold)
        add_cold(json_add_object(object, "cold"), verdict);
    else
        json_add(object, "cold", NULL);
}

enum rank {
    RANK_STEERED,
    RANK_SWAPPED,
    RANK_QUIET,
    RANK_COUNT
};

static enum rank rank_of(const struct cgroup_sample *cgroup, const struct verdict *verdict) {
    if (verdict->shielded || verdict->cold || cgroup->held)
        return RANK_STEERED;
    return or_zero(cgroup->swap_bytes) > 0 ? RANK_SWAPPED : RANK_QUIET;
}

char *json_daemon_cgroups(const struct snapshot *snapshot) {
    struct json_object *document = json_new_document();
    struct json_object *array = json_add_array(document, "cgroups");

    for (enum rank rank = 0; rank < RANK_COUNT; rank++)
        for (size_t i = 0; i < snapshot->sample->n_cgroups && json_length(array) < JSON_VERDICTS_MAX; i++) {
            const struct cgroup_sample *cgroup = &snapshot->sample->cgroups[i];
            struct verdict verdict = policy_verdict(snapshot->daemon->policy, i);

            if (rank_of(cgroup, &verdict) == rank)
                add_verdict(json_add_object(array, NULL), snapshot->sample, cgroup, &verdict);
        }
    return json_finish(document);
}
