/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/splitter.h"

#include <errno.h>

#include "base/file.h"
#include "base/log.h"
#include "zswapd/support/worker.h"

struct splitter {
    struct worker *worker;
    int root_fd;
    int last_result; /* an outcome that repeats is logged once */
};

static const char *explain(int error) {
    switch (error) {
    case -EPERM:
        return "the kernel is locked down";
    case -ENOENT:
        return "debugfs is not mounted";
    case -EROFS:
        return "debugfs is read-only here";
    default:
        return strerror(-error);
    }
}

static void split(void *userdata) {
    struct splitter *splitter = userdata;
    int r = write_file_at(splitter->root_fd, "sys/kernel/debug/split_huge_pages", "1");

    if (TAKE(splitter->last_result, r) == r)
        return;
    if (r == 0)
        log_info("Split the huge pages that programs already held, so that zswap can take them.");
    else
        log_notice("Cannot split the huge pages that programs already hold, because %s. They go past zswap "
                   "until they have been swapped out once, or their programs restart.",
                   explain(r));
}

int splitter_new(struct host *host, struct splitter **ret) {
    _cleanup_free_ struct splitter *splitter = calloc(1, sizeof(*splitter));
    int r = splitter ? worker_new("zswap-split", split, splitter, &splitter->worker) : -ENOMEM;

    if (r < 0)
        return r;
    splitter->root_fd = host_root_fd(host);
    splitter->last_result = 1;
    *ret = TAKE_PTR(splitter);
    return 0;
}

void splitter_free(struct splitter *splitter) {
    if (splitter && worker_free(splitter->worker, 100 * USEC_PER_MSEC))
        free(splitter);
}

void splitter_start(struct splitter *splitter) {
    int r = worker_kick(splitter->worker);

    if (r < 0)
        log_warning_errno(r, "Cannot start a thread to split huge pages: %m.");
}
