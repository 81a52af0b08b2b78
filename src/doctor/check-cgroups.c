/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What keeps cgroups from using zswap, what came of that, and which could use it more. */

#include "doctor/check.h"

/* some_avg10, in hundredths of a percent. */
#define STALLING 100

enum block {
    BLOCK_NO_SWAP,
    BLOCK_SWAP_FULL,
    BLOCK_NO_POOL,
    BLOCK_POOL_FULL,
    BLOCK_LOCKED,
    BLOCK_GUARANTEE,
    BLOCK_COUNT,
};

/* The first two can end in a kill. The rest may well be meant, or be zswapd's own doing. */
static const struct {
    const char *cause, *file;
} blocks[BLOCK_COUNT] = {
    [BLOCK_NO_SWAP] = {"memory.swap.max or memory.swap.high is 0 (MemorySwapMax=, --memory-swap)",
                       "memory.swap.max"},
    [BLOCK_SWAP_FULL] =
        {"memory.swap.max or memory.swap.high is used up, and pages in the pool count against it",
         "memory.swap.max"},
    [BLOCK_NO_POOL] = {"memory.zswap.max is 0, so pages go straight to disk", NULL},
    [BLOCK_POOL_FULL] = {"memory.zswap.max is used up, so further pages go to disk", NULL},
    [BLOCK_LOCKED] = {"Most memory is locked or the kernel's, and cannot be swapped", NULL},
    [BLOCK_GUARANTEE] = {"memory.min covers all memory, so none is swapped for others", NULL},
};

static bool nearly(uint64_t used, uint64_t limit) {
    return known(limit) && or_zero(used) >= limit - limit / 10;
}

/* Page cache fills any limit, and can be dropped. */
static uint64_t held_bytes(const struct cgroup_sample *c) {
    return difference(or_zero(c->memory_bytes), or_zero(c->file_bytes) + or_zero(c->slab_reclaimable_bytes));
}

/* It stalls, or has used half of a limit at or above it. */
static bool is_busy(const struct sample *s, size_t i) {
    bool busy = or_zero(s->cgroups[i].pressure.some_avg10) >= STALLING;

    for (size_t k = i; k != NO_CGROUP; k = s->cgroups[k].parent)
        busy |= held_bytes(&s->cgroups[k]) >= s->cgroups[k].memory_max_bytes / 2;
    return busy;
}

/* The kubelet keeps pods from swapping on purpose, and would write its limits again. */
static bool is_the_kubelets(const struct cgroup_sample *c) {
    return startswith(c->path, "kubepods");
}

static bool is_blocked_at(const struct sample *s, const struct cgroup_sample *c, enum block block) {
    uint64_t pool_max_bytes = c->caps[CAP_ZSWAP_MAX].original_bytes;

    switch (block) {
    case BLOCK_NO_SWAP:
        return cgroup_swap_limit(c) == 0;
    case BLOCK_SWAP_FULL:
        return nearly(c->swap_bytes, cgroup_swap_limit(c));
    case BLOCK_NO_POOL:
        return pool_max_bytes == 0;
    case BLOCK_POOL_FULL:
        return nearly(c->pool_bytes, pool_max_bytes);
    case BLOCK_LOCKED:
        return !c->has_children && known(c->anon_bytes) &&
               difference(held_bytes(c), c->anon_bytes + or_zero(c->pool_bytes)) >
                   or_zero(c->memory_bytes) / 2;
    default:
        return !c->has_children && or_zero(c->memory_min_bytes) >= c->memory_bytes &&
               or_zero(s->pressure.some_avg10) >= STALLING;
    }
}

/* The first block of a cgroup, and where on its path that is; BLOCK_COUNT if there is none. */
static enum block find_block(const struct sample *s, size_t i, size_t *ret_where) {
    enum block block = 0;

    for (; block < BLOCK_COUNT; block++)
        for (*ret_where = i; *ret_where != NO_CGROUP; *ret_where = s->cgroups[*ret_where].parent)
            if (is_blocked_at(s, &s->cgroups[*ret_where], block))
                return block;
    return block;
}

static void report_block(const struct sample *s, enum block block, const struct ranking *ranking,
                         struct finding *f) {
    size_t where = NO_CGROUP;

    say(f, "%s%s. That holds back ", f->message[0] ? " " : "", blocks[block].cause);
    say_cgroups(f, s, ranking);
    find_block(s, ranking->items[0].index, &where);
    if (where != ranking->items[0].index)
        say(f, "; it is set on %s", shown(cgroup_title(&s->cgroups[where])).text);
    say(f, ".");
    for (size_t i = 0; i < ranking->n && blocks[block].file; i++) {
        find_block(s, ranking->items[i].index, &where);

        const struct cgroup_sample *c = &s->cgroups[where];
        fix_cgroup_file(
            f, c, c->swap_max_bytes == cgroup_swap_limit(c) ? blocks[block].file : "memory.swap.high", "max");
        f->severity = SEVERITY_WARNING;
    }
}

static void report_swappiness(const struct sample *s, const struct ranking *busy, struct finding *f) {
    say(f, "vm.swappiness is 0. A cgroup at its memory limit is then killed and never swapped, so zswap "
           "cannot help it, and the machine swaps only at the last moment.");
    if (busy->n > 0) {
        say(f, " At risk now: ");
        say_cgroups(f, s, busy);
        say(f, ".");
    }
    if (busy->n > 0 || or_zero(s->counters.oom_kills) > 0)
        f->severity = SEVERITY_WARNING;
    fix(f, "sysctl vm.swappiness=60 && echo 'vm.swappiness = 60' >/etc/sysctl.d/zz-swappiness.conf");
}

void check_swap_blocked(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    struct ranking busy = {.most = NAMED_MAX}, blocked[BLOCK_COUNT + 1];
    size_t where;

    if (!at_work(s))
        return;
    for (enum block block = 0; block <= BLOCK_COUNT; block++)
        blocked[block] = busy;
    for (size_t i = 0; i < s->n_cgroups; i++) {
        uint64_t bytes = held_bytes(&s->cgroups[i]);

        if (s->cgroups[i].has_children || bytes < 16 * MIB || !is_busy(s, i) ||
            is_the_kubelets(&s->cgroups[i]))
            continue;
        ranking_add(&busy, i, bytes);
        ranking_add(&blocked[find_block(s, i, &where)], i, bytes);
    }

    if (s->zswap.swappiness == 0)
        report_swappiness(s, &busy, f);
    for (enum block block = 0; block < BLOCK_COUNT; block++)
        if (blocked[block].n > 0)
            report_block(s, block, &blocked[block], f);
    if (blocked[BLOCK_NO_SWAP].n + blocked[BLOCK_SWAP_FULL].n > 0)
        fix(f, "# For a container or a user's own unit, that lasts only until it restarts: change its limit "
               "too.");
    else if (!f->fix[0])
        fix(f, "zswapctl cgroups");
}

/* Only info, since the count stays until a reboot. What is still a danger has a finding of its own. */
void check_oom_kill(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    const struct ranking *kills = &in->facts->oom_kills;
    uint64_t n = or_zero(s->counters.oom_kills);

    if (n == 0)
        return;
    say(f, "The kernel has killed %" PRIu64 " process%s for lack of memory since boot", n,
        n == 1 ? "" : "es");
    for (size_t i = 0; i < MIN(kills->n, NAMED_MAX); i++)
        say(f, "%s %" PRIu64 " in or below %s", i == 0 ? ":" : ",", kills->items[i].size,
            shown(cgroup_title(&s->cgroups[kills->items[i].index])).text);
    if (kills->total > NAMED_MAX)
        say(f, ", and others in %zu more cgroups", kills->total - NAMED_MAX);
    say(f,
        ". Swap has %s free now. With swap free, the usual causes are a cgroup's memory.swap.max, "
        "vm.swappiness = 0, locked memory, or a pool that fills the cgroup's memory.max, which zswapd "
        "prevents while it runs.",
        format_bytes(difference(s->swap.total_bytes, s->swap.used_bytes)).text);
    fix(f, "journalctl -k -b | grep -i -B1 -A1 'oom-kill\\|out of memory'");
}

static bool is_reclaimed(const struct doctor_input *in, size_t i) {
    for (; in->config && i != NO_CGROUP; i = in->sample->cgroups[i].parent)
        if (config_match(in->config, RULE_RECLAIM, in->sample->cgroups[i].path, in->sample->cgroups[i].name))
            return true;
    return false;
}

/* Nothing shows cold memory until some has been swapped out. What then stayed out is the evidence. */
void check_cold_memory(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    struct ranking ranking = {.most = NAMED_MAX};

    for (size_t i = 0; i < s->n_cgroups && at_work(s); i++) {
        const struct cgroup_sample *c = &s->cgroups[i];
        uint64_t bytes = or_zero(c->swap_bytes),
                 back_pages = MAX(or_zero(c->refault_anon_pages), or_zero(c->zswap_in_pages));

        if (!c->has_children && bytes >= or_zero(s->memory.total_bytes) / 10 &&
            back_pages * s->page_bytes < bytes / 10 && matters(s, c->anon_bytes) &&
            or_zero(c->pressure.some_avg10) < STALLING && !is_reclaimed(in, i))
            ranking_add(&ranking, i, bytes);
    }
    if (ranking.n == 0)
        return;
    say(f, "Much was swapped out of these, and hardly any of it has come back: ");
    say_cgroups(f, s, &ranking);
    say(f, ". With reclaim = cold, zswapd would compress such memory before it is wanted elsewhere.");
    for (size_t i = 0; i < ranking.n; i++)
        fix_rule(in, f, cgroup_title(&s->cgroups[ranking.items[i].index]), "reclaim", "cold");
}
