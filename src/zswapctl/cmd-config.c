/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>

#include "base/escape.h"
#include "base/log.h"
#include "config/key.h"
#include "config/support.h"
#include "zswapctl/command.h"
#include "zswapctl/terminal.h"

#define ORIGIN_COLUMN 34

static void find_warnings(const char *root, const struct config *config, struct config_warnings *ret) {
    _cleanup_(host_freep) struct host *host = NULL;
    struct unused_rules unused;
    struct sample sample;

    ret->n = 0;
    /* A root that holds only etc/ says nothing about any kernel. */
    if (host_new(root, &host) < 0 || host_sample(host, SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS, &sample) < 0 ||
        !known(sample.memory.total_bytes))
        return;
    config_unsupported(config, &sample, ret);
    config_find_unused(config, &sample, &unused);
    for (size_t i = 0; i < unused.n; i++)
        ret->items[ret->n++] = describe_unused(&unused.items[i]);
}

static int print_check_json(const char *error, const struct config_warnings *warnings) {
    _cleanup_json_ struct json_object *document = json_new_document();

    json_add_flag(document, "valid", !error);
    json_add_text(document, "error", error);

    struct json_object *list = json_add_array(document, "warnings");
    for (size_t i = 0; i < warnings->n; i++)
        json_add_text(list, NULL, warnings->items[i].text);
    return print_json(document);
}

static int check(const struct arguments *arguments, const struct config *config) {
    struct config_warnings warnings;
    size_t n_keys = 0;

    find_warnings(arguments->root, config, &warnings);
    if (arguments->json)
        return print_check_json(NULL, &warnings);
    for (size_t i = 0; i < warnings.n; i++)
        log_warning("%s", warnings.items[i].text);
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++)
        n_keys += config->origins[i] != NULL;
    if (n_keys + config->n_rules == 0)
        puts("The configuration is valid. It sets nothing, so the defaults apply.");
    else
        printf("The configuration is valid: %zu setting%s and %zu cgroup rule%s.\n", n_keys,
               n_keys == 1 ? "" : "s", config->n_rules, config->n_rules == 1 ? "" : "s");
    return EXIT_SUCCESS;
}

static bool starts_section(size_t key) {
    return key == 0 || !streq(config_keys[key].section, config_keys[key - 1].section);
}

/* In quotes where the parser would need them, so that the output can be saved as a configuration. */
static int print_text(const char *raw, const char *special) {
    const char *quote = !strpbrk(raw, special) ? "" : strchr(raw, '"') ? "'" : "\"";
    char text[3 * PATH_MAX];

    escape_into(text, sizeof(text), raw);
    return printf("%s%s%s", quote, text, quote);
}

static void print_setting(const char *key, const char *value, bool is_plain, const char *origin) {
    int width = printf("%s = ", key);

    width += is_plain ? printf("%s", value) : print_text(value, "#;");
    printf("%*s %s# %s%s\n", MAX(ORIGIN_COLUMN - width, 0), "", colour(origin ? COLOUR_BOLD : COLOUR_DIM),
           origin ? origin : "default", colour(COLOUR_RESET));
}

static int show_text(const struct config *config) {
    struct key_value value;

    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        if (starts_section(i))
            printf("%s[%s]\n", i > 0 ? "\n" : "", config_keys[i].section);
        key_get(&config_keys[i], config, &value);
        print_setting(config_keys[i].name, value.text, false, config->origins[i]);
    }
    for (size_t i = 0; i < config->n_rules; i++) {
        const struct cgroup_rule *rule = &config->rules[i];

        if (i == 0 || !streq(rule->glob, rule[-1].glob)) {
            fputs("\n[cgroup ", stdout);
            print_text(rule->glob, " ,[]'\"");
            puts("]");
        }
        print_setting(rule_key_name(rule->key), rule_value(rule).text, true, rule->origin);
    }
    return EXIT_SUCCESS;
}

static void add_value(struct json_object *section, const struct config_key *key,
                      const struct config *config) {
    struct key_value value;

    key_get(key, config, &value);
    if (value.kind == VALUE_NUMBER)
        json_add_uint(section, key->name, value.number);
    else if (value.kind == VALUE_BOOLEAN)
        json_add_flag(section, key->name, value.number);
    else
        json_add_escaped(section, key->name, value.text);
}

/* Programs count on the members that each list has, so a new kind of rule gets a list of its own. */
static const char *const rule_lists[RULE_KEY_COUNT] = {
    [RULE_WRITEBACK] = "cgroups",
    [RULE_RECLAIM] = "reclaim_rules",
    [RULE_RECLAIM_STALL] = "reclaim_rules",
    [RULE_RESTORE] = "restore_rules",
};

static void add_rules(const struct config *config, enum rule_key key, struct json_object *values,
                      struct json_object *origins) {
    const char *list = rule_lists[key];

    values = json_add_array(values, list);
    origins = json_add_array(origins, list);
    for (size_t i = 0; i < config->n_rules; i++) {
        const struct cgroup_rule *rule = &config->rules[i];

        if (!streq(rule_lists[rule->key], list))
            continue;

        struct json_object *object = json_add_object(values, NULL);
        json_add_escaped(object, "glob", rule->glob);
        json_add_text(object, rule_key_name(rule->key), rule_value(rule).text);
        json_add_text(origins, NULL, rule->origin);
    }
}

static int show_json(const struct config *config) {
    _cleanup_json_ struct json_object *document = json_new_document();
    struct json_object *values = json_add_object(document, "config");
    struct json_object *origins = json_add_object(document, "origins");

    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        const struct config_key *key = &config_keys[i];

        if (starts_section(i)) {
            json_add_object(values, key->section);
            json_add_object(origins, key->section);
        }
        add_value(json_get(values, key->section), key, config);
        json_add_text(json_get(origins, key->section), key->name, config->origins[i]);
    }

    add_rules(config, RULE_WRITEBACK, values, origins);
    add_rules(config, RULE_RECLAIM, values, origins);
    add_rules(config, RULE_RESTORE, values, origins);
    return print_json(document);
}

static int run(const struct arguments *arguments) {
    _cleanup_(config_freep) struct config *config = NULL;
    const char *path = arguments->n_operands > 1 ? arguments->operands[1] : NULL;
    bool checking = streq(arguments->operands[0], "check");
    struct config_error error;

    if (!checking && !streq(arguments->operands[0], "show"))
        return usage_error(&command_config, "config must be followed by \"check\" or \"show\".");
    if (arguments->root && access(arguments->root, X_OK) < 0) {
        log_error_errno(errno, "Cannot use the folder given to --root: %m");
        return EXIT_FAILURE;
    }
    if (config_load(arguments->root, path, &config, &error) < 0) {
        log_error("%s", error.text);
        if (checking && arguments->json)
            print_check_json(error.text, &(struct config_warnings){0});
        return EXIT_FAILURE;
    }
    if (checking)
        return check(arguments, config);
    return arguments->json ? show_json(config) : show_text(config);
}

const struct command command_config = {
    .name = "config",
    .operands = "check|show [FILE]",
    .summary = "Check the configuration, or show its effective values",
    .help = "Reads FILE alone, or else /etc/zswapd.conf and its drop-ins. \"check\" names the\n"
            "first error. It warns of settings that this kernel lacks, and of rules that\n"
            "match nothing that runs. \"show\" prints each value with the file and line that\n"
            "set it. Neither asks the daemon, so changes made with \"zswapctl set\" do not\n"
            "appear.\n",
    .example = "zswapctl config check ./new.conf\n"
               "zswapctl config show\n",
    .options = OPTION_JSON | OPTION_ROOT,
    .min_operands = 1,
    .max_operands = 2,
    .run = run,
};
