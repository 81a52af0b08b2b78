/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/episodes.h"

#define PAUSE_USEC (10 * USEC_PER_SEC)

/* An episode is ended after this long, so that one that never pauses is logged too. */
#define LENGTH_MAX_USEC (5 * USEC_PER_MINUTE)

/* The reclaim of cold memory never ends, so its episodes are longer and fewer. */
#define COLD_LENGTH_USEC USEC_PER_HOUR
#define COLD_PAUSE_USEC (2 * USEC_PER_MINUTE)

static uint64_t end_of(const struct episode *episode) {
    bool cold = episode->entry.decision.reason == REASON_COLD;

    return MIN(episode->last_usec + (cold ? COLD_PAUSE_USEC : PAUSE_USEC),
               episode->entry.decision.time_usec + (cold ? COLD_LENGTH_USEC : LENGTH_MAX_USEC));
}

uint64_t episodes_next_end(const struct episodes *e) {
    uint64_t time_usec = UNKNOWN;

    for (size_t i = 0; i < e->n; i++)
        time_usec = MIN(time_usec, end_of(&e->items[i]));
    return time_usec;
}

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
        if (time_usec >= end_of(&e->items[i]) || e->n == EPISODES_MAX) {
            struct episode episode = take(e, i);

            *ret = episode.entry;
            memcpy(ret->decision.to, knob_format_bytes(episode.bytes).text, KNOB_VALUE_SIZE);
            return true;
        }
    }
    return false;
}
