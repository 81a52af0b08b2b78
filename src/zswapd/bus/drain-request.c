/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/bus/drain-request.h"

#include "config/error.h"

#define LEASE_USEC (5 * USEC_PER_SEC)

/* The lease must outlast the swapping for the image. Time asleep does not count against it. */
#define HIBERNATION_LEASE_USEC (15 * USEC_PER_MINUTE)

static int hold(struct daemon *d, struct drain_request request, uint64_t lease_usec,
                struct config_error *error) {
    uint64_t time_usec = now_usec(CLOCK_MONOTONIC);
    bool running = time_usec < d->drain_until_usec;
    bool same = running && request.kind == d->drain.kind && request.cgroup_id == d->drain.cgroup_id &&
                request.percent == d->drain.percent;

    if (d->config->dry_run)
        return error_invalid(error,
                             "zswapd is making a dry run, which writes nothing; turn dry_run off first");
    if (running && !same && request.kind != DRAIN_HIBERNATION)
        return error_invalid(error, "%s; try again when that is over",
                             d->drain.kind == DRAIN_HIBERNATION ? "the machine is about to hibernate"
                                                                : "another drain is under way");
    request.serial = d->drain.serial + !same;
    d->drain = request;
    d->drain_until_usec = time_usec + lease_usec;
    return !same;
}

static int find_cgroup(const struct sample *sample, const char *glob, uint64_t *ret_id,
                       struct config_error *error) {
    _cleanup_free_ char *clean = NULL;
    const struct cgroup_sample *found = NULL;

    if (config_clean_glob(glob, &clean, error) < 0)
        return -EINVAL;
    for (size_t i = 0; i < sample->n_cgroups; i++)
        if (config_glob_matches(clean, sample->cgroups[i].path) && TAKE(found, &sample->cgroups[i]))
            return error_invalid(error, "%s matches more than one cgroup; give one path, or their parent's",
                                 quoted(glob).text);
    if (!found)
        return error_invalid(error, "no cgroup matches %s; \"zswapctl cgroups\" lists them",
                             quoted(glob).text);
    if (found->writeback_effective == 0)
        return error_invalid(error, "writeback is off for %s; \"zswapctl cgroups\" says why",
                             quoted(glob).text);
    *ret_id = found->id;
    return 0;
}

int drain_request(struct daemon *d, const char *glob, uint64_t percent, struct config_error *error) {
    struct drain_request request = {.kind = *glob ? DRAIN_CGROUP : DRAIN_POOL, .percent = percent};

    if (percent > 100)
        return error_invalid(error, "the share of RAM to leave must be from 0 to 100");
    if (*glob && find_cgroup(&d->sample, glob, &request.cgroup_id, error) < 0)
        return -EINVAL;
    return hold(d, request, LEASE_USEC, error);
}

int drain_for_hibernation(struct daemon *d, struct config_error *error) {
    return hold(d, (struct drain_request){.kind = DRAIN_HIBERNATION}, HIBERNATION_LEASE_USEC, error);
}

void drain_end(struct daemon *d) {
    d->drain_until_usec = 0;
}

void drain_mark(struct daemon *d) {
    if (d->sample.time_usec < d->drain_until_usec)
        d->sample.drain = d->drain;
}
