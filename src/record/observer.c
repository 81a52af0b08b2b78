/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "record/observer.h"

#include "host/figures.h"
#include "policy/measure/prices.h"
#include "record/outlook.h"

/* A power cut loses no more than this. */
#define TALLY_SECONDS 300

/* Use of RAM that stays within this share of it is no news, so an idle machine writes nothing. */
#define NEWS_SHARE 0.05

/* A shortage in which nobody waited counts if this share of RAM was swapped out. */
#define TOLD_SHARE 0.02

void observer_init(struct observer *o) {
    *o = (struct observer){.least_used_bytes = HUGE_VAL, .kills = UNKNOWN, .written_back_pages = UNKNOWN};
    tally_init(&o->open, NAN);
    tally_init(&o->shortage, NAN);
}

static double so_far(const struct observer *o, enum figure figure) {
    return o->shortage.totals.figures[figure] + o->open.totals.figures[figure];
}

static bool is_worth_telling(const struct observer *o) {
    return so_far(o, FIGURE_LOST) >= TOLD_SECONDS || so_far(o, FIGURE_KILLS) > 0 ||
           so_far(o, FIGURE_MOVED) >= TOLD_SHARE * o->ram_bytes;
}

static struct party party_of(const struct cgroup_sample *cgroup, double amount, bool limited) {
    struct party party = {.amount = amount, .limited = limited};

    snprintf(party.path, sizeof(party.path), "%s", cgroup->path);
    snprintf(party.name, sizeof(party.name), "%s", cgroup->name);
    return party;
}

/* A reading after a long gap may show old growth, so it counts only until a sure one comes. */
static void note_cause(struct observer *o, const struct party *cause, bool is_sure) {
    if (cause->amount < TOLD_SHARE * o->ram_bytes || (o->has_sure_cause && !is_sure))
        return;
    if (is_sure && !TAKE(o->has_sure_cause, true))
        memset(o->open.causes, 0, sizeof(o->open.causes));
    tally_note_cause(&o->open, cause);
}

static void note_cgroups(struct observer *o, const struct policy *policy, const struct sample *sample,
                         bool begins) {
    for (size_t i = 0; i < sample->n_cgroups; i++) {
        const struct account *account = policy_account(policy, i);

        if (account->waited_seconds == 0 && account->grown_bytes == 0)
            continue;

        struct party party = party_of(&sample->cgroups[i], account->waited_seconds, account->limited);
        tally_note_waiter(&o->open, &party);
        party.amount = account->slow_seconds;
        totals_note_slow(&o->open.totals, &party);
        party.amount = account->grown_bytes;
        note_cause(o, &party, account->grew_now && !begins);
    }
}

static enum deed deed_of(const struct decision *d) {
    switch (d->knob) {
    case KNOB_HUGE_PAGES:
        return d->reason == REASON_HUGE_BYPASS ? DEED_SPLIT : DEED_COUNT;
    case KNOB_MAX_POOL_PERCENT:
        return knob_parse_bytes(d->to) > knob_parse_bytes(d->from) ? DEED_GREW : DEED_COUNT;
    case KNOB_COMPRESSOR:
    case KNOB_ZPOOL:
        return DEED_COMPRESSOR;
    case KNOB_RECLAIM:
        return d->reason == REASON_IDLE_MEMORY ? DEED_EVICTED
               : d->job == JOB_FLUSH           ? DEED_FLUSHED
                                               : DEED_COUNT;
    case KNOB_WRITEBACK:
        return streq(d->to, "0") ? DEED_SHIELDED : DEED_COUNT;
    case KNOB_RESTORE:
        return DEED_RESTORED;
    default:
        return d->reason == REASON_MEMORY_MAX || d->reason == REASON_SWAP_MAX ? DEED_CAPPED : DEED_COUNT;
    }
}

/*
 * With no zswap the pool's own RAM would have held 1 / ratio of its pages, and the rest would have come from
 * disk. A program waits only for the pages that it asks for, and not for those that are read ahead.
 */
static void note_zswap(double *figures, const struct policy *policy, const struct sample *sample) {
    const struct prices *p = policy_prices(policy);
    double loads = p->pages[FROM_POOL], ratio = p->ratio > 0 ? p->ratio : ASSUMED_RATIO;
    double asked = loads * (1 - share(p->ahead_pages, loads + p->pages[FROM_DISK]));
    double avoided = asked * (1 - 1 / MAX(ratio, 1)) * p->disk_page_cost;

    for (size_t i = 0; i < sample->n_cgroups; i++)
        avoided += policy_account(policy, i)->spared_pages * p->disk_page_cost;
    figures[FIGURE_AVOIDED] = avoided;
    figures[FIGURE_UNPRICED] = !p->has_read_swap && p->disk_page_cost == FIRST_DISK_COST ? avoided : 0;
    figures[FIGURE_SPENT] =
        (p->stored_pages + LOAD_TO_STORE * loads) / (1 + LOAD_TO_STORE) * p->pool_page_cost;
}

static void note_ram(double *figures, const struct prices *p, const struct sample *sample) {
    const struct memory_sample *m = &sample->memory;
    double used_bytes = amount(difference(m->total_bytes, m->free_bytes));
    double dropped_pages = p->kswapd_pages - p->stored_pages - p->written_pages - p->pages[FROM_FILE];

    figures[FIGURE_HELD] = used_bytes - amount(difference(m->inactive_file_bytes, m->mapped_file_bytes));
    figures[FIGURE_USED] = sample->vm.mglru == 1 ? used_bytes : figures[FIGURE_HELD];
    figures[FIGURE_DROPPED] = MAX(0, dropped_pages) * amount(sample->page_bytes);
    figures[FIGURE_SAVED] = amount(figures_of(sample).saved_bytes);
}

static void note_losses(double *figures, const struct policy *policy, const struct sample *sample) {
    const struct prices *p = policy_prices(policy);

    figures[FIGURE_LOST] = total(p->lost);
    figures[FIGURE_LOST_FILE] = p->lost[FROM_FILE];
    for (enum source source = 0; source < SOURCE_COUNT; source++)
        if (p->loss[source] > 0)
            figures[FIGURE_LIMITED] += p->lost[source] * (1 - p->ram_loss[source] / p->loss[source]);
    for (size_t i = 0; i < sample->n_cgroups; i++) {
        const struct account *account = policy_account(policy, i);

        figures[FIGURE_LOST] += account->stalled_seconds;
        figures[FIGURE_LIMITED] += account->limited ? account->stalled_seconds : 0;
    }
}

/*
 * It is what RAM holds, with the swapped pages in place of the pool. Pages that have lain in swap all through
 * the shortage are left out. So is page cache, but for what is mapped, and as much as has been read again.
 */
static double needed_bytes(const struct observer *o, const struct sample *sample) {
    const struct memory_sample *m = &sample->memory;
    double swapped_bytes = amount(sample_swapped_bytes(sample)), file_bytes = amount(m->file_bytes);
    double moved_share = share(MAX(so_far(o, FIGURE_MOVED), o->in_bytes), swapped_bytes);
    double idle_file_bytes = MAX(0, file_bytes - amount(m->mapped_file_bytes) - o->file_bytes);

    return o->ram_bytes - amount(m->free_bytes) - idle_file_bytes + WATERMARK_SHARE_MAX * o->ram_bytes +
           moved_share * (swapped_bytes - amount(sample->zswap.pool_bytes));
}

static void note_traffic(struct observer *o, double *figures, const struct prices *p, const struct plan *plan,
                         const struct sample *sample) {
    const struct counter_sample *c = &sample->counters;
    double page_bytes = amount(sample->page_bytes);
    double passed_on = grown(c->written_back_pages, TAKE(o->written_back_pages, c->written_back_pages));

    figures[FIGURE_KILLS] = grown(c->oom_kills, TAKE(o->kills, c->oom_kills));
    if (p->seconds == 0)
        return;
    figures[FIGURE_WRITTEN] = p->written_pages * page_bytes;
    figures[FIGURE_UNWRITTEN] = (p->stored_pages - passed_on) * page_bytes;
    if (plan->mode != MODE_COLD)
        figures[FIGURE_MOVED] = (p->stored_pages + MAX(0, p->written_pages - passed_on)) * page_bytes;
}

static bool is_short(const double *figures, const struct prices *p, const struct sample *sample) {
    double seconds = MAX(p->seconds, 1);

    return figures[FIGURE_KILLS] > 0 || figures[FIGURE_LOST] >= SLIGHT_LOSS * seconds ||
           figures[FIGURE_MOVED] > BUSY_PAGES_PER_SECOND * seconds * amount(sample->page_bytes);
}

static void note_step(struct observer *o, const struct policy *policy, const struct plan *plan,
                      const struct sample *sample) {
    const struct prices *p = policy_prices(policy);
    double now = sample_boot_seconds(sample), page_bytes = amount(sample->page_bytes);
    struct totals step;

    if (observer_shortage_is_over(o) && !is_worth_telling(o))
        tally_forget_shortage(&o->open);
    totals_init(&step, now);
    o->ram_bytes = amount(sample->memory.total_bytes);
    note_traffic(o, step.figures, p, plan, sample);
    note_losses(step.figures, policy, sample);
    note_zswap(step.figures, policy, sample);
    note_ram(step.figures, p, sample);
    totals_add(&o->open.totals, &step);
    o->least_used_bytes = MIN(o->least_used_bytes, step.figures[FIGURE_USED]);

    bool lacking = is_short(step.figures, p, sample), begins = lacking && !tally_has_shortage(&o->open);
    if (begins) {
        o->open.short_start = now - CLAMP(step.figures[FIGURE_LOST], recent(p->seconds), p->seconds);
        o->has_sure_cause = false;
        o->in_bytes = o->file_bytes = 0;
        tally_init(&o->shortage, NAN);
    }
    if (!tally_has_shortage(&o->open)) {
        tally_forget_shortage(&o->open);
        return;
    }
    o->in_bytes += (p->pages[FROM_POOL] + p->pages[FROM_DISK]) * page_bytes;
    o->file_bytes += p->pages[FROM_FILE] * page_bytes;
    note_cgroups(o, policy, sample, begins);
    if (lacking)
        o->open.short_end = now;

    /* While the kernel reclaims nothing, any waiting is due to an earlier shortage or to a limit. */
    double *needed = &o->open.totals.figures[FIGURE_NEEDED];
    if (lacking && (p->kswapd_pages > 0 || plan->mode == MODE_EVICT) && !(*needed > needed_bytes(o, sample)))
        *needed = needed_bytes(o, sample);
}

void observer_step(struct observer *o, const struct policy *policy, const struct plan *plan,
                   const struct sample *sample, bool dry_run) {
    if (!sample->glance)
        note_step(o, policy, plan, sample);
    for (size_t i = 0; i < plan->n_decisions && !dry_run && tally_has_shortage(&o->open); i++)
        o->open.deeds |= (1U << deed_of(&plan->decisions[i])) & ((1U << DEED_COUNT) - 1);
}

bool observer_shortage_is_over(const struct observer *o) {
    return o->open.totals.end - o->open.short_end >= USE_SECONDS;
}

bool observer_is_due(const struct observer *o) {
    const struct totals *totals = &o->open.totals;
    double changed_bytes =
        MAX(totals->figures[FIGURE_USED] - o->least_used_bytes, totals->figures[FIGURE_DROPPED]);

    if (tally_has_shortage(&o->open))
        return is_worth_telling(o) &&
               (observer_shortage_is_over(o) ||
                totals->end - MAX(totals->start, o->open.short_start) >= TALLY_SECONDS);
    return totals->end - totals->start >= TALLY_SECONDS && changed_bytes > NEWS_SHARE * o->ram_bytes;
}

void observer_peek(const struct observer *o, struct tally *ret) {
    *ret = o->open;
    if (!is_worth_telling(o))
        tally_forget_shortage(ret);
}

void observer_take(struct observer *o, bool ends, struct tally *ret) {
    observer_peek(o, ret);
    tally_init(&o->open, ret->totals.end);
    o->least_used_bytes = HUGE_VAL;
    if (!tally_has_shortage(ret))
        return;
    tally_add(&o->shortage, ret);
    if (!ends) {
        o->open.short_start = ret->short_start;
        o->open.short_end = ret->short_end;
    }
}
