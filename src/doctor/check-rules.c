/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rules in [cgroup] sections that do nothing. */

#include "base/escape.h"
#include "config/support.h"
#include "doctor/check.h"

/* The daemon runs this check in its loop, where it may take some 10 ms. "zswapctl config check" has no limit.
 */
#define MATCHES_MAX 50000

static void fix_unused(const struct unused_rule *unused, struct finding *f) {
    const struct cgroup_rule *rule = unused->rule;
    unsigned long line;
    struct word file = locate(rule->origin ?: "", &line);
    char glob[sizeof(struct word) + 1]; /* so that a name cut short is too long to quote */

    escape_into(glob, sizeof(glob), rule->glob);
    if (!rule->origin && shell_word(glob).text[0])
        fix(f, "zswapctl auto -- %s", shell_word(glob).text);
    else if (!file.text[0])
        fix(f, "zswapctl config show");
    else if (unused->nearest && is_plain_word(unused->nearest) && is_plain_word(rule->glob))
        fix(f, "sed -i --follow-symlinks -E '/^\\s*\\[/s,(\\s|\")[^ \"]*%s/?([] \"]),\\1%s\\2,' %s",
            rule->glob, unused->nearest, file.text);
    else
        fix(f, "# Correct the rule in line %lu of %s, unless its unit runs only at times.", line, file.text);
}

/* A job that runs only at night has a good rule too, so it is a warning only if a name is near. */
void check_unused_rule(const struct doctor_input *in, struct finding *f) {
    struct unused_rules unused = {0};

    if (in->config && in->config->n_rules * in->sample->n_cgroups <= MATCHES_MAX)
        config_find_unused(in->config, in->sample, &unused);
    for (size_t i = 0; i < MIN(unused.n, NAMED_MAX); i++) {
        say(f, "%s%s%s", i > 0 ? " " : "", describe_unused(&unused.items[i]).text,
            unused.items[i].nearest ? "" : ".");
        fix_unused(&unused.items[i], f);
        if (unused.items[i].nearest)
            f->severity = SEVERITY_WARNING;
    }
    if (unused.n > NAMED_MAX)
        say(f, " \"zswapctl config check\" lists more.");
    if (f->severity == SEVERITY_WARNING)
        fix(f, "systemctl try-reload-or-restart zswapd");
}
