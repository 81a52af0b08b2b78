/* SPDX-License-Identifier: GPL-2.0-or-later */
/* /sys/kernel/debug/zswap, for root only. Nothing stays open, so that debugfs can be unmounted. */

#include <fcntl.h>

#include "host/internal.h"

static const char *const reject_files[REJECT_COUNT] = {
    [REJECT_POOL_LIMIT] = "pool_limit_hit",
    [REJECT_COMPRESS_POOR] = "reject_compress_poor",
    [REJECT_COMPRESS_FAIL] = "reject_compress_fail",
    [REJECT_ALLOC_FAIL] = "reject_alloc_fail",
    [REJECT_KMEMCACHE_FAIL] = "reject_kmemcache_fail",
    [REJECT_RECLAIM_FAIL] = "reject_reclaim_fail",
};

static bool has_gaps(const struct sample *sample) {
    return !known(sample->counters.written_back_pages) || !known(sample->zswap.pool_bytes) ||
           !known(sample->zswap.stored_bytes);
}

void debugfs_sample(struct host *host, unsigned flags, struct sample *sample) {
    if (flags & SAMPLE_OLD_REJECTS && !has_gaps(sample)) {
        memcpy(sample->rejects, host->rejects, sizeof(host->rejects));
        return;
    }

    _cleanup_close_ int fd =
        openat(host->root_fd, "sys/kernel/debug/zswap", O_PATH | O_DIRECTORY | O_CLOEXEC);
    for (int i = 0; i < REJECT_COUNT; i++)
        host->rejects[i] = sample->rejects[i] =
            fd < 0 ? UNKNOWN : text_read_number(fd, reject_files[i], NULL);
    if (fd < 0)
        return;

    /* Older kernels have these figures nowhere else. */
    if (!known(sample->counters.written_back_pages))
        sample->counters.written_back_pages = text_read_number(fd, "written_back_pages", NULL);
    if (!known(sample->zswap.pool_bytes))
        sample->zswap.pool_bytes = text_read_number(fd, "pool_total_size", NULL);
    if (!known(sample->zswap.stored_bytes))
        sample->zswap.stored_bytes =
            known_product(text_read_number(fd, "stored_pages", NULL), sample->page_bytes);
}
