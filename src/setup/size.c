/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "setup/size.h"

/* A machine that has swapped out more than this is rarely still of use. */
#define USUAL_MAX_BYTES (16 * GIB)

/* Up to this size swap is twice RAM, which is what a pool of two thirds of RAM holds at the usual ratio. */
#define AMPLE_BYTES (4 * GIB)

#define USUAL_RATIO 3

uint64_t swap_usual_bytes(const struct sample *sample) {
    uint64_t ram_bytes = or_zero(sample->memory.total_bytes);

    return CLAMP(ram_bytes, MIN(2 * ram_bytes, AMPLE_BYTES), USUAL_MAX_BYTES);
}

/* The image may be as large as RAM, and has to fit beside what is swapped out already. */
uint64_t swap_hibernation_bytes(const struct sample *sample, const struct facts *facts) {
    uint64_t ram_bytes = or_zero(sample->memory.total_bytes);

    if (sample->power.can_hibernate != 1 ||
        !(facts->startup.kind.has_battery || facts->boot_resumes || sample->power.has_resume == 1))
        return 0;
    return ram_bytes + MIN(ram_bytes / 2, AMPLE_BYTES);
}

/* The swap that the pool's free room would take up. */
static uint64_t room_in_slots_bytes(const struct zswap_sample *zswap, uint64_t limit_bytes) {
    uint64_t pool_bytes = or_zero(zswap->pool_bytes);
    /* A nearly empty pool tells nothing of the ratio, nor does one of a few uniform pages. */
    double ratio =
        pool_bytes >= MIB ? (double)or_zero(zswap->stored_bytes) / (double)pool_bytes : USUAL_RATIO;

    return (uint64_t)((double)difference(limit_bytes, pool_bytes) * CLAMP(ratio, 1, 5));
}

struct swap_lack swap_lack(const struct sample *s, const struct facts *facts, uint64_t total_bytes) {
    uint64_t limit_bytes = sample_limit_bytes(s), used_bytes = s->swap.used_bytes;
    bool watched = facts->swap_is_watched;

    if (!known(limit_bytes) || !known(used_bytes))
        return (struct swap_lack){0};

    uint64_t usable_bytes = watched ? total_bytes / 10 * 9 : total_bytes;
    uint64_t bytes =
        difference(room_in_slots_bytes(&s->zswap, limit_bytes), difference(usable_bytes, used_bytes));
    /* This goes by the kernel's default limit, since zswapd raises the limit only as far as swap allows. */
    uint64_t full_bytes = USUAL_RATIO * MIN(limit_bytes, or_zero(s->memory.total_bytes) / 5);
    bool nearly_full = difference(total_bytes, used_bytes) < total_bytes / (watched ? 5 : 10);
    bool too_small = usable_bytes < MIN(watched ? full_bytes : full_bytes / 2, USUAL_MAX_BYTES / 2);

    if (!nearly_full && !too_small && (bytes == 0 || total_bytes >= MIN(limit_bytes, USUAL_MAX_BYTES)))
        return (struct swap_lack){0};
    bytes = MAX(bytes, nearly_full ? total_bytes / 2 : difference(full_bytes, usable_bytes));
    return (struct swap_lack){MIN(bytes + (watched ? bytes / 9 : 0), USUAL_MAX_BYTES), nearly_full,
                              nearly_full || too_small};
}
