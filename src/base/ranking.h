/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Keeps the few largest of many things, and counts them all. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RANKING_MAX 8

struct ranking {
    size_t most;  /* to keep: set this, up to RANKING_MAX */
    size_t n;     /* kept */
    size_t total; /* offered */
    struct {
        size_t index;
        uint64_t size;
    } items[RANKING_MAX + 1]; /* the largest first; of equals, the earliest */
};

static inline void ranking_add(struct ranking *ranking, size_t index, uint64_t size) {
    size_t place = ranking->n;

    for (; place > 0 && ranking->items[place - 1].size < size; place--)
        ranking->items[place] = ranking->items[place - 1];
    ranking->items[place].index = index;
    ranking->items[place].size = size;
    ranking->n += ranking->n < ranking->most;
    ranking->total++;
}

static inline bool ranking_has(const struct ranking *ranking, size_t index) {
    for (size_t i = 0; i < ranking->n; i++)
        if (ranking->items[i].index == index)
            return true;
    return false;
}
