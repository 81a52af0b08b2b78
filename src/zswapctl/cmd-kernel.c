/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>

#include "base/log.h"
#include "host/module.h"
#include "zswapctl/command.h"
#include "zswapctl/kernel.h"

const char *kernel_probe_name(unsigned bit) {
    static const char *const names[] = {"sizes", "pool-full", "frees", "writes"};

    return bit < ELEMENTSOF(names) ? names[bit] : NULL;
}

const struct cgroup_sample *kernel_cgroup_of(const struct reading *reading, const struct ages_sample *ages) {
    for (size_t i = 0; i < reading->sample.n_cgroups; i++)
        if (ages_are_of(ages, reading->sample.cgroups[i].id))
            return &reading->sample.cgroups[i];
    return NULL;
}

double kernel_untouched(const struct reading *reading, const struct ages_sample *ages, unsigned minutes) {
    const struct cgroup_sample *cgroup = kernel_cgroup_of(reading, ages);
    uint64_t bytes = cgroup ? cgroup->stored_bytes : reading->sample.zswap.stored_bytes;

    /* A parent's figure has its children's pages in it, and its ages do not. */
    if (cgroup && cgroup->has_children)
        bytes = 0;
    return curve_untouched(ages, (double)or_zero(bytes) / (double)reading->sample.page_bytes,
                           minutes * USEC_PER_MINUTE / USEC_PER_MSEC);
}

static void explain(int error) {
    if (error == -ENOENT)
        log_error("The zswapmon module is not loaded. Install zswapd-dkms and run \"modprobe zswapmon\"; "
                  "under Secure Boot, sign it first (see module.md in the documentation).");
    else if (error == -EPERM)
        log_error("Reading zswapmon needs CAP_NET_ADMIN, as it tells of other users' memory. Run as root.");
    else if (error == -EPROTONOSUPPORT)
        log_error(
            "The loaded zswapmon is of another version. Reload it: \"rmmod zswapmon; modprobe zswapmon\".");
    else
        log_error_errno(error, "Cannot read zswapmon: %m");
}

static void keep_ages(const struct ages_sample *ages, void *context) {
    struct reading *reading = context;

    if (reading->n_ages < ELEMENTSOF(reading->ages))
        reading->ages[reading->n_ages++] = *ages;
}

/* By itself, since a sample does not say why it lacks the module's figures. */
static int read_module(struct reading *reading) {
    _cleanup_(module_client_freep) struct module_client *client = NULL;
    int r = module_client_new(&client);

    if (r >= 0)
        r = module_read(client, &reading->sample.module);
    if (r >= 0 && (r = module_read_ages(client, keep_ages, reading)) == -EOPNOTSUPP)
        r = 0;
    if (r < 0)
        explain(r);
    return r;
}

static void subtract(struct reading *reading, const struct reading *earlier) {
    const struct module_sample *before = &earlier->sample.module;
    struct module_sample *now = &reading->sample.module;

    now->stored_pages = difference(now->stored_pages, before->stored_pages);
    now->rejected_pages = difference(now->rejected_pages, before->rejected_pages);
    now->rejected_large_pages = difference(now->rejected_large_pages, before->rejected_large_pages);
    now->loaded_pages = difference(now->loaded_pages, before->loaded_pages);
    now->disk_in_pages = difference(now->disk_in_pages, before->disk_in_pages);
    now->missed_probes = difference(now->missed_probes, before->missed_probes);
    curve_subtract(&now->store_nsec, &before->store_nsec);
    curve_subtract(&now->load_nsec, &before->load_nsec);
    curve_subtract(&now->compressed_bytes, &before->compressed_bytes);
    curve_subtract(&now->refault_age_bytes, &before->refault_age_bytes);
    curve_subtract(&now->refault_depth_bytes, &before->refault_depth_bytes);
    for (size_t i = 0; i < reading->n_ages; i++)
        for (size_t k = 0; k < earlier->n_ages; k++)
            if (reading->ages[i].cgroup_id == earlier->ages[k].cgroup_id) {
                curve_subtract(&reading->ages[i].return_msec, &earlier->ages[k].return_msec);
                curve_subtract(&reading->ages[i].load_msec, &earlier->ages[k].load_msec);
            }
}

static int run(const struct arguments *arguments) {
    static struct reading reading, earlier; /* too large for the stack to be a good place */
    _cleanup_(host_freep) struct host *host = NULL;

    reading.window_usec = arguments->for_usec;
    if (reading.window_usec > 0) {
        if (read_module(&earlier) < 0)
            return EXIT_FAILURE;
        nanosleep(&(struct timespec){(time_t)(reading.window_usec / USEC_PER_SEC),
                                     (long)(reading.window_usec % USEC_PER_SEC * 1000)},
                  NULL);
    }
    if (take_sample(NULL, SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS, &host, &reading.sample) < 0 ||
        read_module(&reading) < 0)
        return EXIT_FAILURE;
    if (reading.window_usec > 0)
        subtract(&reading, &earlier);
    if (arguments->json)
        return kernel_print_json(&reading);
    kernel_print_text(&reading);
    return EXIT_SUCCESS;
}

const struct command command_kernel = {
    .name = "kernel",
    .summary = "Show latencies, ages and the hit rate by pool size",
    .help = "Draws what the zswapmon module has seen since it was loaded, or watches for the\n"
            "time given: how long stores and loads take, how well pages compress, how much\n"
            "of the pool is untouched, and what share of swap-ins a pool of another size\n"
            "would serve. It needs the module, and root.\n",
    .example = "zswapctl kernel --for 1min\n"
               "# Would a pool of 40% help?\n"
               "zswapctl kernel --json | jq '.hit_rate.curve[] | select(.pool_percent == 40)'\n",
    .options = OPTION_JSON | OPTION_FOR,
    .run = run,
};
