/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Why a knob was written, a cgroup is left alone, or zswapd is not at work. */
enum reason {
    REASON_CONFIGURED,
    REASON_ENABLE,
    REASON_NO_ZSWAP,
    REASON_DISABLED,
    REASON_BOOT_DISABLED,
    REASON_NO_SWAP,
    REASON_ZRAM,
    REASON_QUIET,
    REASON_SWAPPING,
    REASON_HOLDING,
    REASON_BOUNDS,
    REASON_BURST,
    REASON_POOL_HOT,
    REASON_SHIELD_ROOM,
    REASON_CACHE_GROWING,
    REASON_POOL_COLD,
    REASON_POOR_RATIO,
    REASON_BAND,
    REASON_SQUEEZED,
    REASON_KEEP_POOL,
    REASON_CAME_BACK,
    REASON_DISK_BUSY,
    REASON_BUDGET_SPENT,
    REASON_THRASHING,
    REASON_STORES_REFUSED,
    REASON_MEMORY_LOW,
    REASON_POOL_SHARE,
    REASON_WENT_COLD,
    REASON_NOT_HELPING,
    REASON_NO_NEED,
    REASON_HELD,
    REASON_ANCESTOR,
    REASON_PARENT,
    REASON_TOO_MANY,
    REASON_UNSUPPORTED,
    REASON_MEMORY_MAX,
    REASON_SWAP_MAX,
    REASON_ZSWAP_MAX,
    REASON_WITHIN_LIMITS,
    REASON_SHIELD_MARGIN,
    REASON_RAM_SHORT,
    REASON_SWAP_SHORT,
    REASON_HIBERNATION,
    REASON_OOMD,
    REASON_DRAIN,
    REASON_DRAINED,
    REASON_STOCK,
    REASON_IDLE_MEMORY,
    REASON_WAKES,
    REASON_AWAKE,
    REASON_OTHERS_WAIT,
    REASON_COUNT,
};

/* A short name that programs can rely on, such as "pool-cold". */
const char *reason_id(enum reason reason);

/* The same for people, as a clause without a full stop. */
const char *reason_text(enum reason reason);
