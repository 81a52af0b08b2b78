/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "config/support.h"

#include "config/error.h"
#include "config/key.h"
#include "config/value.h"

static void warn(struct config_warnings *warnings, const char *origin, const char *key, const char *why) {
    struct config_error *item = &warnings->items[warnings->n++];

    error_set(item, "%s has no effect, because %s", key, why);
    if (origin)
        error_prefix(item, origin);
}

static void check_parameter(const struct config *config, enum knob knob, const char *why,
                            struct config_warnings *warnings) {
    if (config->parameters[knob].steer == STEER_FIXED)
        warn(warnings, config->origins[knob], knob_name(knob), why);
}

/* A kernel may have a name that zswapd has never heard of, so this is no error. */
static void check_name(const struct config *config, enum knob knob, const char *live,
                       struct config_warnings *warnings) {
    const struct setting *setting = &config->parameters[knob];
    const char *const *names = config_keys[knob].words;

    if (setting->steer != STEER_FIXED || streq(setting->name, live) || word_index(setting->name, names) >= 0)
        return;

    struct config_error *item = &warnings->items[warnings->n++];
    error_set(item, "%s is not a %s that zswap is known to have", quoted(setting->name).text,
              knob_name(knob));
    error_suggest(item, setting->name, names);
    if (config->origins[knob])
        error_prefix(item, config->origins[knob]);
}

static const char *why_no_writeback(enum cgroup_support support) {
    switch (support) {
    case CGROUP_NONE:
        return "there is no memory controller; mount cgroup v2, and boot without cgroup_disable=memory";
    case CGROUP_V1:
        return "the memory controller is on cgroup v1; boot with systemd.unified_cgroup_hierarchy=1";
    case CGROUP_NO_WRITEBACK:
        return "this kernel has no memory.zswap.writeback; remove the rules, or run Linux 6.8 or later";
    default:
        return NULL;
    }
}

void config_unsupported(const struct config *config, const struct sample *sample,
                        struct config_warnings *ret) {
    const char *why = why_no_writeback(sample->cgroup_support);

    ret->n = 0;
    if (sample->zswap.present != 1) {
        check_parameter(config, KNOB_ENABLED, "this kernel has no zswap; run one built with CONFIG_ZSWAP",
                        ret);
        return;
    }
    check_name(config, KNOB_COMPRESSOR, sample->zswap.compressor, ret);
    if (*sample->zswap.zpool)
        check_name(config, KNOB_ZPOOL, sample->zswap.zpool, ret);
    else
        check_parameter(config, KNOB_ZPOOL, "this kernel has no choice of allocator; remove the setting",
                        ret);
    if (!known(sample->zswap.shrinker_enabled))
        check_parameter(config, KNOB_SHRINKER_ENABLED,
                        "this kernel has no shrinker; remove the setting, or run Linux 6.8 or later", ret);
    for (size_t i = 0; sample->cgroup_support <= CGROUP_V1 && i < config->n_rules; i++)
        if (config->rules[i].reclaim == RECLAIM_COLD) {
            warn(ret, config->rules[i].origin, "reclaim", why);
            break;
        }
    for (size_t i = 0; why && i < config->n_rules; i++) {
        const struct cgroup_rule *rule = &config->rules[i];

        if (rule->writeback == WRITEBACK_PROTECT || rule->writeback == WRITEBACK_NEVER) {
            warn(ret, rule->origin, "writeback", why);
            break;
        }
    }
}
