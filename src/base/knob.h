/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "base/units.h"

/* Everything that zswapd writes to the kernel. */
enum knob {
    KNOB_ENABLED,
    KNOB_COMPRESSOR,
    KNOB_ZPOOL,
    KNOB_MAX_POOL_PERCENT,
    KNOB_ACCEPT_THRESHOLD_PERCENT,
    KNOB_SHRINKER_ENABLED,
    KNOB_HUGE_PAGES, /* the mode of transparent huge pages */
    KNOB_SWAPPINESS,
    KNOB_PAGE_CLUSTER,
    KNOB_WRITEBACK, /* a cgroup's memory.zswap.writeback */
    KNOB_RECLAIM,   /* a cgroup's memory.reclaim: an action, with nothing to undo */
    KNOB_RESTORE,   /* a request to zswap-restore: an action too */
    KNOB_ZSWAP_MAX,
    KNOB_MEMORY_HIGH,
    KNOB_SWAP_HIGH,
    KNOB_COUNT,
};

/* The knobs before KNOB_WRITEBACK belong to the whole machine. Those before KNOB_HUGE_PAGES are zswap's own.
 */
#define PARAMETER_COUNT KNOB_WRITEBACK

/* The last knobs are caps: a cgroup's limits in bytes, which zswapd may lower but never raises. */
enum cap {
    CAP_ZSWAP_MAX,
    CAP_MEMORY_HIGH,
    CAP_SWAP_HIGH,
    CAP_COUNT,
};

static inline enum knob cap_knob(enum cap cap) {
    return (enum knob)(KNOB_ZSWAP_MAX + cap);
}

static inline enum cap knob_cap(enum knob knob) {
    return (enum cap)(knob - KNOB_ZSWAP_MAX);
}

static inline bool knob_is_action(enum knob knob) {
    return knob == KNOB_RECLAIM || knob == KNOB_RESTORE;
}

enum knob_type {
    KNOB_TYPE_BOOLEAN,
    KNOB_TYPE_NUMBER,
    KNOB_TYPE_NAME,
    KNOB_TYPE_BYTES, /* a number, or "max" */
};

/* Room for a knob's value as text. */
#define KNOB_VALUE_SIZE 32

#define WRITEBACK_FILE "memory.zswap.writeback"

/* For a parameter, this is its config key too. */
const char *knob_name(enum knob knob);
const char *knob_file_name(enum knob knob); /* for writeback, a cap, or one of zswap's parameters */
int knob_from_name(const char *name);       /* -EINVAL if there is none */
enum knob_type knob_type(enum knob knob);

/* Cuts a longer text short. The two may be the same. */
void knob_copy(char to[KNOB_VALUE_SIZE], const char *from);

/* For a knob that holds a number. UNKNOWN stands for "max". */
struct short_text knob_format_bytes(uint64_t bytes);
uint64_t knob_parse_bytes(const char *text);
