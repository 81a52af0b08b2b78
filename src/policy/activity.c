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
