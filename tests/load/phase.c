/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "phase.h"

#include <ctype.h>
#include <errno.h>
#include <stddef.h>

#include "base/log.h"
#include "base/units.h"

struct unit {
    const char *suffix;
    double factor;
};

static const char *const kind_names[PHASE_KINDS] = {"fill", "run",  "verify", "sleep",
                                                    "wait", "mark", "ready",  "free"};

static const struct {
    const char *name;
    int (*parse)(const char *text, uint64_t *ret);
    size_t offset;
    const char *example;
} keys[] = {
    {"time", parse_time, offsetof(struct phase, time_usec), "20s"},
    {"until", parse_time, offsetof(struct phase, until_usec), "90s"},
    {"nops", parse_count, offsetof(struct phase, nops), "12000"},
    {"work", parse_time, offsetof(struct phase, work_usec), "25us"},
    {"ops", parse_count, offsetof(struct phase, ops), "50000"},
    {"rate", parse_count, offsetof(struct phase, rate), "1000"},
    {"from", parse_size, offsetof(struct phase, from_bytes), "100M"},
    {"hot", parse_size, offsetof(struct phase, hot_bytes), "100M"},
    {"warm", parse_size, offsetof(struct phase, warm_bytes), "100M"},
    {"every", parse_count, offsetof(struct phase, warm_every), "40"},
    {"skew", parse_count, offsetof(struct phase, skewed), "1"},
    {"random", parse_percent, offsetof(struct phase, random_percent), "25"},
    {"write", parse_percent, offsetof(struct phase, write_percent), "100"},
};

const char *phase_kind_name(enum phase_kind kind) {
    return kind_names[kind];
}

static int parse_scaled(const char *text, const struct unit *units, double limit, uint64_t *ret) {
    char *suffix;
    double value = strtod(text, &suffix);

    if (!isdigit((unsigned char)text[0]))
        return -EINVAL;
    for (; units->suffix; units++)
        if (streq(suffix, units->suffix) && value * units->factor <= limit) {
            *ret = (uint64_t)(value * units->factor);
            return 0;
        }
    return -EINVAL;
}

int parse_count(const char *text, uint64_t *ret) {
    return parse_scaled(text, (const struct unit[]){{"", 1}, {0}}, 1e15, ret);
}

int parse_percent(const char *text, uint64_t *ret) {
    return parse_scaled(text, (const struct unit[]){{"", 1}, {"%", 1}, {0}}, 100, ret);
}

int parse_size(const char *text, uint64_t *ret_bytes) {
    double ram = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const struct unit units[] = {{"", 1}, {"K", KIB}, {"M", MIB}, {"G", GIB}, {"%", ram / 100}, {0}};

    return parse_scaled(text, units, 1e15, ret_bytes);
}

int parse_time(const char *text, uint64_t *ret_usec) {
    const struct unit units[] = {{"", USEC_PER_SEC},       {"us", 1},
                                 {"ms", USEC_PER_MSEC},    {"s", USEC_PER_SEC},
                                 {"min", USEC_PER_MINUTE}, {0}};

    return parse_scaled(text, units, 1e15, ret_usec);
}

static int parse_setting(const char *key, const char *value, struct phase *phase) {
    if (streq(key, "file")) {
        phase->file = value;
        return 0;
    }
    if (streq(key, "name")) {
        if (value[strspn(value, "abcdefghijklmnopqrstuvwxyz0123456789-")])
            return log_error_errno(EINVAL, "Bad name '%s': use a-z, 0-9 and '-'.", value);
        phase->name = value;
        return 0;
    }
    for (size_t i = 0; i < ELEMENTSOF(keys); i++) {
        if (!streq(key, keys[i].name))
            continue;
        if (keys[i].parse(value, (uint64_t *)((char *)phase + keys[i].offset)) < 0)
            return log_error_errno(EINVAL, "Bad value '%s': write it like %s=%s.", value, key,
                                   keys[i].example);
        return 0;
    }
    return log_error_errno(EINVAL, "Unknown key '%s'; --help lists the keys.", key);
}

int phase_parse(char *text, struct phase *phase) {
    struct phase parsed = *phase;

    parsed.name = strsep(&text, ":");
    for (parsed.kind = 0; parsed.kind < PHASE_KINDS && !streq(parsed.name, kind_names[parsed.kind]);)
        parsed.kind++;
    if (parsed.kind == PHASE_KINDS)
        return log_error_errno(EINVAL, "Unknown phase '%s'; --help lists the phases.", parsed.name);

    while (text) {
        char *value = strsep(&text, ",");
        const char *key = strsep(&value, "=");

        int r = parse_setting(key, value ? value : "", &parsed);
        if (r < 0)
            return r;
    }
    if ((parsed.kind == PHASE_WAIT || parsed.kind == PHASE_MARK) && !parsed.file)
        return log_error_errno(EINVAL, "'%s' needs file=PATH.", kind_names[parsed.kind]);

    *phase = parsed;
    return 0;
}
