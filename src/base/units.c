/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/units.h"

#include <inttypes.h>

#include "base/macro.h"

uint64_t now_usec(clockid_t clock) {
    struct timespec now = {0};

    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * USEC_PER_SEC + (uint64_t)now.tv_nsec / 1000;
}

struct short_text format_bytes(uint64_t bytes) {
    static const char *const names[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    struct short_text out = {"unknown"};
    double value = (double)bytes;
    size_t unit = 0;

    if (!known(bytes))
        return out;
    for (; value >= 1023.5; unit++)
        value /= 1024;
    snprintf(out.text, sizeof(out.text), "%.*f %s", unit > 0 && value < 9.95, value, names[unit]);
    return out;
}

struct short_text format_duration(uint64_t usec) {
    static const struct {
        uint64_t usec;
        const char *name;
    } units[] = {
        {USEC_PER_DAY, "d"}, {USEC_PER_HOUR, "h"},  {USEC_PER_MINUTE, "min"},
        {USEC_PER_SEC, "s"}, {USEC_PER_MSEC, "ms"}, {1, "us"},
    };
    struct short_text out = {"unknown"};
    size_t i = 0;

    if (!known(usec))
        return out;
    if (usec == 0)
        return (struct short_text){"0s"};
    while (usec < units[i].usec)
        i++;

    int n = snprintf(out.text, sizeof(out.text), "%" PRIu64 "%s", usec / units[i].usec, units[i].name);
    uint64_t rest = usec >= USEC_PER_MINUTE ? usec % units[i].usec / units[i + 1].usec : 0;
    if (rest > 0)
        snprintf(out.text + n, sizeof(out.text) - (size_t)n, " %" PRIu64 "%s", rest, units[i + 1].name);
    return out;
}

struct short_text format_seconds(double seconds) {
    struct short_text out;

    if (!(seconds >= 0 && seconds < 1e12))
        return format_duration(UNKNOWN);
    if (seconds >= 0.95)
        return format_duration((uint64_t)(2 * seconds + 1) / 2 * USEC_PER_SEC);
    snprintf(out.text, sizeof(out.text), "%.1fs", seconds);
    return out;
}
