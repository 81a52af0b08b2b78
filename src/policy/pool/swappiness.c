/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pool/swappiness.h"

/* A value other than the kernel's default is somebody's choice. */
static bool may_raise(const struct step *step) {
    return step->sample->vm.mglru != 1 && step->sample->swappiness_chosen != 1 &&
           step->plan->activity != ACTIVITY_INACTIVE &&
           (step->zswap.swappiness == STOCK_SWAPPINESS || sample_has_changed(step->sample, KNOB_SWAPPINESS));
}

void swappiness_steer(struct swappiness *s, struct step *step) {
    const struct prices *p = step->prices;
    /*
     * While memory fills, the pages that are being pushed out look free, because none has come back yet.
     * Once programs wait for the swap disk, a page that is taken from them costs more than a compression.
     */
    bool starving = worth_favours_cache(step, step->worth->resident) && !prices_show_filling(p) &&
                    p->ram_loss[FROM_FILE] > CLEARLY * p->ram_loss[FROM_DISK];

    if (lasts(&s->starving_seconds, starving, false, step))
        s->starved_time = step->now;

    /* The page cache stops starving once this works, so that is no reason to go back at once. */
    bool high = may_raise(step) && s->starved_time > 0 && step->now - s->starved_time < USE_SECONDS;
    if (high || sample_has_changed(step->sample, KNOB_SWAPPINESS))
        want(step, (struct want){KNOB_SWAPPINESS, .number = high ? HIGH_SWAPPINESS : STOCK_SWAPPINESS,
                                 .priority = PRIORITY_SPEED,
                                 .reason = high ? REASON_CACHE_STARVING : REASON_OWN_SETTING,
                                 .evidence = EVIDENCE(LOSS_EVIDENCE(p))});
}
