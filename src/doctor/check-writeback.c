/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cgroups that cannot reach the swap disk, with nothing to let them out. */

#include "doctor/check.h"

#define RISK                                                                                              \
    " If the pool is full or the data does not compress, such a cgroup can stall for minutes, with swap " \
    "free and no OOM kill."

static bool is_configured_off(const struct doctor_input *in, size_t i) {
    const struct cgroup_rule *rule =
        in->config ? config_match(in->config, RULE_WRITEBACK, in->sample->cgroups[i].path,
                                  in->sample->cgroups[i].name)
                   : NULL;

    return rule && rule->writeback == WRITEBACK_NEVER;
}

/* Whether its own 0 is someone else's doing. */
static bool is_foreign(const struct doctor_input *in, size_t i) {
    return !is_configured_off(in, i) && !(in->shielded && in->shielded(in->userdata, i));
}

static size_t count_blocked_below(const struct sample *s, size_t ancestor, size_t *ret_first) {
    size_t n = 0;

    for (size_t i = s->n_cgroups - 1; i > ancestor; i--)
        if (s->cgroups[i].writeback_blocker == ancestor) {
            *ret_first = i;
            n++;
        }
    return n;
}

static void say_cgroup(const struct sample *s, size_t i, struct finding *f) {
    size_t first = NO_CGROUP, n = count_blocked_below(s, i, &first);

    say(f, "memory.zswap.writeback is 0 in %s, so it cannot swap to disk",
        shown(cgroup_title(&s->cgroups[i])).text);
    if (n > 0)
        say(f, ", nor can the %zu below it, such as %s", n, shown(s->cgroups[first].path).text);
    say(f, ".");
}

/* The root cgroup has the file too, but is not in the sample. */
static bool is_off_in_root(const struct sample *s) {
    for (size_t i = 0; i < s->n_cgroups; i++)
        if (s->cgroups[i].parent == NO_CGROUP && s->cgroups[i].writeback == 1 &&
            s->cgroups[i].writeback_effective == 0)
            return true;
    return false;
}

static struct ranking rank(const struct doctor_input *in,
                           bool (*is_wanted)(const struct doctor_input *in, size_t i)) {
    struct ranking ranking = {.most = NAMED_MAX};

    for (size_t i = 0; i < in->sample->n_cgroups; i++)
        if (in->sample->cgroups[i].writeback == 0 && is_wanted(in, i))
            ranking_add(&ranking, i, or_zero(in->sample->cgroups[i].memory_bytes));
    return ranking;
}

static void say_extent(const struct sample *s, const struct ranking *ranking, struct finding *f) {
    say_cgroup(s, ranking->items[0].index, f);
    if (ranking->total < 2)
        return;
    say(f, " It is 0 in %zu cgroups in all: ", ranking->total);
    say_cgroups(f, s, ranking);
    say(f, ".");
}

void check_writeback_off(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    struct ranking foreign = rank(in, is_foreign), configured = rank(in, is_configured_off);
    bool in_root = is_off_in_root(s);

    if (in_root) {
        say(f, "memory.zswap.writeback is 0 in the root cgroup, so nothing can swap to disk.%s",
            foreign.n > 0 ? " " : "");
        fix(f, "echo 1 >/sys/fs/cgroup/memory.zswap.writeback");
    }
    if (foreign.n > 0)
        say_extent(s, &foreign, f);
    for (size_t i = 0; i < foreign.n; i++)
        fix_cgroup_file(f, &s->cgroups[foreign.items[i].index], "memory.zswap.writeback", "1");
    if (foreign.total > foreign.n)
        fix(f, "# The rest, as far as they fit here:");
    for (size_t i = 0; i < s->n_cgroups; i++)
        if (s->cgroups[i].writeback == 0 && is_foreign(in, i) && !ranking_has(&foreign, i))
            fix_cgroup_file(f, &s->cgroups[i], "memory.zswap.writeback", "1");

    if (in_root || foreign.n > 0) {
        f->severity = SEVERITY_WARNING;
        say(f, RISK " zswapd never undoes a 0 that it did not write; look for MemoryZSwapWriteback=no in the "
                    "unit. writeback = protect in zswapd.conf is the guarded way to stay off the disk.");
    } else if (configured.n > 0) {
        say_extent(s, &configured, f);
        say(f, RISK " The configuration asks for that with writeback = never; protect adds a guard.");
        fix(f, "zswapctl config show");
    }
}
