/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/settings/loader.h"

#include <errno.h>
#include <sys/eventfd.h>

#include "zswapd/support/worker.h"

struct loader {
    struct worker *worker;
    const char *root, *path;
    int root_fd, done_fd;
    uint64_t requested;
    bool running; /* from the kick until the result is taken */
    struct loaded result;
};

void loader_load(const struct loader *loader, struct loaded *ret) {
    ret->config = NULL;
    if (!ret->facts_only)
        config_load(loader->root, loader->path, &ret->config, &ret->error);
    facts_read(loader->root_fd, &ret->facts);
    /* It takes many files, so under pressure it is read only to see whether a fault was mended. */
    if (!ret->facts_only || ret->with_startup)
        startup_read(loader->root_fd, &ret->facts.startup);
}

static void load(void *userdata) {
    struct loader *loader = userdata;

    loader_load(loader, &loader->result);
    eventfd_write(loader->done_fd, 1);
}

int loader_new(const char *root, int root_fd, const char *path, struct loader **ret) {
    _cleanup_free_ struct loader *loader = malloc(sizeof(*loader));
    _cleanup_close_ int done_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);

    if (!loader || done_fd < 0)
        return -errno;
    *loader = (struct loader){.root = root, .root_fd = root_fd, .path = path};

    int r = worker_new("zswap-config", load, loader, &loader->worker);
    if (r < 0)
        return r;
    loader->done_fd = TAKE_FD(done_fd);
    *ret = TAKE_PTR(loader);
    return 0;
}

void loader_free(struct loader *loader) {
    if (!loader || !worker_free(loader->worker, USEC_PER_SEC))
        return;
    config_freep(&loader->result.config);
    close(loader->done_fd);
    free(loader);
}

static int kick(struct loader *loader, bool facts_only) {
    loader->result.facts_only = facts_only;
    loader->result.ticket = loader->requested;

    int r = worker_kick(loader->worker);
    loader->running = r == 0;
    return r;
}

void loader_request_facts(struct loader *loader, bool with_startup) {
    if (loader->running)
        return;
    loader->result.with_startup = with_startup;
    kick(loader, true);
}

/* A load that is under way may have passed the file that a later request is about, so that needs another. */
static int start(struct loader *loader) {
    return loader->running || loader->result.ticket == loader->requested ? 0 : kick(loader, false);
}

int loader_request(struct loader *loader, uint64_t *ret_ticket) {
    *ret_ticket = ++loader->requested;
    return start(loader);
}

int loader_fd(const struct loader *loader) {
    return loader->done_fd;
}

bool loader_take(struct loader *loader, struct loaded *ret) {
    eventfd_t n;

    if (eventfd_read(loader->done_fd, &n) < 0)
        return false;
    *ret = loader->result;
    loader->result.config = NULL;
    loader->running = false;
    start(loader);
    return true;
}
