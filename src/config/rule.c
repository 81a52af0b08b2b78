/* SPDX-License-Identifier: GPL-2.0-or-later */
/* [cgroup] rules, and which cgroups they match. */
#include <fnmatch.h>

#include "config/edit.h"
#include "config/error.h"
#include "config/value.h"

#define CGROUP_MOUNT "/sys/fs/cgroup"

static const char *const mode_names[] = {
    [WRITEBACK_AUTO] = "auto",     [WRITEBACK_PROTECT] = "protect", [WRITEBACK_NEVER] = "never",
    [WRITEBACK_ALWAYS] = "always", [WRITEBACK_KEEP] = "keep",       NULL,
};

static const char *const key_names[] = {"writeback", "reclaim", "reclaim_stall", "restore", NULL};
static const char *const reclaim_names[] = {[RECLAIM_NONE] = "none", [RECLAIM_COLD] = "cold", NULL};

/* With less, a page could not come back in minutes. More is no longer cold memory. */
#define STALL_MIN_PPM 10
#define STALL_MAX_PPM 50000
#define PPM_PER_PERCENT 10000

const char *rule_key_name(enum rule_key key) {
    return key_names[key];
}

int rule_key_find(const char *spelling, struct config_error *error) {
    char buffer[64];
    const char *name = key_normalize(spelling, buffer, sizeof(buffer));
    int key = word_index(name, key_names);

    if (key < 0 && error) {
        error_set(error, "unknown key %s", quoted(spelling).text);
        error_suggest(error, name, key_names);
    }
    return key;
}

struct short_text rule_value(const struct cgroup_rule *rule) {
    struct short_text out;

    if (rule->key == RULE_RECLAIM_STALL)
        snprintf(out.text, sizeof(out.text), "%g%%", (double)rule->stall_ppm / PPM_PER_PERCENT);
    else if (rule->key == RULE_RESTORE)
        snprintf(out.text, sizeof(out.text), "%s", rule->restore ? "auto" : "no");
    else
        snprintf(out.text, sizeof(out.text), "%s",
                 rule->key == RULE_RECLAIM ? reclaim_names[rule->reclaim] : mode_names[rule->writeback]);
    return out;
}

const char *writeback_mode_name(enum writeback_mode mode) {
    return mode_names[mode];
}

static int parse_mode(const char *text, struct config_error *error) {
    int mode = *text ? word_index(text, mode_names) : WRITEBACK_AUTO;
    bool on;

    if (mode >= 0)
        return mode;
    error_set(error, "%s is not a value for writeback", quoted(text).text);
    if (parse_boolean(text, &on) < 0)
        error_suggest(error, text, mode_names);
    else if (on)
        error_append(error, "; use always, or auto to let zswapd choose");
    else
        error_append(error, "; use protect (off while that is safe) or never (off even if the cgroup hangs)");
    return -EINVAL;
}

static int parse_reclaim(const char *text, struct config_error *error) {
    int mode = *text ? word_index(text, reclaim_names) : RECLAIM_NONE;

    if (mode < 0) {
        error_set(error, "%s is not a value for reclaim", quoted(text).text);
        error_suggest(error, text, reclaim_names);
    }
    return mode;
}

static int parse_stall(const char *text, struct config_error *error) {
    uint64_t ppm = RECLAIM_STALL_DEFAULT_PPM;
    int r = *text ? parse_fine_percent(text, &ppm) : 0;

    if (r == 0 && ppm >= STALL_MIN_PPM && ppm <= STALL_MAX_PPM)
        return (int)ppm;
    return error_invalid(error,
                         "%s is %s for reclaim_stall; use 0.001%% to 5%%, with the %% sign, such as 0.1%%",
                         quoted(text).text, r == -EINVAL ? "not a value" : "out of range");
}

static int parse_restore(const char *text, struct config_error *error) {
    bool on = true;

    if (*text && parse_auto(text, &on) < 0)
        return error_invalid(error, "%s is not a value for restore; use auto or no", quoted(text).text);
    return on;
}

static int parse_rule(struct cgroup_rule *rule, const char *text, struct config_error *error) {
    int r = rule->key == RULE_WRITEBACK ? parse_mode(text, error)
            : rule->key == RULE_RECLAIM ? parse_reclaim(text, error)
            : rule->key == RULE_RESTORE ? parse_restore(text, error)
                                        : parse_stall(text, error);

    if (r < 0)
        return r;
    if (rule->key == RULE_WRITEBACK)
        rule->writeback = r;
    else if (rule->key == RULE_RECLAIM)
        rule->reclaim = r;
    else if (rule->key == RULE_RESTORE)
        rule->restore = r;
    else
        rule->stall_ppm = (uint64_t)r;
    return 0;
}

int config_clean_glob(const char *glob, char **ret, struct config_error *error) {
    const char *rest = startswith(glob, CGROUP_MOUNT);
    const char *p = rest && (*rest == '/' || !*rest) ? rest : glob;
    _cleanup_free_ char *clean = malloc(strlen(p) + 2);
    bool anchored = *p == '/';
    size_t n = 0, parts = 0;

    if (!clean)
        return error_no_memory(error);
    if (strlen(p) >= PATH_MAX - 1)
        return error_invalid(error, "the cgroup's name is longer than any path; shorten it with *");
    for (size_t length; *(p += strspn(p, "/")); p += length, parts++) {
        length = strcspn(p, "/");
        if (length <= 2 && strspn(p, ".") == length)
            return error_invalid(error, "%s has a . or .. in it; give the path from the root cgroup",
                                 quoted(glob).text);
        n += (size_t)sprintf(clean + n, "/%.*s", (int)length, p);
    }
    if (parts == 0)
        return error_invalid(error, "%s names no cgroup below the root; give a path, a unit, or * for all",
                             quoted(glob).text);
    /* The leading slash matters only where it tells "/name", at the top, from "name", anywhere. */
    if (parts > 1 || !anchored)
        memmove(clean, clean + 1, n);
    *ret = TAKE_PTR(clean);
    return 0;
}

static void remove_rule(struct config *config, const char *glob, enum rule_key key) {
    for (size_t i = 0; i < config->n_rules; i++) {
        struct cgroup_rule *rule = &config->rules[i];

        if (rule->key == key && streq(rule->glob, glob)) {
            free(rule->glob);
            free(rule->origin);
            memmove(rule, rule + 1, (--config->n_rules - i) * sizeof(*rule));
            return;
        }
    }
}

int config_append_rule(struct config *config, const char *glob, enum rule_key key, const char *value,
                       const char *origin, struct config_error *error) {
    _cleanup_free_ char *clean = NULL, *origin_copy = origin ? strdup(origin) : NULL;
    struct cgroup_rule rule = {.key = key};
    int r = config_clean_glob(glob, &clean, error);

    if (r < 0 || (r = parse_rule(&rule, value, error)) < 0)
        return r;

    struct cgroup_rule *rules = reallocarray(config->rules, config->n_rules + 1, sizeof(*rules));
    if (rules)
        config->rules = rules;
    if (!rules || (origin && !origin_copy))
        return error_no_memory(error);
    remove_rule(config, clean, key);
    if (config->n_rules == CONFIG_RULES_MAX)
        return error_invalid(error, "there are more than %d cgroup rules; merge some with *",
                             CONFIG_RULES_MAX);
    rule.glob = TAKE_PTR(clean);
    rule.origin = TAKE_PTR(origin_copy);
    rules[config->n_rules++] = rule;
    config_touch(config);
    return 0;
}

int config_add_rule(struct config *config, const char *glob, const char *key, const char *value,
                    struct config_error *error) {
    int found = rule_key_find(key, error);

    return found < 0 ? found : config_append_rule(config, glob, found, value, NULL, error);
}

/* A backslash is literal, because systemd writes "-" as "\x2d". So are brackets, in a name that has them. */
static bool glob_matches(const char *glob, const char *text) {
    return streq(glob, text) || fnmatch(glob, text, FNM_NOESCAPE | FNM_PATHNAME) == 0;
}

/* On Debian postgresql.service does nothing itself, and the server runs as postgresql@15-main.service. */
static bool names_instance(const char *glob, const char *unit) {
    size_t length = strcspn(unit, "@");

    if (!unit[length] || strncmp(glob, unit, length) != 0)
        return false;
    glob += length + (glob[length] == '@');
    return !*glob || streq(glob, ".service");
}

bool config_glob_matches(const char *glob, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *suffix = strrchr(name, '.');
    char stem[NAME_MAX + 1];

    if (strchr(glob, '/'))
        return glob_matches(glob + (*glob == '/'), path);
    if (glob_matches(glob, name))
        return true;
    /* As with systemctl, ".service" may be left out. */
    if (!suffix || !streq(suffix, ".service"))
        return false;
    snprintf(stem, sizeof(stem), "%.*s", (int)(suffix - name), name);
    return glob_matches(glob, stem) || names_instance(glob, name);
}

bool config_names(const char *glob, const char *path, const char *name) {
    /* Without the colon, a rule that was written for units could come to match a container. */
    return config_glob_matches(glob, path) || (*name && strchr(glob, ':') && glob_matches(glob, name));
}

const struct cgroup_rule *config_match(const struct config *config, enum rule_key key, const char *path,
                                       const char *name) {
    for (size_t i = config->n_rules; i-- > 0;)
        if (config->rules[i].key == key && config_names(config->rules[i].glob, path, name))
            return &config->rules[i];
    return NULL;
}
