/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/episodes.h"

#define PAUSE_USEC (10 * USEC_PER_SEC)

/* So that one that never pauses is logged too. */
#define LENGTH_MAX_USEC (5 * USEC_PER_MINUTE)

static struct episode take(struct episodes *e, size_t i) {
    struct episode episode = e->items[i];

    memmove(e->items + i, e->items + i + 1, (--e->n - i) * sizeof(*e->items));
    return episode;
}

void episodes_note(struct episodes *e, const struct history_entry *request, uint64_t id) {
    struct episode episode = {.entry = *request, .id = id};

    for (size_t i = 0; i < e->n; i++)
        if (e->items[i].id == id && e->items[i].entry.decision.reason == request->decision.reason &&
            e->items[i].entry.dry_run == request->dry_run) {
            episode = take(e, i);
            break;
        }
    episode.last_usec = request->decision.time_usec;
    e->items[e->n++] = episode;
}

void episodes_add(struct episodes *e, uint64_t bytes) {
    if (e->n > 0)
        e->items[e->n - 1].bytes += bytes;
}

bool episodes_take_ended(struct episodes *e, uint64_t time_usec, bool latest_runs,
                         struct history_entry *ret) {
    for (size_t i = 0; i + latest_runs < e->n; i++) {
        uint64_t end_usec =
            MIN(e->items[i].last_usec + PAUSE_USEC, e->items[i].entry.decision.time_usec + LENGTH_MAX_USEC);

        if (time_usec >= end_usec || e->n == EPISODES_MAX) {
            struct episode episode = take(e, i);

            *ret = episode.entry;
            memcpy(ret->decision.to, knob_format_bytes(episode.bytes).text, KNOB_VALUE_SIZE);
            return true;
        }
    }
    return false;
}
