/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/guarded.h"

#include <errno.h>

static size_t position(const struct guarded *g, uint64_t id) {
    size_t i = 0;

    while (i < g->n && g->items[i].id != id)
        i++;
    return i;
}

const struct writeback_file *guarded_find(const struct guarded *g, uint64_t id) {
    size_t i = position(g, id);

    return i < g->n ? &g->items[i].file : NULL;
}

int guarded_add(struct guarded *g, struct host *host, const struct record *record) {
    _cleanup_writeback_file_ struct writeback_file file = WRITEBACK_FILE_CLOSED;

    if (guarded_find(g, record->id))
        return 0;
    if (g->n == ELEMENTSOF(g->items))
        return -E2BIG;

    /* The first read makes the kernel allocate a buffer, which later ones reuse. */
    int r = writeback_file_open(host, record->path, record->id, &file) ?: writeback_file_read(&file);
    file.newest_child_id = record->newest_child_id;
    if (r >= 0)
        r = keeper_add(g->keeper, record->id, &file);
    if (r < 0)
        return r;
    g->items[g->n].id = record->id;
    g->items[g->n++].file = TAKE(file, WRITEBACK_FILE_CLOSED);
    return 0;
}

void guarded_remove(struct guarded *g, uint64_t id) {
    size_t i = position(g, id);

    if (i == g->n)
        return;
    keeper_remove(g->keeper, id);
    writeback_file_close(&g->items[i].file);
    g->items[i] = g->items[--g->n];
}
