/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* In an array sorted by the uint64_t that each item begins with: where the first with this id is, or belongs.
 */
static inline size_t position_of_id(const void *items, size_t n, size_t item_size, uint64_t id) {
    size_t low = 0, high = n;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (*(const uint64_t *)(const void *)((const char *)items + middle * item_size) < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
