/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/cgroup-claims.h"

#include "zswapd/support/by-id.h"

static size_t position(const struct claims *claims, uint64_t id) {
    return position_of_id(claims->items, claims->n, sizeof(struct claim), id);
}

struct claim *claims_find(const struct claims *claims, uint64_t id) {
    size_t i = position(claims, id);

    return i < claims->n && claims->items[i].id == id ? &claims->items[i] : NULL;
}

static bool make_room(struct claims *claims) {
    size_t capacity = MAX(2 * claims->capacity, 16);

    if (claims->n < claims->capacity)
        return true;

    struct claim *items =
        capacity > CLAIMS_MAX ? NULL : reallocarray(claims->items, capacity, sizeof(*items));
    if (!items)
        return false;
    claims->items = items;
    claims->capacity = capacity;
    return true;
}

struct claim *claims_get(struct claims *claims, uint64_t id) {
    struct claim *claim = claims_find(claims, id);

    if (claim || !make_room(claims))
        return claim;

    size_t i = position(claims, id);
    claim = &claims->items[i];
    memmove(claim + 1, claim, (claims->n++ - i) * sizeof(*claim));
    *claim = (struct claim){
        .id = id,
        .listed = true,
        .file = WRITEBACK_FILE_CLOSED,
        .writeback_watch = -1,
        .manager_watch = -1,
    };
    return claim;
}

void claims_sweep(struct claims *claims, uint64_t time_usec) {
    size_t n = 0;

    for (size_t i = 0; i < claims->n; i++) {
        const struct claim *claim = &claims->items[i];

        if (claim->ours || claim->watched || claim->capped ||
            (claim->listed && (claim->taken || claim->taken_caps ||
                               time_usec < MAX(claim->retry_usec, claim->caps_retry_usec))))
            claims->items[n++] = *claim;
    }
    claims->n = n;
}
