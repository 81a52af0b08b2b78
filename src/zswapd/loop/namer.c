/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/loop/namer.h"

#include <errno.h>

#include "zswapd/support/worker.h"

#define GAP_USEC USEC_PER_SEC

struct namer {
    struct worker *worker;
    struct host *host;
    int root_fd;
    uint64_t asked_usec;
    unsigned n;
    struct container containers[NAMES_AT_ONCE];
};

static void find_names(void *userdata) {
    struct namer *namer = userdata;

    containers_find_names(namer->root_fd, namer->containers, namer->n);
}

int namer_new(struct host *host, struct namer **ret) {
    _cleanup_free_ struct namer *namer = calloc(1, sizeof(*namer));
    int r = namer ? worker_new("zswap-names", find_names, namer, &namer->worker) : -ENOMEM;

    if (r < 0)
        return r;
    namer->host = host;
    namer->root_fd = host_root_fd(host);
    *ret = TAKE_PTR(namer);
    return 0;
}

void namer_free(struct namer *namer) {
    if (namer && worker_free(namer->worker, 100 * USEC_PER_MSEC))
        free(namer);
}

bool namer_advance(struct namer *namer, uint64_t time_usec) {
    bool gave = namer->n > 0;

    if (worker_busy(namer->worker) || (gave && time_usec < namer->asked_usec + GAP_USEC))
        return time_usec < namer->asked_usec + USEC_PER_MINUTE;
    host_set_names(namer->host, namer->containers, namer->n, false);
    namer->n = host_list_unnamed(namer->host, namer->containers);
    namer->asked_usec = time_usec;
    return (namer->n > 0 && worker_kick(namer->worker) == 0) || gave;
}
