/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/loop/oomd.h"

#include <errno.h>
#include <systemd/sd-bus.h>

#include "base/macro.h"
#include "zswapd/support/worker.h"

/* systemd-oomd's settings seldom change, but the cgroups that it watches come and go. */
#define ASK_USEC (10 * USEC_PER_SEC)
#define TIMEOUT_USEC (5 * USEC_PER_SEC)
#define DUMP_BYTES_MAX (60 * KIB)
#define PRESSURE_HEADING "Memory Pressure Monitored CGroups:"

/* If systemd-oomd does not answer, zswapd assumes the strictest settings that a desktop has. */
#define ASSUMED_PATH "user.slice"
#define ASSUMED_LIMIT 5000

struct oomd {
    struct worker *worker;
    uint64_t due_usec;
    bool asked;
    struct oomd_watches watches, answer; /* the second is the thread's while it runs */
};

static const struct oomd_sample nothing_known = {UNKNOWN, UNKNOWN};

/* Returns the limit in hundredths of a percent. */
static uint64_t parse_limit(const char *text) {
    return (uint64_t)CLAMP(100 * strtod(text, NULL), 1, 10000);
}

/* systemd prints a time as a sum, such as "1min 30s". UNKNOWN if it has a unit that is no sane setting. */
static uint64_t parse_timespan(const char *text) {
    double usec = 0;

    for (char *unit; *text; text = unit + strcspn(unit, " ")) {
        double number = strtod(text, &unit);
        uint64_t scale = startswith(unit, "ms")    ? USEC_PER_MSEC
                         : startswith(unit, "s")   ? USEC_PER_SEC
                         : startswith(unit, "min") ? USEC_PER_MINUTE
                                                   : 0;

        if (scale == 0 || !(number > 0 && number < 1000))
            return UNKNOWN;
        usec += number * (double)scale;
    }
    return usec > 0 ? (uint64_t)usec : UNKNOWN;
}

bool oomd_parse(char *dump, struct oomd_watches *ret) {
    const char *path = NULL, *value;
    uint64_t swap_limit = UNKNOWN;
    bool for_pressure = false;

    if (!strstr(dump, PRESSURE_HEADING))
        return false;
    ret->settings = nothing_known;
    ret->n = 0;
    for (char *line; ret->n < OOMD_WATCHES_MAX && (line = strsep(&dump, "\n"));) {
        line += strspn(line, " \t");
        for_pressure |= streq(line, PRESSURE_HEADING);
        if ((value = startswith(line, "Swap Used Limit: "))) {
            swap_limit = parse_limit(value);
        } else if ((value = startswith(startswith(line, "Default ") ?: line, "Memory Pressure Duration: "))) {
            uint64_t usec = parse_timespan(value);

            ret->settings.duration_usec = MIN(ret->settings.duration_usec, usec);
        } else if ((value = startswith(line, "Path: /")) && !for_pressure) {
            ret->settings.swap_limit = swap_limit; /* it applies only once some cgroup is watched for swap */
        } else if (value) {
            path = value;
        } else if (path && (value = startswith(line, "Memory Pressure Limit: "))) {
            snprintf(ret->items[ret->n].path, sizeof(ret->items[0].path), "%s", TAKE_PTR(path));
            ret->items[ret->n++].limit = parse_limit(value);
        }
    }
    return true;
}

static bool read_answer(sd_bus_message *reply, struct oomd_watches *ret) {
    _cleanup_free_ char *dump = malloc(DUMP_BYTES_MAX);
    int fd;
    ssize_t n =
        dump && sd_bus_message_read(reply, "h", &fd) > 0 ? pread(fd, dump, DUMP_BYTES_MAX - 1, 0) : -1;

    if (n < 0)
        return false;
    dump[n] = '\0';
    return oomd_parse(dump, ret);
}

/* The answer is a descriptor, which the loop's connection does not take, so this opens its own. */
static void ask(void *userdata) {
    _cleanup_(sd_bus_close_unrefp) sd_bus *bus = NULL;
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *call = NULL, *reply = NULL;
    struct oomd *oomd = userdata;

    if (sd_bus_open_system(&bus) < 0 ||
        sd_bus_message_new_method_call(bus, &call, "org.freedesktop.oom1", "/org/freedesktop/oom1",
                                       "org.freedesktop.oom1.Manager", "DumpByFileDescriptor") < 0 ||
        sd_bus_message_set_auto_start(call, false) < 0 ||
        sd_bus_call(bus, call, TIMEOUT_USEC, NULL, &reply) < 0 || !read_answer(reply, &oomd->answer))
        if (oomd->answer.n == 0)
            oomd->answer = (struct oomd_watches){nothing_known, 1, {{ASSUMED_PATH, ASSUMED_LIMIT}}};
}

int oomd_new(struct oomd **ret) {
    _cleanup_free_ struct oomd *oomd = calloc(1, sizeof(*oomd));
    int r = oomd ? worker_new("zswap-oomd", ask, oomd, &oomd->worker) : -ENOMEM;

    if (r < 0)
        return r;
    oomd->watches.settings = nothing_known;
    *ret = TAKE_PTR(oomd);
    return 0;
}

void oomd_free(struct oomd *oomd) {
    if (oomd && worker_free(oomd->worker, 100 * USEC_PER_MSEC))
        free(oomd);
}

static struct cgroup_sample *find(const struct sample *sample, const char *path) {
    for (size_t i = 0; i < sample->n_cgroups; i++)
        if (streq(sample->cgroups[i].path, path))
            return &sample->cgroups[i];
    return NULL;
}

void oomd_mark(struct oomd *oomd, struct sample *sample, bool busy) {
    if (oomd->asked && !worker_busy(oomd->worker)) {
        oomd->watches = oomd->answer;
        oomd->asked = false;
    }
    if (busy && !oomd->asked && sample->time_usec >= oomd->due_usec) {
        oomd->due_usec = sample->time_usec + ASK_USEC;
        oomd->asked = find(sample, "system.slice/systemd-oomd.service") && worker_kick(oomd->worker) == 0;
        if (!oomd->asked)
            oomd->watches = (struct oomd_watches){.settings = nothing_known};
    }
    sample->oomd = oomd->watches.settings;
    for (size_t i = 0; i < oomd->watches.n; i++) {
        struct cgroup_sample *cgroup = find(sample, oomd->watches.items[i].path);

        if (cgroup)
            cgroup->oomd_limit = oomd->watches.items[i].limit;
    }
}
