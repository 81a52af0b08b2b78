/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the rules that do nothing, and the names that their authors probably meant. */

#include "config/error.h"
#include "config/support.h"

#define STEM_SIZE 64

/* Debian's names for services that people know by another. */
static const char *const synonyms[][2] = {
    {"mysql", "mariadb"}, {"mysqld", "mariadb"}, {"httpd", "apache2"}, {"crond", "cron"},
    {"bind9", "named"},   {"mongodb", "mongod"}, {"sshd", "ssh"},
};

/* Leaves out what names have in common: "system.slice/db@1.service" and "podman:db" both give "db". */
static void find_stem(const char *name, char ret[STEM_SIZE]) {
    const char *colon = strrchr(name, ':'), *start = colon ? colon + 1 : basename(name);

    snprintf(ret, STEM_SIZE, "%.*s", (int)strcspn(start, "@.*"), start);
    for (size_t i = 0; i < ELEMENTSOF(synonyms); i++)
        if (streq(ret, synonyms[i][0]))
            snprintf(ret, STEM_SIZE, "%s", synonyms[i][1]);
}

static const char *find_nearest(const char *glob, const struct sample *sample) {
    char wanted[STEM_SIZE], stems[2][STEM_SIZE];
    const char *nearest = NULL;

    find_stem(glob, wanted);
    for (const struct cgroup_sample *c = sample->cgroups; *wanted && c < sample->cgroups + sample->n_cgroups;
         c++) {
        const char *name = *c->name ? c->name : basename(c->path);

        /* The best so far comes first, and so wins a tie. */
        find_stem(name, stems[1]);
        find_stem(nearest ?: name, stems[0]);
        if (nearest_word(wanted, (const char *[]){stems[0], stems[1], NULL}) == stems[nearest != NULL])
            nearest = name;
    }
    return nearest;
}

static bool is_used(const char *glob, const struct sample *sample) {
    for (size_t i = 0; i < sample->n_cgroups; i++)
        if (config_names(glob, sample->cgroups[i].path, sample->cgroups[i].name))
            return true;
    return false;
}

static bool is_first_of_its_name(const struct config *config, const struct cgroup_rule *rule) {
    for (const struct cgroup_rule *earlier = config->rules; earlier < rule; earlier++)
        if (streq(earlier->glob, rule->glob))
            return false;
    return true;
}

void config_find_unused(const struct config *config, const struct sample *sample, struct unused_rules *ret) {
    ret->n = 0;
    if (sample->n_cgroups == 0 || sample->cgroups_truncated)
        return;
    for (size_t i = 0; i < config->n_rules && ret->n < UNUSED_RULES_MAX; i++) {
        const struct cgroup_rule *rule = &config->rules[i];

        if (is_first_of_its_name(config, rule) && !is_used(rule->glob, sample))
            ret->items[ret->n++] = (struct unused_rule){rule, find_nearest(rule->glob, sample)};
    }
}

struct config_error describe_unused(const struct unused_rule *unused) {
    struct config_error out;

    error_set(&out, "the rule for %s matches nothing that runs", quoted(unused->rule->glob).text);
    if (unused->nearest)
        error_append(&out, "; did you mean %s?", quoted(unused->nearest).text);
    if (unused->rule->origin)
        error_prefix(&out, unused->rule->origin);
    return out;
}
