/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "config/config.h"
#include "host/sample.h"

#define UNUSED_RULES_MAX 8
#define CONFIG_WARNINGS_MAX (6 + UNUSED_RULES_MAX)

struct config_warnings {
    size_t n;
    struct config_error items[CONFIG_WARNINGS_MAX];
};

/* The settings that have no effect on the kernel that gave this sample. The defaults never warn. */
void config_unsupported(const struct config *config, const struct sample *sample,
                        struct config_warnings *ret);

struct unused_rules {
    size_t n;
    struct unused_rule {
        const struct cgroup_rule *rule;
        const char *nearest; /* the raw name that was probably meant, which lives in the sample; or NULL */
    } items[UNUSED_RULES_MAX];
};

/* The first names in [cgroup] sections that match no cgroup of the sample. Each name is given once. */
void config_find_unused(const struct config *config, const struct sample *sample, struct unused_rules *ret);

/* Gives "FILE:LINE: [cgroup NAME] matches nothing that runs", and the nearest name. */
struct config_error describe_unused(const struct unused_rule *unused);
