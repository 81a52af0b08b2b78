/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/history-fold.h"

#include "base/knob.h"

#define PAUSE_SECONDS 60

static bool have_the_same(struct json_object *a, struct json_object *b, const char *key) {
    return json_object_equal(json_get(a, key), json_get(b, key));
}

static double time_of(struct json_object *decision) {
    return json_get_real(decision, "timestamp_seconds");
}

/* Caps come with each short job, so they are folded whatever their cgroup. */
static bool follows(struct json_object *next, struct json_object *last) {
    return have_the_same(next, last, "knob") && have_the_same(next, last, "reason") &&
           have_the_same(next, last, "dry_run") && have_the_same(next, last, "error") &&
           (have_the_same(next, last, "cgroup") ||
            knob_from_name(json_get_word(next, "knob")) >= KNOB_ZSWAP_MAX) &&
           time_of(next) - time_of(last) <= PAUSE_SECONDS;
}

struct run {
    struct json_object *first, *last;
    size_t steps;
    bool one_cgroup;
    uint64_t sum; /* of an action's bytes */
};

static struct run take_run(struct json_object *decisions, size_t first, bool *taken) {
    struct run run = {.first = json_object_array_get_idx(decisions, first), .one_cgroup = true};

    for (size_t i = first; i < json_length(decisions); i++) {
        struct json_object *next = json_object_array_get_idx(decisions, i);

        if (taken[i] || (run.last && !follows(next, run.last)))
            continue;
        taken[i] = true;
        run.last = next;
        run.steps++;
        run.one_cgroup &= have_the_same(next, run.first, "cgroup");
        run.sum = known_sum(run.sum, json_get_uint(next, "to"));
    }
    return run;
}

/* A message is "KNOB FROM -> TO for CGROUP: REASON (EVIDENCE)", and a cgroup's name may have a colon too. */
static const char *reason_of(struct json_object *decision) {
    const char *message = json_get_word(decision, "message"), *cgroup = json_get_text(decision, "cgroup");
    const char *name = cgroup ? strstr(message, cgroup) : NULL;

    return strstr(name ? name + strlen(cgroup) : message, ": ") ?: "";
}

static void describe_change(const struct run *run, char *text, size_t size) {
    const char *knob = json_get_word(run->first, "knob"), *cgroup = json_get_text(run->first, "cgroup");
    const char *first = json_get_word(run->first, "message"), *last = json_get_word(run->last, "message");
    const char *from = strstr(first, " -> "), *to = strstr(last, " -> ");

    if (!run->one_cgroup)
        snprintf(text, size, "%s for several cgroups", knob);
    else if (json_get(run->first, "from") && from && to && reason_of(run->last) > to && *reason_of(run->last))
        snprintf(text, size, "%.*s%.*s", (int)(from - first), first, (int)(reason_of(run->last) - to), to);
    else
        snprintf(text, size, "%s %s%s%s", knob, format_bytes(run->sum).text, cgroup ? " of " : "",
                 cgroup ?: "");
}

static void add_run(struct json_object *folded, const struct run *run) {
    struct json_object *entry = json_add_object(folded, NULL);
    const char *reason = reason_of(run->last);
    char change[1024], text[2048];

    json_object_object_foreach (run->first, key, value)
        json_add(entry, key, json_object_get(value));
    if (run->steps == 1)
        return;
    describe_change(run, change, sizeof(change));
    snprintf(text, sizeof(text), "%s, in %zu steps over %s%.*s", change, run->steps,
             format_seconds(time_of(run->last) - time_of(run->first)).text,
             (int)((strstr(reason, " (") ?: reason + strlen(reason)) - reason), reason);
    json_add_text(entry, "message", text);
}

struct json_object *history_fold(struct json_object *decisions) {
    _cleanup_free_ bool *taken = calloc(json_length(decisions) + 1, sizeof(*taken));
    struct json_object *folded = json_object_new_array();

    for (size_t i = 0; taken && i < json_length(decisions); i++)
        if (!taken[i] && json_object_is_type(json_object_array_get_idx(decisions, i), json_type_object)) {
            struct run run = take_run(decisions, i, taken);

            add_run(folded, &run);
        }
    return folded;
}
