/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/settings/settings.h"

#include <errno.h>

#include "base/bus-names.h"
#include "base/escape.h"
#include "zswapd/knobs/other-writers.h"
#include "zswapd/output/journal.h"
#include "zswapd/output/publish.h"

#define fail(error, code, ...) (snprintf((error)->text, sizeof((error)->text), __VA_ARGS__), code)
#define NO_MEMORY "out of memory; try again"

struct name {
    char text[512];
};

static struct name printable(const char *raw) {
    struct name name;

    escape_into(name.text, sizeof(name.text), raw);
    return name;
}

static void log_override(const struct override *o, const char *what) {
    struct name value = printable(o->value);

    /* The '%' of a percentage reads better as it was typed. */
    size_t length = strlen(value.text);
    if (length > 3 && streq(value.text + length - 3, "%25"))
        value.text[length - 2] = '\0';
    log_info("Override %s = %s%s%s %s.", printable(o->key).text, value.text, o->cgroup ? " for " : "",
             printable(o->cgroup ?: "").text, what);
}

static void save_overrides(const struct daemon *d) {
    int r = overrides_save(&d->overrides, d->runtime_fd);

    if (r < 0)
        log_warning_errno(r, "Cannot save the overrides in " RUNTIME_DIR
                             ": %m. A restart will not see this change.");
}

/* Applies the overrides in order. One may need a later one first, as a floor does a higher ceiling. */
static void lay_overrides(struct daemon *d, struct config *config) {
    struct config_error error;

    for (size_t i = 0; i < d->overrides.n; i++)
        if (!d->overrides.items[i].cgroup)
            override_apply(&d->overrides.items[i], config, &error);

    for (size_t i = 0; i < d->overrides.n;) {
        if (override_apply(&d->overrides.items[i], config, &error) >= 0) {
            i++;
            continue;
        }
        log_warning("Dropped the override of %s: %s", printable(d->overrides.items[i].key).text, error.text);
        overrides_remove_at(&d->overrides, i);
        save_overrides(d);
    }
}

/* auto starts from the machine's own compressor and allocator, and would take a fixed one for somebody's
 * choice. */
static bool is_given_back(enum knob knob, const struct config *before, const struct config *now) {
    enum steer steer = now->parameters[knob].steer;

    return steer == STEER_KEEP || (steer == STEER_AUTO && knob_type(knob) == KNOB_TYPE_NAME && before &&
                                   before->parameters[knob].steer == STEER_FIXED);
}

static void restore_unsteered(struct daemon *d, const struct config *before) {
    struct claims *claims = &d->applier.claims;
    bool dry_run = d->config->dry_run;

    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++)
        claims->kept[knob] = d->config->parameters[knob].steer == STEER_KEEP;
    if (dry_run) {
        other_writers_check_events(claims, now_usec(CLOCK_MONOTONIC));
        claims_release_all(claims);
    }
    for (size_t i = claims->ledger.n; i-- > 0;) {
        struct record *record = &claims->ledger.records[i];

        if (record->owner != OWNER_ZSWAPD ||
            !(dry_run || (i < PARAMETER_COUNT && is_given_back(record->knob, before, d->config))))
            continue;
        if (claims_is_locked(claims, record->knob))
            apply_await(&d->applier, USEC_PER_MINUTE);
        other_writers_check(claims, record, now_usec(CLOCK_MONOTONIC));
        claims_restore(claims, record);
    }
}

static int rebuild(struct daemon *d) {
    struct config *config;
    int r = config_copy(d->files, &config);

    if (r < 0)
        return log_error_errno(r, "Cannot put the new settings in force: %m.");
    lay_overrides(d, config);
    config->dry_run |= d->force_dry_run;

    _cleanup_(config_freep) struct config *before = TAKE(d->config, config);

    log_set_level(d->verbose ? LOG_DEBUG : config->log_level);
    restore_unsteered(d, before);
    publish_afresh(d);
    d->config_checked = false;
    return 0;
}

int settings_init(struct daemon *d) {
    struct loaded loaded = {0};
    int r = loader_new(d->root, host_root_fd(d->host), d->config_path, &d->loader);

    if (r < 0)
        return log_error_errno(r, "Cannot start: %m.");
    loader_load(d->loader, &loaded);
    if (!loaded.config)
        return log_message(LOG_ERR, MESSAGE_BAD_CONFIG, EINVAL, "%s", loaded.error.text);
    d->files = loaded.config;
    d->facts = loaded.facts;

    if (overrides_load(&d->overrides, d->runtime_fd) < 0)
        log_warning(RUNTIME_DIR "/" OVERRIDES_FILE
                                " is damaged or from another version, so overrides may be lost.");
    for (size_t i = 0; i < d->overrides.n; i++)
        log_override(&d->overrides.items[i], "is kept from the last run");
    return rebuild(d);
}

void settings_done(struct daemon *d) {
    loader_free(d->loader);
    overrides_done(&d->overrides);
    config_freep(&d->files);
    config_freep(&d->config);
}

static void end_all_holds(struct daemon *d) {
    struct claims *claims = &d->applier.claims;

    other_writers_check_events(claims, now_usec(CLOCK_MONOTONIC));
    for (size_t i = 0; i < claims->ledger.n; i++)
        other_writers_hand_back(claims, &claims->ledger.records[i]);
    memset(d->applier.last_error, 0, sizeof(d->applier.last_error));
}

static void end_hold(struct daemon *d, const char *key) {
    int knob = knob_from_name(key);

    if (knob < 0 || knob >= PARAMETER_COUNT)
        return;
    other_writers_hand_back(&d->applier.claims, &d->applier.claims.ledger.records[knob]);
    d->applier.last_error[knob] = 0;
}

static void end_holds_in(struct claims *claims, uint64_t id) {
    for (enum knob knob = PARAMETER_COUNT; knob < KNOB_COUNT; knob++) {
        struct record *record = ledger_find(&claims->ledger, id, knob);

        if (record)
            other_writers_hand_back(claims, record);
    }
}

/* Returns false if the glob matches no cgroup. */
static bool end_cgroup_holds(struct daemon *d, const char *glob) {
    bool matched = false;

    other_writers_check_events(&d->applier.claims, now_usec(CLOCK_MONOTONIC));
    for (size_t i = 0; i < d->sample.n_cgroups; i++)
        if (config_names(glob, d->sample.cgroups[i].path, d->sample.cgroups[i].name)) {
            end_holds_in(&d->applier.claims, d->sample.cgroups[i].id);
            matched = true;
        }
    return matched;
}

void settings_reload(struct daemon *d, struct loaded *loaded) {
    if (!loaded->config) {
        d->reload_error = loaded->error;
        log_message(LOG_ERR, MESSAGE_BAD_CONFIG, 0, "Keeping the running config: %s", loaded->error.text);
        publish_afresh(d);
        return;
    }
    settings_keep_chosen_huge_pages(d);
    config_freep(&d->files);
    d->files = TAKE_PTR(loaded->config);
    end_all_holds(d);
    if (rebuild(d) < 0) {
        d->reload_error = (struct config_error){NO_MEMORY};
        return;
    }
    d->reload_error.text[0] = '\0';
    log_info("Reloaded the config.");
}

int settings_override(struct daemon *d, struct override override, struct config_error *error) {
    _cleanup_(config_freep) struct config *trial = NULL;
    _cleanup_free_ char *glob = NULL;

    if (config_copy(d->config, &trial) < 0)
        return fail(error, -ENOMEM, NO_MEMORY);

    int r = override_apply(&override, trial, error);
    if (r >= 0 && override.cgroup)
        r = config_clean_glob(override.cgroup, &glob, error);
    if (r < 0)
        return r;
    override.cgroup = glob;
    override.key = config_key_name(override.key) ?: override.key;

    r = overrides_put(&d->overrides, &override);
    if (r == -E2BIG)
        return fail(error, r, "there are %d overrides already; drop some with \"zswapctl auto\"",
                    OVERRIDES_MAX);
    if (r < 0)
        return fail(error, r, NO_MEMORY);
    save_overrides(d);
    log_override(&override, "is set");

    if (glob && streq(override.key, rule_key_name(RULE_WRITEBACK)))
        end_cgroup_holds(d, glob);
    else if (!glob)
        end_hold(d, override.key);
    return rebuild(d) < 0 ? fail(error, -ENOMEM, NO_MEMORY) : 0;
}

void settings_keep_chosen_huge_pages(struct daemon *d) {
    const struct override keep = {.key = knob_name(KNOB_HUGE_PAGES), .value = "keep", .until_usec = UNKNOWN};
    struct record *record = &d->applier.claims.ledger.records[KNOB_HUGE_PAGES];

    other_writers_check(&d->applier.claims, record, 0);
    if (record->owner == OWNER_OTHER)
        settings_override(d, keep, &(struct config_error){0});
}

static int hand_back_cgroups(struct daemon *d, const char *text, struct config_error *error) {
    _cleanup_free_ char *glob = NULL;
    int r = config_clean_glob(text, &glob, error);

    if (r < 0)
        return r;

    bool overridden = overrides_remove(&d->overrides, NULL, glob);
    if (!end_cgroup_holds(d, glob) && !overridden)
        return fail(error, -EINVAL,
                    "\"%s\" is not a key, an override or a cgroup; \"zswapctl status\" lists the overrides",
                    printable(text).text);
    return 0;
}

int settings_hand_back(struct daemon *d, const char *key_or_glob, struct config_error *error) {
    const char *key = config_key_name(key_or_glob);
    int r = 0;

    if (!*key_or_glob) {
        overrides_done(&d->overrides);
        end_all_holds(d);
    } else if (key) {
        overrides_remove(&d->overrides, key, NULL);
        end_hold(d, key);
    } else {
        r = hand_back_cgroups(d, key_or_glob, error);
    }
    if (r < 0)
        return r;
    save_overrides(d);
    log_info("Steering %s as the config says again.",
             *key_or_glob ? printable(key_or_glob).text : "everything");
    return rebuild(d) < 0 ? fail(error, -ENOMEM, NO_MEMORY) : 0;
}

void settings_expire(struct daemon *d, uint64_t time_usec) {
    if (overrides_next_expiry(&d->overrides) > time_usec)
        return;
    for (size_t i = d->overrides.n; i-- > 0;)
        if (d->overrides.items[i].until_usec <= time_usec) {
            log_override(&d->overrides.items[i], "has expired");
            overrides_remove_at(&d->overrides, i);
        }
    save_overrides(d);
    rebuild(d);
}
