/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/policy.h"

enum activity activity_of_sample(const struct sample *sample, enum reason *ret_reason) {
    if (sample->zswap.present != 1)
        *ret_reason = REASON_NO_ZSWAP;
    else if (or_zero(sample->swap.zram_bytes) > 0)
        *ret_reason = REASON_ZRAM;
    else if (sample->zswap.enabled != 1)
        *ret_reason = sample->boot_disabled == 1 ? REASON_BOOT_DISABLED : REASON_DISABLED;
    else if (or_zero(sample->swap.total_bytes) == 0)
        *ret_reason = REASON_NO_SWAP;
    else {
        bool holds_pages = or_zero(sample->zswap.stored_bytes) > 0;

        *ret_reason = holds_pages ? REASON_HOLDING : REASON_QUIET;
        return holds_pages ? ACTIVITY_ACTIVE : ACTIVITY_IDLE;
    }
    return ACTIVITY_INACTIVE;
}

const char *activity_name(enum activity activity) {
    static const char *const names[] = {
        [ACTIVITY_INACTIVE] = "inactive",
        [ACTIVITY_IDLE] = "idle",
        [ACTIVITY_ACTIVE] = "active",
    };

    return names[activity];
}

static const struct {
    const char *name, *text;
} modes[MODE_COUNT] = {
    [MODE_QUIET] = {"quiet", "nothing is being swapped"},
    [MODE_STEADY] = {"steady", "no change would save time"},
    [MODE_GROW] = {"grow", "making room in the pool for pages in use that would go to disk"},
    [MODE_EVICT] = {"evict", "sending an idle cgroup to disk, for others that wait for RAM"},
    [MODE_SHRINK] = {"shrink", "giving RAM back from the pool to the page cache"},
    [MODE_TRIM] = {"trim", "writing back the oldest pages in the pool, to see whether they are idle"},
    [MODE_COLD] = {"cold", "moving memory that is not being used out of the way, before there is pressure"},
    [MODE_DRAIN] =
        {"drain",
         "writing the pool to disk, on request, for hibernation, or because it has taken too much room"},
};

const char *mode_name(enum mode mode) {
    return modes[mode].name;
}

const char *mode_text(enum mode mode) {
    return modes[mode].text;
}
