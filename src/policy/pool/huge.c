/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/huge.h"

/* Bytes that are available beyond a share of RAM. If the figure is not known, they are plenty. */
static double available_above(double share, const struct step *step) {
    return (double)step->sample->memory.available_bytes - share * step->total_bytes;
}

static double growth_rate(const struct step *step) {
    return step->prices->seconds > 0 ? step->prices->grown_bytes / step->prices->seconds : 0;
}

/* The kernel's own count also shows a device that was misjudged. */
static bool are_at_risk(const struct step *step) {
    const struct sample *sample = step->sample;

    return sample->takes_huge_pages == 0 && (sample->swaps_huge_pages == 1 || step->prices->huge_pages > 0) &&
           step->plan->activity != ACTIVITY_INACTIVE && streq(step->zswap.huge_pages, "always") &&
           step->config->parameters[KNOB_HUGE_PAGES].steer == STEER_AUTO && sample->huge_pages_chosen != 1;
}

static bool is_ram_short(const struct step *step) {
    const struct prices *p = step->prices;

    if (available_above(SHORT_SHARE, step) >= 0)
        return p->huge_pages > 0 && p->ram_loss[FROM_DISK] >= NOTABLE_LOSS;
    return p->huge_pages > 0 || available_above(0, step) < growth_rate(step) * RUNNING_OUT_SECONDS;
}

/* Compressing counts as pressure, and can take several times as long as writing a huge page to an SSD. */
static bool oomd_could_kill(const struct step *step) {
    for (size_t i = 0; i < step->sample->n_cgroups; i++) {
        const struct cgroup_sample *cgroup = &step->sample->cgroups[i];

        if (known(cgroup->oomd_limit) && step_matters(step, amount(footprint_bytes(cgroup))))
            return true;
    }
    return false;
}

static bool should_raise(const struct huge *huge, const struct step *step, enum reason *ret_reason) {
    if (step->plan->activity == ACTIVITY_INACTIVE)
        *ret_reason = step->plan->reason;
    else if (oomd_could_kill(step))
        *ret_reason = REASON_HUGE_OOMD;
    else if (step->now - huge->short_time >= HOLD_SECONDS)
        *ret_reason = REASON_RAM_PLENTY;
    else
        return false;
    return true;
}

static void want_mode(const char *mode, enum reason reason, struct step *step) {
    want(step, (struct want){
                   KNOB_HUGE_PAGES, .name = mode, .priority = PRIORITY_SPEED, .reason = reason,
                   .evidence = EVIDENCE({"available_bytes", amount(step->sample->memory.available_bytes)})});
}

void huge_steer(struct huge *huge, struct step *step) {
    bool lowered =
        sample_has_changed(step->sample, KNOB_HUGE_PAGES) && streq(step->zswap.huge_pages, "madvise");
    enum reason reason;

    if (step_matters(step, step->prices->grown_bytes))
        huge->growth_time = step->now;
    if (!lowered || huge->short_time == 0 || step->plan->activity == ACTIVITY_ACTIVE ||
        available_above(SHORT_SHARE / 2, step) < 0)
        huge->short_time = step->now;

    if (are_at_risk(step) && is_ram_short(step) && !oomd_could_kill(step))
        want_mode("madvise", REASON_HUGE_BYPASS, step);
    else if (lowered && should_raise(huge, step, &reason))
        want_mode("always", reason, step);
}

void huge_schedule(const struct huge *huge, struct tracks *tracks, const struct step *step) {
    double rate = growth_rate(step), usec = (double)step->config->interval_usec;

    if (!are_at_risk(step) || step->now >= MAX(huge->growth_time, tracks->birth_time) + STIRRING_SECONDS)
        return;
    /* Half-way to where RAM is short, since the growth may have begun late in the last interval. */
    if (huge->growth_time == step->now && rate > 0)
        usec = CLAMP(available_above(SHORT_SHARE, step) / rate / 2 * USEC_PER_SEC, LEAST_SLEEP_USEC, usec);
    step->plan->sleep_usec = MIN(step->plan->sleep_usec, (uint64_t)usec);
    step->plan->can_wait = false;
    step->plan->wants_oomd = true;
    for (size_t i = 0; i < tracks->n; i++)
        tracks->items[i].watched |= known(step->sample->cgroups[i].oomd_limit);
}
