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

static void remove_rule(struct config *config, const char *glob) {
    for (size_t i = 0; i < config->n_rules; i++) {
        struct cgroup_rule *rule = &config->rules[i];

        if (streq(rule->glob, glob)) {
            free(rule->glob);
            free(rule->origin);
            memmove(rule, rule + 1, (--config->n_rules - i) * sizeof(*rule));
            return;
        }
    }
}

int config_append_rule(struct config *config, const char *glob, const char *mode, const char *origin,
                       struct config_error *error) {
    _cleanup_free_ char *clean = NULL, *origin_copy = origin ? strdup(origin) : NULL;
    int r = config_clean_glob(glob, &clean, error);

    if (r < 0 || (r = parse_mode(mode, error)) < 0)
        return r;

    struct cgroup_rule *rules = reallocarray(config->rules, config->n_rules + 1, sizeof(*rules));
    if (rules)
        config->rules = rules;
    if (!rules || (origin && !origin_copy))
        return error_no_memory(error);
    remove_rule(config, clean);
    if (config->n_rules == CONFIG_RULES_MAX)
        return error_invalid(error, "there are more than %d cgroup rules; merge some with *",
                             CONFIG_RULES_MAX);
    rules[config->n_rules++] = (struct cgroup_rule){TAKE_PTR(clean), r, TAKE_PTR(origin_copy)};
    config_touch(config);
    return 0;
}

int config_add_rule(struct config *config, const char *glob, const char *mode, struct config_error *error) {
    return config_append_rule(config, glob, mode, NULL, error);
}

/* A backslash is literal, because systemd writes "-" as "\x2d". So are brackets, in a name that has them. */
static bool glob_matches(const char *glob, const char *text) {
    return streq(glob, text) || fnmatch(glob, text, FNM_NOESCAPE | FNM_PATHNAME) == 0;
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
    return glob_matches(glob, stem);
}

const struct cgroup_rule *config_match(const struct config *config, const char *path) {
    for (size_t i = config->n_rules; i-- > 0;)
        if (config_glob_matches(config->rules[i].glob, path))
            return &config->rules[i];
    return NULL;
}
