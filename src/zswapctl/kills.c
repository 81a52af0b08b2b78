/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/kills.h"

#include <limits.h>
#include <systemd/sd-journal.h>

#define KILLS_MAX 1000

/* Copies what stands between two marks. Returns false, and gives "", if one of them is missing. */
static bool between(const char *text, const char *before, const char *after, char ret[PATH_MAX]) {
    const char *start = strstr(text, before), *end = start ? strstr(start + strlen(before), after) : NULL;

    *ret = '\0';
    if (end)
        snprintf(ret, PATH_MAX, "%.*s", (int)(end - start - (ptrdiff_t)strlen(before)),
                 start + strlen(before));
    return end;
}

static void add_kill(struct json_object *array, uint64_t usec, const char *killer, const char *process,
                     const char *cgroup) {
    struct json_object *object = json_add_object(array, NULL);

    json_add_real(object, "timestamp_seconds", (double)usec / USEC_PER_SEC);
    json_add_text(object, "killer", killer);
    json_add_escaped(object, "process", process);
    json_add_escaped(object, "cgroup", cgroup);
}

/* The kernel names the cgroup in a line of its own, before the kill, and leaves that out when kills come
 * fast. */
static void note_message(struct json_object *array, uint64_t usec, const char *message,
                         char cgroup[PATH_MAX]) {
    char text[PATH_MAX];

    if (startswith(message, "oom-kill:")) {
        between(message, ",task_memcg=/", ",task=", cgroup);
    } else if (startswith(message, "Killed /") && between(message, "Killed /", " due to ", text)) {
        add_kill(array, usec, "systemd-oomd", NULL, text);
    } else if (strstr(message, ": Killed process ") && between(message, " (", ") total-vm:", text)) {
        add_kill(array, usec, "kernel", text, cgroup);
        *cgroup = '\0';
    }
}

void kills_read(struct json_object *array, double since, double until) {
    _cleanup_(sd_journal_closep) sd_journal *journal = NULL;
    char message[2 * PATH_MAX], cgroup[PATH_MAX] = "";
    uint64_t usec;

    if (sd_journal_open(&journal, SD_JOURNAL_LOCAL_ONLY | SD_JOURNAL_SYSTEM) < 0 ||
        sd_journal_add_match(journal, "_TRANSPORT=kernel", 0) < 0 ||
        sd_journal_add_disjunction(journal) < 0 ||
        sd_journal_add_match(journal, "_SYSTEMD_UNIT=systemd-oomd.service", 0) < 0 ||
        sd_journal_seek_realtime_usec(journal, (uint64_t)MAX(since, 0) * USEC_PER_SEC) < 0)
        return;
    while (json_length(array) < KILLS_MAX && sd_journal_next(journal) > 0) {
        const void *data;
        size_t size;

        if (sd_journal_get_realtime_usec(journal, &usec) < 0 || (double)usec / USEC_PER_SEC < since ||
            (double)usec / USEC_PER_SEC > until || sd_journal_get_data(journal, "MESSAGE", &data, &size) < 0)
            continue;
        snprintf(message, sizeof(message), "%.*s", (int)size, (const char *)data);
        note_message(array, usec, startswith(message, "MESSAGE=") ?: "", cgroup);
    }
}
