/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/parameters.h"

#include <errno.h>

#include "zswapd/knobs/restore.h"
#include "zswapd/output/journal.h"

/* Takes whatever is there as known. */
static int look(struct parameters *p, enum knob knob) {
    int r = host_read_parameter(p->host, knob, p->seen[knob]);

    if (knob == KNOB_HUGE_PAGES)
        p->huge_pages_stamp = host_parameter_stamp(p->host, knob);
    p->is_seen[knob] = p->is_seen[knob] || r >= 0;
    return r;
}

/* 1 if it was changed from outside. */
static int check(struct parameters *p, enum knob knob) {
    char old[KNOB_VALUE_SIZE];
    bool was_seen = p->is_seen[knob];
    uint64_t stamp = p->huge_pages_stamp;

    memcpy(old, p->seen[knob], sizeof(old));
    int r = look(p, knob);
    if (r < 0)
        return r;
    if (!was_seen || (streq(old, p->seen[knob]) && stamp == p->huge_pages_stamp))
        return 0;

    undo_drop_parameter(p->undo, knob);
    if (p->kept[knob])
        return 0;
    p->outside_changes++;
    if (TAKE(p->taken[knob], true))
        return 1;
    if (knob == KNOB_HUGE_PAGES)
        log_message(
            LOG_NOTICE, MESSAGE_OUTSIDE_CHANGE, 0,
            "Huge pages were set to %s from outside. Leaving them alone until \"zswapctl auto\" or a reboot.",
            p->seen[knob]);
    else
        log_message(
            LOG_NOTICE, MESSAGE_OUTSIDE_CHANGE, 0,
            "%s was changed from outside, from %s to %s. Leaving it alone until \"zswapctl auto\" or a "
            "reload.",
            knob_name(knob), value_in_words(knob, old), value_in_words(knob, p->seen[knob]));
    return 1;
}

bool parameters_check_one(struct parameters *p, enum knob knob) {
    return check(p, knob) > 0;
}

bool parameters_check(struct parameters *p) {
    bool changed = false;

    for (int knob = 0; knob < PARAMETER_COUNT; knob++)
        changed |= parameters_check_one(p, knob);
    return changed;
}

uint64_t parameters_held(const struct parameters *p, uint64_t time_usec) {
    uint64_t held = 0;

    for (int knob = 0; knob < PARAMETER_COUNT; knob++)
        if (p->taken[knob] || time_usec < p->retry_usec[knob])
            held |= UINT64_C(1) << knob;
    return held;
}

static int write_through_log(struct parameters *p, enum knob knob, const char *value) {
    int r = undo_add_parameter(p->undo, knob, p->seen[knob], value);

    if (r < 0)
        return r;
    r = host_write_parameter(p->host, knob, value);

    /* At the first enable the kernel replaces a compressor or zpool that it lacks. That is nobody's choice.
     */
    if (knob == KNOB_ENABLED) {
        look(p, KNOB_COMPRESSOR);
        look(p, KNOB_ZPOOL);
    }

    int read_back = look(p, knob);
    if (read_back < 0)
        return r < 0 ? r : read_back;
    undo_settle_parameter(p->undo, knob, p->seen[knob]);
    if (r < 0)
        return r;
    return streq(p->seen[knob], value) ? 0 : -EREMOTEIO;
}

int parameters_write(struct parameters *p, enum knob knob, const char *value, uint64_t time_usec) {
    int r = check(p, knob);

    if (p->taken[knob])
        return -ESTALE;
    if (r == 0)
        r = write_through_log(p, knob, value);
    if (r < 0)
        p->retry_usec[knob] = time_usec + RETRY_USEC;
    return r;
}

void parameters_restore(struct parameters *p, enum knob knob) {
    check(p, knob);
    restore_parameter(p->host, p->undo, knob);
    look(p, knob);
}

void parameters_hand_back(struct parameters *p, enum knob knob) {
    check(p, knob); /* so that a change from before this call does not start a new hold */
    p->taken[knob] = false;
    p->retry_usec[knob] = 0;
}
