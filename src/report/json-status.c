/* SPDX-License-Identifier: GPL-2.0-or-later */

/* The machine as a whole: "zswapctl status --json". */

#include "host/figures.h"
#include "report/json.h"

void json_add_reason(struct json_object *parent, enum reason reason) {
    json_add_text(parent, "reason", reason_id(reason));
    json_add_text(parent, "message", reason_text(reason));
}

void json_add_pressure(struct json_object *parent, const struct pressure_sample *pressure) {
    if (!known(pressure->some_avg10)) {
        json_add(parent, "pressure", NULL);
        return;
    }

    struct json_object *object = json_add_object(parent, "pressure");
    json_add_real(object, "some_avg10", quotient(pressure->some_avg10, 100));
    json_add_real(object, "full_avg10", quotient(pressure->full_avg10, 100));
}

struct json_object *json_add_module_totals(struct json_object *parent, const struct module_sample *module) {
    if (!module->loaded) {
        json_add(parent, "module", NULL);
        return NULL;
    }

    struct json_object *object = json_add_object(parent, "module");
    json_add_uint(object, "stored_pages", module->stored_pages);
    json_add_uint(object, "rejected_pages", module->rejected_pages);
    json_add_uint(object, "loaded_pages", module->loaded_pages);
    json_add_uint(object, "missed_probes", module->missed_probes);
    return object;
}

/* The daemon knows whether pages are moving, but it may have slept through a swapon or a swapoff. */
static void add_state(struct json_object *document, const struct sample *sample, struct json_object *daemon) {
    const char *state = json_get_text(daemon, "state");
    enum reason reason;
    enum activity activity = activity_of_sample(sample, &reason);

    if (state && streq(state, activity_name(ACTIVITY_INACTIVE)) == (activity == ACTIVITY_INACTIVE)) {
        json_add_text(document, "state", state);
        json_add_text(document, "reason", json_get_text(daemon, "reason"));
        json_add_text(document, "message", json_get_text(daemon, "message"));
    } else {
        json_add_text(document, "state", activity_name(activity));
        json_add_reason(document, reason);
    }
}

static void add_zswap(struct json_object *object, const struct zswap_sample *zswap) {
    json_add_flag(object, "enabled", zswap->enabled);
    json_add_escaped(object, "compressor", zswap->compressor);
    json_add_escaped(object, "zpool", zswap->zpool);
    json_add_uint(object, "max_pool_percent", zswap->max_pool_percent);
    json_add_uint(object, "accept_threshold_percent", zswap->accept_threshold_percent);
    json_add_flag(object, "shrinker_enabled", zswap->shrinker_enabled);
}

static void add_pool(struct json_object *object, const struct zswap_sample *zswap, const struct figures *f) {
    json_add_uint(object, "size_bytes", zswap->pool_bytes);
    json_add_uint(object, "limit_bytes", f->limit_bytes);
    json_add_uint(object, "resume_bytes", f->resume_bytes);
    json_add_uint(object, "stored_bytes", zswap->stored_bytes);
    json_add_uint(object, "saved_bytes", f->saved_bytes);
    json_add_uint(object, "gap_bytes", f->gap_bytes);
    json_add_real(object, "ratio", f->ratio);
    json_add_real(object, "hit_ratio", f->hit_ratio);
}

static void add_swap(struct json_object *object, const struct swap_sample *swap, const struct figures *f) {
    json_add_uint(object, "total_bytes", swap->total_bytes);
    json_add_uint(object, "used_bytes", swap->used_bytes);
    json_add_uint(object, "in_zswap_bytes", f->in_zswap_bytes);
    json_add_uint(object, "on_disk_bytes", f->on_disk_bytes);
    json_add_uint(object, "cached_bytes", f->cached_bytes);
    json_add_uint(object, "zero_bytes", f->zero_bytes);
    json_add_uint(object, "on_zram_bytes", f->on_zram_bytes);

    struct json_object *devices = json_add_array(object, "devices");
    for (const struct swap_device *d = swap->devices; d < swap->devices + swap->n_devices; d++) {
        struct json_object *device = json_add_object(devices, NULL);

        json_add_escaped(device, "path", d->path);
        json_add_text(device, "type", d->is_zram ? "zram" : d->is_file ? "file" : "partition");
        json_add(device, "priority", json_object_new_int(d->priority));
        json_add_uint(device, "size_bytes", d->size_bytes);
        json_add_uint(device, "used_bytes", d->used_bytes);
    }
}

static void add_counters(struct json_object *object, const struct counter_sample *counters) {
    json_add_uint(object, "zswap_in_pages", counters->zswap_in_pages);
    json_add_uint(object, "zswap_out_pages", counters->zswap_out_pages);
    json_add_uint(object, "written_back_pages", counters->written_back_pages);
    json_add_uint(object, "disk_in_pages", counters->disk_in_pages);
    json_add_uint(object, "disk_out_pages", counters->disk_out_pages);
}

static void add_memory(struct json_object *object, const struct sample *sample) {
    json_add_uint(object, "total_bytes", sample->memory.total_bytes);
    json_add_uint(object, "available_bytes", sample->memory.available_bytes);
    json_add_uint(object, "page_bytes", sample->page_bytes);
}

struct json_object *json_status(const struct sample *sample, struct json_object *daemon) {
    struct json_object *document = json_new_document();
    struct figures figures = figures_of(sample);

    add_state(document, sample, daemon);
    json_add(document, "daemon", json_object_get(json_get(daemon, "daemon")));
    add_zswap(json_add_object(document, "zswap"), &sample->zswap);
    add_pool(json_add_object(document, "pool"), &sample->zswap, &figures);
    add_swap(json_add_object(document, "swap"), &sample->swap, &figures);
    add_memory(json_add_object(document, "memory"), sample);
    add_counters(json_add_object(document, "counters"), &sample->counters);
    json_add_pressure(document, &sample->pressure);

    /* Only root may ask the module, but its totals are no secret. */
    if (sample->module.loaded)
        json_add_module_totals(document, &sample->module);
    else
        json_add(document, "module", json_object_get(json_get(daemon, "module")));
    return document;
}

void json_add_verdict(struct json_object *status, const struct outlook *day, const struct sample *sample) {
    struct json_object *object = json_add_object(status, "verdict");
    const char *id = "fine";
    char text[128];

    if (day->losing_share >= THRASHING_SHARE) {
        id = "short";
        snprintf(text, sizeof(text),
                 "Memory is short: programs are losing %.0f%% of the time waiting for it.",
                 100 * day->losing_share);
    } else if (day->lost_seconds >= TOLD_SECONDS) {
        id = "was-short";
        snprintf(text, sizeof(text), "Memory has been short: programs waited %s for it in the last day.",
                 format_seconds(day->lost_seconds).text);
    } else if (isnan(day->lost_seconds) && !known(sample->pressure.full_avg10)) {
        id = "unknown";
        snprintf(text, sizeof(text), "Nothing shows whether programs wait for memory, until zswapd runs.");
    } else {
        snprintf(text, sizeof(text), "Memory is fine: programs %s for it.",
                 isnan(day->lost_seconds) ? "are not held up waiting" : "have not had to wait");
    }
    json_add_text(object, "id", id);
    json_add_text(object, "message", text);
    json_add_real(object, "lost_seconds", day->lost_seconds);
}
