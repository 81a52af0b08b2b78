/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/override.h"

#include "base/escape.h"
#include "base/log.h"
#include "zswapctl/client.h"

char *cgroup_operand(const char *typed) {
    _cleanup_free_ char *raw = strdup(typed);

    return raw ? escape(unescape(raw)) : NULL;
}

struct short_text format_term(uint64_t for_usec) {
    struct short_text out = {"until reboot"};

    if (for_usec > 0)
        snprintf(out.text, sizeof(out.text), "for %.27s", format_duration(for_usec).text);
    return out;
}

/* A rule that does nothing is accepted, since its cgroup may come later; but it may be a typing error. */
bool check_reach(const struct cgroup_rule *rule, const struct sample *sample) {
    for (size_t i = 0; i < sample->n_cgroups; i++)
        if (config_names(rule->glob, sample->cgroups[i].path, sample->cgroups[i].name))
            return true;
    log_warning("no cgroup matches that yet; \"zswapctl cgroups --all\" lists them");
    return false;
}

int override_rule(const struct arguments *arguments, enum rule_key key, const char *method,
                  void (*warn)(const struct cgroup_rule *rule, const struct sample *sample)) {
    _cleanup_free_ char *glob = cgroup_operand(arguments->operands[0]), *raw = glob ? strdup(glob) : NULL;
    _cleanup_(config_freep) struct config *config = NULL;
    _cleanup_(host_freep) struct host *host = NULL;
    struct config_error error;
    struct sample sample;

    if (!raw || config_new(&config) < 0) {
        log_error("out of memory");
        return EXIT_FAILURE;
    }
    if (config_add_rule(config, unescape(raw), rule_key_name(key), arguments->operands[1], &error) < 0) {
        log_error("%s", error.text);
        return EXIT_USAGE;
    }

    struct short_text mode = rule_value(config->rules);
    if (client_change(method, "sst", glob, mode.text, arguments->for_usec) < 0)
        return EXIT_FAILURE;
    printf("%s = %s for %s, %s.\n", rule_key_name(key), mode.text, glob,
           format_term(arguments->for_usec).text);
    fflush(stdout);
    if (take_sample(NULL, SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS, &host, &sample) >= 0)
        warn(config->rules, &sample);
    return EXIT_SUCCESS;
}
