/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "fuzz.h"

#include "config/edit.h"

/* What is accepted prints as text that means the same again. */
static void check_values(const struct config *config) {
    _cleanup_(config_freep) struct config *again = NULL;
    struct key_value first, second;
    struct config_error error;

    assert(config_new(&again) == 0);
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        key_get(&config_keys[i], config, &first);
        assert(key_parse(&config_keys[i], first.text, again, &error) == 0);
        key_get(&config_keys[i], again, &second);
        assert(first.number == second.number && streq(first.text, second.text));
    }
}

static void check_rules(const struct config *config) {
    for (size_t i = 0; i < config->n_rules; i++) {
        _cleanup_free_ char *clean = NULL;
        const char *glob = config->rules[i].glob;
        struct config_error error;

        assert(config_clean_glob(glob, &clean, &error) == 0 && streq(clean, glob));
        assert(config_match(config, config->rules[i].key, glob + (*glob == '/'), "") >= &config->rules[i]);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    _cleanup_(config_freep) struct config *config = NULL;
    struct config_error error;

    assert(config_new(&config) == 0);
    if (config_parse(config, "input", data, size, &error) < 0 || config_verify(config, &error) < 0)
        check_error(&error);
    check_values(config);
    check_rules(config);
    return 0;
}
