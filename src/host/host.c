/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "host/host.h"

#include <errno.h>
#include <fcntl.h>

#include "host/cgroups.h"
#include "host/facts.h"
#include "host/hierarchy.h"

/* How often to look for new disks and CPUs. */
#define SURVEY_USEC (5 * USEC_PER_MINUTE)

int host_new(const char *root, struct host **ret) {
    _cleanup_(host_freep) struct host *host = calloc(1, sizeof(*host));

    if (!host)
        return -ENOMEM;
    memset(host->held, -1, sizeof(host->held));
    memset(host->rejects, 0xff, sizeof(host->rejects));
    host->root_fd = open(root ? root : "/", O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (host->root_fd < 0 || (root && !(host->root = realpath(root, NULL))))
        return -errno;
    host->page_bytes = (uint64_t)sysconf(_SC_PAGESIZE);
    cmdline_read(host);
    host->takes_huge_pages = facts_zswap_takes_huge_pages(host->root_fd);

    int r = cgroups_new(host, &host->cgroups);
    if (r >= 0 && !root)
        r = module_client_new(&host->module);
    if (r < 0)
        return r;
    *ret = TAKE_PTR(host);
    return 0;
}

void host_free(struct host *host) {
    if (!host)
        return;
    if (host->cgroups)
        cgroups_free(host->cgroups);
    module_client_freep(&host->module);
    disks_close(host);
    text_close(host->held, HELD_COUNT);
    closep(&host->root_fd);
    free(host->root);
    free(host);
}

void host_trim(void) {
    hierarchy_trim();
}

int host_root_fd(const struct host *host) {
    return host->root_fd;
}

static void keep_fullest(const struct ages_sample *ages, void *context) {
    struct ages_sample *fullest = context;

    if (ages->cgroup_id != 0 && histogram_count(&ages->pool_msec) > histogram_count(&fullest->pool_msec))
        *fullest = *ages;
}

/* For ages the module goes through all its samples, so they are left until they can tell something. */
static void read_module(struct host *host, struct sample *sample) {
    struct module_sample *module = &sample->module;

    if (module_read(host->module, module) < 0 || sample->glance || module->refault_depth_bytes.n_buckets == 0)
        return;

    uint64_t left_pages = module->loaded_pages + or_zero(sample->counters.written_back_pages);
    if (TAKE(host->left_pages, left_pages) != left_pages)
        (void)module_read_ages(host->module, keep_fullest, &module->fullest);
}

int host_sample(struct host *host, unsigned flags, struct sample *ret) {
    sample_clear(ret);
    ret->time_usec = now_usec(CLOCK_MONOTONIC);
    ret->glance = flags & SAMPLE_GLANCE;
    ret->boot_disabled = host->boot_disabled;
    ret->boot_compressor = host->boot_compressor;
    ret->takes_huge_pages = host->takes_huge_pages;

    bool survey = ret->time_usec >= host->survey_usec;
    if (survey) {
        host->survey_usec = ret->time_usec + SURVEY_USEC;
        host->n_cpus = (uint64_t)sysconf(_SC_NPROCESSORS_ONLN);
    }

    parameters_sample(host, flags, ret);
    pressure_sample(host, ret);
    proc_sample(host, ret);
    vm_sample(host, ret);
    power_sample(host, ret);
    debugfs_sample(host, flags, ret);
    swaps_sample(host, ret);
    disks_sample(host, survey, ret);
    if (host->module)
        read_module(host, ret);
    cgroups_sample(host->cgroups, flags, ret);
    return 0;
}

uint64_t host_pool_bytes(struct host *host) {
    struct sample sample;

    sample_clear(&sample);
    proc_sample(host, &sample);
    debugfs_sample(host, 0, &sample);
    return sample.zswap.pool_bytes;
}

static bool leaves_hierarchy(const char *path) {
    for (const char *p = path; (p = strstr(p, "..")); p += 2)
        if ((p == path || p[-1] == '/') && (p[2] == '/' || p[2] == '\0'))
            return true;
    return path[0] == '/';
}

void host_refresh_cgroup(struct host *host, uint64_t id) {
    size_t index = cgroups_find(host->cgroups, id);

    if (index != NO_CGROUP)
        host->cgroups->nodes[index].stale = true;
}

int host_open_cgroup(struct host *host, const char *path, uint64_t id) {
    struct cgroups *c = host->cgroups;

    if (leaves_hierarchy(path))
        return -EINVAL;
    if (c->support < CGROUP_NO_WRITEBACK)
        return -ENOENT;

    /* The caller is about to write there. */
    host_refresh_cgroup(host, id);
    return cgroups_open(c, path, id, O_RDONLY);
}

void host_watch_cgroup(struct host *host, uint64_t id) {
    size_t index = cgroups_find(host->cgroups, id);

    if (index != NO_CGROUP)
        host->cgroups->nodes[index].wanted = true;
}

bool host_is_behind(const struct host *host) {
    return host->cgroups->behind;
}

int host_cgroups_fd(const struct host *host) {
    return host->cgroups->inotify_fd < 0 ? -EBADF : host->cgroups->inotify_fd;
}
