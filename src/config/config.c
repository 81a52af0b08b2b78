/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "config/config.h"

#include <inttypes.h>

#include "config/edit.h"
#include "config/error.h"
#include "config/text.h"

void config_touch(struct config *config) {
    static _Atomic uint64_t generations;

    config->generation = ++generations;
}

int config_new(struct config **ret) {
    _cleanup_(config_freep) struct config *config = calloc(1, sizeof(*config));
    struct config_error error;

    if (!config)
        return -ENOMEM;
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        int r = config_assign(config, &config_keys[i], "", NULL, &error);

        if (r < 0)
            return r;
    }
    *ret = TAKE_PTR(config);
    return 0;
}

void config_free(struct config *config) {
    if (!config)
        return;
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++)
        free(config->origins[i]);
    for (size_t i = 0; i < config->n_rules; i++) {
        free(config->rules[i].glob);
        free(config->rules[i].origin);
    }
    free(config->rules);
    free(config);
}

static bool duplicate(const char *text, char **ret) {
    *ret = text ? strdup(text) : NULL;
    return *ret || !text;
}

int config_copy(const struct config *config, struct config **ret) {
    _cleanup_(config_freep) struct config *copy = malloc(sizeof(*copy));

    if (!copy)
        return -ENOMEM;
    *copy = *config;
    memset(copy->origins, 0, sizeof(copy->origins));
    copy->n_rules = 0;
    copy->rules = calloc(config->n_rules + 1, sizeof(*copy->rules));
    if (!copy->rules)
        return -ENOMEM;
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++)
        if (!duplicate(config->origins[i], &copy->origins[i]))
            return -ENOMEM;
    for (size_t i = 0; i < config->n_rules; i++) {
        struct cgroup_rule *rule = &copy->rules[copy->n_rules++];

        *rule = config->rules[i];
        rule->glob = rule->origin = NULL;
        if (!duplicate(config->rules[i].glob, &rule->glob) ||
            !duplicate(config->rules[i].origin, &rule->origin))
            return -ENOMEM;
    }
    config_touch(copy);
    *ret = TAKE_PTR(copy);
    return 0;
}

int config_assign(struct config *config, const struct config_key *key, const char *value, const char *origin,
                  struct config_error *error) {
    _cleanup_free_ char *copy = NULL;

    if (!duplicate(origin, &copy))
        return error_no_memory(error);

    int r = key_parse(key, value, config, error);
    if (r < 0)
        return r;
    free(config->origins[key - config_keys]);
    config->origins[key - config_keys] = TAKE_PTR(copy);
    config_touch(config);
    return 0;
}

static int check_bounds(const struct config *config, struct config_error *error) {
    if (config->pool_floor_percent <= config->pool_ceiling_percent)
        return 0;
    return error_invalid(error,
                         "pool_floor_percent (%" PRIu64 ") is above pool_ceiling_percent (%" PRIu64
                         "); lower the floor or raise the ceiling",
                         config->pool_floor_percent, config->pool_ceiling_percent);
}

int config_verify(const struct config *config, struct config_error *error) {
    const char *floor = config->origins[key_find("pool_floor_percent", NULL) - config_keys];
    const char *ceiling = config->origins[key_find("pool_ceiling_percent", NULL) - config_keys];

    if (check_bounds(config, error) == 0)
        return 0;
    if (floor && ceiling)
        error_append(error, " at %s", ceiling);
    if (floor || ceiling)
        error_prefix(error, floor ? floor : ceiling);
    return -EINVAL;
}

int config_set(struct config *config, const char *key, const char *value, struct config_error *error) {
    const struct config_key *found = key_find(key, error);
    _cleanup_free_ char *copy = strdup(value);
    struct config trial = *config;
    int r;

    if (!found)
        return -EINVAL;
    if (!copy)
        return error_no_memory(error);
    value = unquote(copy);
    if ((r = key_parse(found, value, &trial, error)) < 0 || (r = check_bounds(&trial, error)) < 0)
        return r;
    return config_assign(config, found, value, NULL, error);
}
