/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Why pages miss the pool. The kernel's counters run since boot, so they alone never make a warning: that
 * takes an amount that matters on this machine, and as much on the swap disk now.
 */

#include "doctor/check.h"
#include "host/figures.h"

/* A fix leaves at least a fifth of RAM uncompressed. */
#define POOL_ADVICE_MAX_PERCENT 80

static uint64_t on_disk_bytes(const struct sample *s) {
    return figures_of(s).on_disk_bytes;
}

static double percent(uint64_t part, uint64_t whole) {
    return 100 * (double)part / (double)MAX(part, whole);
}

static void fix_pool_limit(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    uint64_t now = s->zswap.max_pool_percent;
    /* A closed pool opens only at the resume point, so a small raise would change nothing. */
    uint64_t needed =
        s->zswap.pool_bytes * 100 / s->memory.total_bytes * 100 / MAX(s->zswap.accept_threshold_percent, 1);
    uint64_t wanted = MIN(MAX(now, needed) + 10, POOL_ADVICE_MAX_PERCENT);
    enum steer steer = setting_of(in, KNOB_MAX_POOL_PERCENT)->steer;
    char value[KNOB_VALUE_SIZE];

    snprintf(value, sizeof(value), "%" PRIu64, wanted);
    if (wanted <= needed && s->zswap.pool_bytes < sample_limit_bytes(s) / 10 * 9) {
        fix_setting(in, f, "accept_threshold_percent", "90");
    } else if (wanted <= MAX(now, needed)) {
        say(f, " A larger pool would leave too little RAM: see who fills it.");
        fix(f, "zswapctl cgroups");
    } else if (steer != STEER_AUTO || is_held(in, KNOB_MAX_POOL_PERCENT)) {
        fix_setting(in, f, "max_pool_percent", value);
    } else if (!daemon_runs(in)) {
        fix(f, "echo %s >" PARAMETERS_DIR "max_pool_percent", value);
        fix(f, "systemctl enable --now zswapd");
    } else if (in->config && now >= in->config->pool_ceiling_percent) {
        say(f, " zswapd has reached pool_ceiling_percent.");
        fix_setting(in, f, "pool_ceiling_percent", value);
    } else {
        f->severity = SEVERITY_INFO;
        say(f, " zswapd raises the limit when that pays; the fix tries a larger one for an hour.");
        fix(f, "zswapctl set max_pool_percent %s --for 1h", value);
    }
}

void check_pool_full(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    uint64_t limit_bytes = sample_limit_bytes(s), resume_bytes = sample_resume_bytes(s);
    bool spilled = matters(s, on_disk_bytes(s));

    if (!at_work(s) || !known(resume_bytes) || !known(s->zswap.pool_bytes) || !s->memory.total_bytes)
        return;
    /* Between the two marks the kernel does not say whether the pool is closed. */
    if (s->zswap.pool_bytes < limit_bytes &&
        (s->zswap.pool_bytes <= resume_bytes || !spilled || s->rejects[REJECT_POOL_LIMIT] == 0))
        return;

    f->severity = spilled ? SEVERITY_WARNING : SEVERITY_INFO;
    say(f,
        "The pool takes %s. It closes at %s (%" PRIu64 " bytes) and opens again only at %s (%" PRIu64
        " bytes); meanwhile old pages stay in RAM and new ones go to disk, which holds %s.",
        format_bytes(s->zswap.pool_bytes).text, format_bytes(limit_bytes).text, limit_bytes,
        format_bytes(resume_bytes).text, resume_bytes, format_bytes(on_disk_bytes(s)).text);
    fix_pool_limit(in, f);
}

static bool has_partition(const struct swap_sample *swap) {
    for (size_t i = 0; i < swap->n_devices; i++)
        if (!swap->devices[i].is_file)
            return true;
    return false;
}

static bool holds_huge_pages(const struct sample *s) {
    uint64_t bytes = 0;

    for (size_t i = 0; i < s->n_cgroups; i++)
        bytes += s->cgroups[i].parent == NO_CGROUP ? or_zero(s->cgroups[i].huge_bytes) : 0;
    return matters(s, bytes);
}

static void fix_huge_mode(struct finding *f, const char *mode) {
    fix(f, "echo 'w /sys/kernel/mm/transparent_hugepage/enabled - - - - %s' >/etc/tmpfiles.d/no-thp.conf",
        mode);
    fix(f, "systemd-tmpfiles --create /etc/tmpfiles.d/no-thp.conf");
}

static void explain_thp_bypass(const struct doctor_input *in, struct finding *f) {
    bool kept = setting_of(in, KNOB_HUGE_PAGES)->steer == STEER_KEEP || in->facts->startup.huge_pages_chosen;

    if (!streq(in->sample->zswap.huge_pages, "madvise")) {
        if (daemon_runs(in))
            say(f, kept ? " Their mode was chosen on this machine, so zswapd leaves it alone."
                        : " zswapd turns them off only while the whole machine is short of RAM, and only "
                          "where systemd-oomd would not kill for the time that compressing takes.");
        say(f, " The fix gives them only to programs that ask for them.");
        fix_huge_mode(f, "madvise");
        return;
    }
    say(f, " Some programs still hold huge pages, because they ask for them or got them earlier.");
    if (in->facts->locked_down)
        say(f, " The kernel is locked down, so those cannot be split: restart the programs after the fix.");
    say(f, " The fix turns huge pages off for all programs.");
    fix_huge_mode(f, "never");
}

void check_thp_bypass(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    const struct counter_sample *c = &s->counters;

    if (!at_work(s) || s->takes_huge_pages == 1 || streq(s->zswap.huge_pages, "never") ||
        (streq(s->zswap.huge_pages, "madvise") && !holds_huge_pages(s)))
        return;

    uint64_t huge_bytes = or_zero(c->huge_out_pages) * (in->facts->huge_page_bytes ?: 2 * MIB);
    uint64_t direct_pages = or_zero(difference(c->disk_out_pages, or_zero(c->written_back_pages)));
    uint64_t all_bytes = (or_zero(c->zswap_out_pages) + direct_pages) * s->page_bytes;
    if (!matters(s, huge_bytes) || huge_bytes < all_bytes / 5)
        return;

    if (matters(s, on_disk_bytes(s)) && has_partition(&s->swap))
        f->severity = SEVERITY_WARNING;
    say(f,
        "%.0f%% of what was swapped out since boot (%s) went straight to disk as transparent huge pages, "
        "which this kernel's zswap does not take. A program that swaps can run several times slower for "
        "that.",
        percent(huge_bytes, all_bytes), format_bytes(huge_bytes).text);
    explain_thp_bypass(in, f);
    if (!in->facts->locked_down)
        fix(f, "echo 1 >/sys/kernel/debug/split_huge_pages");
    say(f, " To keep huge pages, swap to a file, for which they are split, or boot Linux 6.13 or later.");
}

static uint64_t cgroup_rejected_pages(const struct cgroup_sample *cgroup) {
    return cgroup->rejected_pages;
}

static uint64_t cgroup_on_disk_bytes(const struct cgroup_sample *cgroup) {
    return figures_of_cgroup(cgroup).on_disk_bytes;
}

/* The deepest cgroup with more than half of a total. Parents come first, so that is the last. */
static size_t main_owner(const struct sample *s, uint64_t (*part)(const struct cgroup_sample *),
                         uint64_t total) {
    for (size_t i = s->n_cgroups; i-- > 0;)
        if (or_zero(part(&s->cgroups[i])) > total / 2)
            return i;
    return NO_CGROUP;
}

static bool has_opted_out(const struct doctor_input *in, size_t cgroup) {
    for (; cgroup != NO_CGROUP; cgroup = in->sample->cgroups[cgroup].parent)
        for (size_t i = 0; i < in->facts->n_opted_out; i++)
            if (in->facts->opted_out[i] == in->sample->cgroups[cgroup].id)
                return true;
    return false;
}

/* Kernels file a page that does not compress under any of these. The other two do not judge a page. */
static uint64_t rejected_pages(const struct sample *s) {
    return or_zero(s->rejects[REJECT_COMPRESS_POOR]) + or_zero(s->rejects[REJECT_COMPRESS_FAIL]) +
           or_zero(s->rejects[REJECT_ALLOC_FAIL]) + or_zero(s->rejects[REJECT_KMEMCACHE_FAIL]);
}

static void fix_opt_out(const struct sample *s, size_t owner, struct finding *f) {
    /* A slice would take its other members along, and without writeback the cgroup could not swap at all. */
    if (owner == NO_CGROUP || s->cgroups[owner].has_children || s->cgroups[owner].writeback_effective == 0) {
        say(f, " Look for a cgroup with a low ratio or much on disk.");
        fix(f, "zswapctl cgroups");
        return;
    }
    say(f, " The fix sends its pages straight to disk. For a service that lasts from systemd 253 on, and "
           "otherwise "
           "until it restarts.");
    fix_cgroup_file(f, &s->cgroups[owner], "memory.zswap.max", "0");
}

/* From Linux 6.18 such pages are not rejected, but stored as they are. A cgroup's figures show that; the
 * pool's own would also count the holes that freed pages leave. Together they must have half of the pool. */
static struct ranking bloating_cgroups(const struct sample *s) {
    struct ranking ranking = {.most = NAMED_MAX};
    uint64_t bytes = 0;

    for (size_t i = 0; i < s->n_cgroups; i++) {
        const struct cgroup_sample *c = &s->cgroups[i];

        if (!c->has_children && or_zero(c->pool_bytes) >= MIB && c->stored_bytes < c->pool_bytes / 10 * 11) {
            ranking_add(&ranking, i, c->pool_bytes);
            bytes += c->pool_bytes;
        }
    }
    return matters(s, bytes) && bytes > s->zswap.pool_bytes / 2 ? ranking : (struct ranking){0};
}

/* Where no one cgroup has most of it. */
static void say_suspects(const struct sample *s, struct finding *f) {
    struct ranking ranking = {.most = NAMED_MAX};

    for (size_t i = 0; i < s->n_cgroups; i++)
        if (!s->cgroups[i].has_children && or_zero(cgroup_on_disk_bytes(&s->cgroups[i])) >= MIB)
            ranking_add(&ranking, i, cgroup_on_disk_bytes(&s->cgroups[i]));
    if (ranking.n < 2)
        return;
    say(f, " These have most on disk: ");
    say_cgroups(f, s, &ranking);
    say(f, ".");
}

static size_t rejected_cgroup(const struct sample *s) {
    if (s->module.loaded && matters(s, s->module.rejected_pages * s->page_bytes))
        return main_owner(s, cgroup_rejected_pages, s->module.rejected_pages);
    return matters(s, on_disk_bytes(s)) ? main_owner(s, cgroup_on_disk_bytes, on_disk_bytes(s)) : NO_CGROUP;
}

void check_incompressible(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    uint64_t rejected = rejected_pages(s), stored = s->counters.zswap_out_pages;
    struct ranking bloating = bloating_cgroups(s);
    bool bloats = bloating.n > 0;
    size_t owner = bloats ? bloating.items[0].index : NO_CGROUP;

    if (!at_work(s) || !(bloats || (rejected > stored && matters(s, rejected * s->page_bytes))))
        return;
    if (!bloats)
        owner = rejected_cgroup(s);
    if (has_opted_out(in, owner))
        return;

    f->severity = bloats || matters(s, on_disk_bytes(s)) ? SEVERITY_WARNING : SEVERITY_INFO;
    if (bloats)
        say(f, "The pool takes %s to hold %s", format_bytes(s->zswap.pool_bytes).text,
            format_bytes(s->zswap.stored_bytes).text);
    else
        say(f, "zswap rejected %.0f%% of the pages it tried to compress since boot (%s)",
            percent(rejected, rejected + stored), format_bytes(rejected * s->page_bytes).text);
    say(f, ". Encrypted or compressed data costs CPU time here and saves no RAM.");
    if (bloating.n > 1) {
        say(f, " It belongs to ");
        say_cgroups(f, s, &bloating);
        say(f, ".");
    } else if (owner != NO_CGROUP) {
        say(f, " Most of it seems to belong to %s.", shown(cgroup_title(&s->cgroups[owner])).text);
    }
    if (!bloats && (owner == NO_CGROUP || s->cgroups[owner].has_children))
        say_suspects(s, f);
    fix_opt_out(s, owner, f);
}
