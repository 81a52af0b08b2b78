/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/knob.h"

#include <errno.h>
#include <inttypes.h>

#include "base/macro.h"

static const struct {
    const char *name;
    enum knob_type type;
} knobs[KNOB_COUNT] = {
    [KNOB_ENABLED] = {"enabled", KNOB_TYPE_BOOLEAN},
    [KNOB_COMPRESSOR] = {"compressor", KNOB_TYPE_NAME},
    [KNOB_ZPOOL] = {"zpool", KNOB_TYPE_NAME},
    [KNOB_MAX_POOL_PERCENT] = {"max_pool_percent", KNOB_TYPE_NUMBER},
    [KNOB_ACCEPT_THRESHOLD_PERCENT] = {"accept_threshold_percent", KNOB_TYPE_NUMBER},
    [KNOB_SHRINKER_ENABLED] = {"shrinker_enabled", KNOB_TYPE_BOOLEAN},
    [KNOB_HUGE_PAGES] = {"huge_pages", KNOB_TYPE_NAME},
    [KNOB_SWAPPINESS] = {"swappiness", KNOB_TYPE_NUMBER},
    [KNOB_PAGE_CLUSTER] = {"page_cluster", KNOB_TYPE_NUMBER},
    [KNOB_WRITEBACK] = {"writeback", KNOB_TYPE_BOOLEAN},
    [KNOB_RECLAIM] = {"reclaim", KNOB_TYPE_BYTES},
    [KNOB_RESTORE] = {"restore", KNOB_TYPE_BYTES},
    [KNOB_ZSWAP_MAX] = {"memory.zswap.max", KNOB_TYPE_BYTES},
    [KNOB_MEMORY_HIGH] = {"memory.high", KNOB_TYPE_BYTES},
    [KNOB_SWAP_HIGH] = {"memory.swap.high", KNOB_TYPE_BYTES},
};

const char *knob_name(enum knob knob) {
    return knobs[knob].name;
}

const char *knob_file_name(enum knob knob) {
    return knob == KNOB_WRITEBACK ? WRITEBACK_FILE : knob_name(knob);
}

int knob_from_name(const char *name) {
    for (int knob = 0; knob < KNOB_COUNT; knob++)
        if (streq(name, knobs[knob].name))
            return knob;
    return -EINVAL;
}

enum knob_type knob_type(enum knob knob) {
    return knobs[knob].type;
}

void knob_copy(char to[KNOB_VALUE_SIZE], const char *from) {
    size_t length = strnlen(from, KNOB_VALUE_SIZE - 1);

    memmove(to, from, length);
    to[length] = '\0';
}

struct short_text knob_format_bytes(uint64_t bytes) {
    struct short_text out = {"max"};

    if (known(bytes))
        snprintf(out.text, sizeof(out.text), "%" PRIu64, bytes);
    return out;
}

uint64_t knob_parse_bytes(const char *text) {
    return startswith(text, "max") ? UNKNOWN : strtoull(text, NULL, 10);
}
