/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "config/value.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>

#include "base/macro.h"
#include "config/text.h"

#define MILLION UINT64_C(1000000)

/* Tables run from the largest unit down to 1. The first name is the one that is printed. */
struct unit {
    uint64_t factor;
    const char *names[6];
};

static const struct unit time_units[] = {
    {7 * USEC_PER_DAY, {"w", "week", "weeks"}},
    {USEC_PER_DAY, {"d", "day", "days"}},
    {USEC_PER_HOUR, {"h", "hr", "hour", "hours"}},
    {USEC_PER_MINUTE, {"min", "m", "mins", "minute", "minutes"}},
    {USEC_PER_SEC, {"s", "sec", "secs", "second", "seconds"}},
    {USEC_PER_MSEC, {"ms", "msec"}},
    {1, {"us", "usec"}},
};

static const struct unit size_units[] = {
    {TIB, {"T", "TiB", "TB", "Ti"}}, {GIB, {"G", "GiB", "GB", "Gi"}}, {MIB, {"M", "MiB", "MB", "Mi"}},
    {KIB, {"K", "KiB", "KB", "Ki"}}, {1, {"B", "byte", "bytes"}},
};

struct number {
    uint64_t whole;
    uint64_t millionths;
};

int word_index(const char *text, const char *const *words) {
    for (int i = 0; words[i]; i++)
        if (strcasecmp(text, words[i]) == 0)
            return i;
    return -EINVAL;
}

int parse_boolean(const char *text, bool *ret) {
    static const char *const words[] = {"0", "1", "n", "y", "no", "yes", "false", "true", "off", "on", NULL};
    int i = word_index(text, words);

    if (i < 0)
        return i;
    *ret = i % 2;
    return 0;
}

int parse_auto(const char *text, bool *ret) {
    return parse_boolean(strcasecmp(text, "auto") == 0 ? "yes" : text, ret);
}

/* Not strtod(), which takes signs, exponents and hexadecimal, and follows the locale. */
static int take_number(const char **text, struct number *ret) {
    struct number n = {0};
    const char *p = *text;

    if (!isdigit((unsigned char)*p))
        return -EINVAL;
    for (; isdigit((unsigned char)*p); p++)
        if (__builtin_mul_overflow(n.whole, 10, &n.whole) ||
            __builtin_add_overflow(n.whole, *p - '0', &n.whole))
            return -ERANGE;
    if (*p == '.' && isdigit((unsigned char)p[1]))
        for (uint64_t place = MILLION / 10; isdigit((unsigned char)*++p); place /= 10) {
            if (place == 0)
                return -EINVAL;
            n.millionths += place * (uint64_t)(*p - '0');
        }
    *text = p + blank_length(p);
    *ret = n;
    return 0;
}

static int take_unit(const char **text, const struct unit *units, uint64_t *ret_factor) {
    char name[16] = "";
    size_t n = 0;

    for (; n < sizeof(name) - 1 && isalpha((unsigned char)(*text)[n]); n++)
        name[n] = (*text)[n];
    /* To systemd a capital M is a month. */
    if (units == time_units && streq(name, "M"))
        return -EINVAL;
    for (; word_index(name, units->names) < 0; units++)
        if (units->factor == 1)
            return -EINVAL;
    *text += n + blank_length(*text + n);
    *ret_factor = units->factor;
    return 0;
}

/* Adds up numbers with units, each unit smaller than the one before. */
static int parse_sum(const char *text, const struct unit *units, uint64_t *ret) {
    uint64_t sum = 0, last_factor = UINT64_MAX;

    if (streq(text, "0")) {
        *ret = 0;
        return 0;
    }
    do {
        struct number n;
        uint64_t factor, part;
        int r;

        if ((r = take_number(&text, &n)) < 0 || (r = take_unit(&text, units, &factor)) < 0)
            return r;
        if (factor >= last_factor)
            return -EINVAL;
        if (__builtin_mul_overflow(n.whole, factor, &part) || part > INT64_MAX)
            return -ERANGE;
        sum += part;
        if (sum > INT64_MAX || (sum += n.millionths * factor / MILLION) > INT64_MAX)
            return -ERANGE;
        last_factor = factor;
    } while (*text);
    *ret = sum;
    return 0;
}

int parse_fine_percent(const char *text, uint64_t *ret_ppm) {
    struct number n;
    int r = take_number(&text, &n);

    if (r < 0)
        return r;
    if (!streq(text, "%"))
        return -EINVAL;
    if (n.whole > 100)
        return -ERANGE;
    *ret_ppm = n.whole * 10000 + n.millionths / 100;
    return 0;
}

int parse_percent(const char *text, uint64_t *ret) {
    struct number n;
    int r = take_number(&text, &n);

    if (r < 0)
        return r;
    if (n.millionths > 0 || (*text && !streq(text, "%")))
        return -EINVAL;
    if (n.whole > 100)
        return -ERANGE;
    *ret = n.whole;
    return 0;
}

int parse_duration(const char *text, uint64_t *ret_usec) {
    return parse_sum(text, time_units, ret_usec);
}

int parse_size(const char *text, uint64_t *ret_bytes) {
    return parse_sum(text, size_units, ret_bytes);
}

static struct short_text exact(uint64_t value, const struct unit *units) {
    struct short_text out = {"0"};

    while (value % units->factor != 0)
        units++;
    if (value > 0)
        snprintf(out.text, sizeof(out.text), "%" PRIu64 "%s", value / units->factor, units->names[0]);
    return out;
}

struct short_text exact_duration(uint64_t usec) {
    return exact(usec, time_units);
}

struct short_text exact_size(uint64_t bytes) {
    return exact(bytes, size_units);
}
