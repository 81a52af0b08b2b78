/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "config/key.h"

#include <ctype.h>

#include "config/error.h"

#define FIELD(member) offsetof(struct config, member)
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define BOOLEAN "yes or no", WORDS("yes", "no", "true", "false")
#define PERCENT "a whole number from 1 to 100", .min = 1, .max = 100
#define STEERED_BOOLEAN "auto, yes, no or keep", WORDS("auto", "keep", "yes", "no", "true", "false")
#define STEERED_PERCENT "auto, keep or a whole number from 0 to 100", WORDS("auto", "keep"), .max = 100

// clang-format off
const struct config_key config_keys[CONFIG_KEY_COUNT] = {
    {"zswap", "enabled", KEY_KNOB_BOOLEAN, FIELD(parameters[KNOB_ENABLED]), "auto", STEERED_BOOLEAN,
     .help = "auto turns zswap on, unless the kernel command line turns it off or swap is on zram."},
    {"zswap", "compressor", KEY_KNOB_NAME, FIELD(parameters[KNOB_COMPRESSOR]), "auto",
     "auto, keep or one name, such as lzo, lz4 or zstd",
     WORDS("auto", "keep", "lz4", "lz4hc", "lzo", "lzo-rle", "zstd", "deflate", "deflate-iaa", "842"),
     .help = "auto takes lzo or lz4, which are fast, and zstd while only it keeps pages off the disk."},
    {"zswap", "zpool", KEY_KNOB_NAME, FIELD(parameters[KNOB_ZPOOL]), "auto",
     "auto, keep, zsmalloc, zbud or z3fold", WORDS("auto", "keep", "zsmalloc", "zbud", "z3fold"),
     .help = "The pool's allocator. auto leaves zbud for zsmalloc where swap is on a hard disk."},
    {"zswap", "max_pool_percent", KEY_KNOB_PERCENT, FIELD(parameters[KNOB_MAX_POOL_PERCENT]), "auto",
     STEERED_PERCENT, .help = "The most RAM that the pool may take."},
    {"zswap", "accept_threshold_percent", KEY_KNOB_PERCENT, FIELD(parameters[KNOB_ACCEPT_THRESHOLD_PERCENT]),
     "auto", STEERED_PERCENT, .alias = "accept_threshold",
     .help = "A full pool opens again at this share of its limit."},
    {"zswap", "shrinker_enabled", KEY_KNOB_BOOLEAN, FIELD(parameters[KNOB_SHRINKER_ENABLED]), "auto",
     STEERED_BOOLEAN, .help = "Whether memory pressure moves old pages from the pool to disk."},
    {"zswap", "huge_pages", KEY_KNOB_STEERED, FIELD(parameters[KNOB_HUGE_PAGES]), "auto", "auto or keep",
     WORDS("auto", "keep"), .help = "auto sets huge pages to madvise while RAM is short, where they would go past zswap."},
    {"zswap", "swappiness", KEY_KNOB_STEERED, FIELD(parameters[KNOB_SWAPPINESS]), "auto", "auto or keep",
     WORDS("auto", "keep"), .help = "auto raises vm.swappiness while the page cache is starved, where the kernel has no MGLRU."},
    {"zswap", "page_cluster", KEY_KNOB_STEERED, FIELD(parameters[KNOB_PAGE_CLUSTER]), "auto", "auto or keep",
     WORDS("auto", "keep"), .help = "auto turns swap readahead off while its unused pages fill RAM, on Linux 6.16 and later."},
    {"zswap", "pool_floor_percent", KEY_PERCENT, FIELD(pool_floor_percent), "2", PERCENT,
     .help = "The lowest max_pool_percent that auto chooses."},
    {"zswap", "pool_ceiling_percent", KEY_PERCENT, FIELD(pool_ceiling_percent), "70", PERCENT,
     .help = "The highest."},
    {"zswap", "write_budget", KEY_SIZE, FIELD(write_budget_bytes), "none",
     "none or a size with its unit, such as 512M or 1.5G", WORDS("none"), .max = INT64_MAX,
     .help = "The most that zswapd may have written to disk in a day, such as 20G; none is no limit."},
    {"zswap", "hibernation_room", KEY_BOOLEAN, FIELD(hibernation_room), "yes", BOOLEAN,
     .help = "Where a resume device is set, keep the pool small enough to hibernate at once."},
    {"zswap", "restore", KEY_AUTO, FIELD(restore), "auto", "auto or no", WORDS("auto", "no"),
     .help = "auto brings back what a shortage pushed out, once RAM is free again."},
    {"daemon", "interval", KEY_DURATION, FIELD(interval_usec), "1s",
     "a time from 100ms to 1min with its unit, such as 500ms or 1.5s", .min = 100 * USEC_PER_MSEC,
     .max = USEC_PER_MINUTE, .help = "The time between samples while pages are being swapped."},
    {"daemon", "dry_run", KEY_BOOLEAN, FIELD(dry_run), "no", BOOLEAN,
     .help = "Log decisions without applying them."},
    {"daemon", "log_level", KEY_LOG_LEVEL, FIELD(log_level), "info", "error, warning, notice, info or debug",
     WORDS("error", "warning", "notice", "info", "debug"), /* in syslog's order */
     .help = "error, warning, notice, info or debug."},
    {"prometheus", "textfile", KEY_PATH, FIELD(textfile), "auto",
     "auto, none or the absolute path of a file, such as /var/lib/metrics/zswapd.prom", WORDS("auto", "none"),
     .help = "auto (the node exporter's folder, if there is one), none, or the path of a .prom file."},
};
// clang-format on

const char *key_normalize(const char *spelling, char *buffer, size_t size) {
    size_t n = 0;

    for (; spelling[n] && n < size - 1; n++)
        buffer[n] = (char)(spelling[n] == '-' ? '_' : tolower((unsigned char)spelling[n]));
    buffer[n] = '\0';
    return startswith(buffer, "zswap.") || startswith(buffer, "zswap_") ? buffer + strlen("zswap.") : buffer;
}

const struct config_key *key_find(const char *spelling, struct config_error *error) {
    const char *names[CONFIG_KEY_COUNT + 1] = {0};
    char buffer[64];
    const char *name = key_normalize(spelling, buffer, sizeof(buffer));

    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        const struct config_key *key = &config_keys[i];

        if (streq(name, key->name) || (key->alias && streq(name, key->alias)))
            return key;
        names[i] = key->name;
    }
    if (error) {
        error_set(error, "unknown key %s", quoted(spelling).text);
        error_suggest(error, name, names);
    }
    return NULL;
}

const char *config_key_name(const char *spelling) {
    const struct config_key *key = key_find(spelling, NULL);

    return key ? key->name : NULL;
}

bool config_accepts(const char *key, const char *value) {
    const struct config_key *found = key_find(key, NULL);

    return found && key_parse(found, value, &(struct config){0}, &(struct config_error){0}) == 0;
}
