/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>

#include "base/escape.h"
#include "base/log.h"
#include "policy/tuning.h"
#include "swapin/swapin.h"
#include "zswapctl/client.h"
#include "zswapctl/command.h"
#include "zswapctl/progress.h"

struct job {
    struct host *host; /* of its own, since a sample's cgroups last only until its host's next */
    uint64_t first_bytes, done_bytes, all_bytes, due_usec;
    struct progress_line line;
};

static bool is_cold(struct json_object *daemon, const struct cgroup_sample *cgroup) {
    struct json_object *verdicts = json_get(daemon, "cgroups");

    for (size_t i = 0; i < json_length(verdicts); i++) {
        struct json_object *verdict = json_object_array_get_idx(verdicts, i);

        if (json_get_uint(verdict, "id") == cgroup->id)
            return json_get(verdict, "cold");
    }
    return false;
}

/* Marks the cgroups to restore, none of which is below another. Returns false if the glob matches none. */
static bool choose(const struct sample *sample, const char *glob, bool *chosen) {
    _cleanup_json_ struct json_object *daemon = NULL;
    bool any = false;

    if (!glob)
        client_get_json("GetCgroups", &daemon);
    for (size_t i = 0; i < sample->n_cgroups; i++) {
        const struct cgroup_sample *cgroup = &sample->cgroups[i];

        chosen[i] = glob ? config_names(glob, cgroup->path, cgroup->name)
                         : !cgroup->has_children && !is_cold(daemon, cgroup);
        for (size_t above = cgroup->parent; above != NO_CGROUP; above = sample->cgroups[above].parent)
            chosen[i] &= !chosen[above];
        any |= chosen[i];
    }
    return any || !glob;
}

/* A kernel with the shrinker frees a page's place in the pool when it loads it. Older ones keep the copy. */
static double needed_bytes(const struct sample *sample, const struct cgroup_sample *cgroup) {
    return (double)or_zero(difference(cgroup_swapped_bytes(cgroup), known(sample->zswap.shrinker_enabled)
                                                                        ? or_zero(cgroup->pool_bytes)
                                                                        : 0));
}

static bool is_within(const struct sample *sample, size_t i, size_t top) {
    while (i != top && i != NO_CGROUP)
        i = sample->cgroups[i].parent;
    return i == top;
}

/* What would come back into one cgroup, or into the machine for NO_CGROUP. */
static double needed_within(const struct sample *sample, const bool *chosen, size_t top) {
    double bytes = 0;

    for (size_t i = 0; i < sample->n_cgroups; i++) {
        if (chosen[i] && is_within(sample, top, i))
            return needed_bytes(sample, &sample->cgroups[top]);
        if (chosen[i] && is_within(sample, i, top))
            bytes += needed_bytes(sample, &sample->cgroups[i]);
    }
    return bytes;
}

static bool fits_in(double bytes, double room_bytes, const char *place, const char *fix) {
    if (bytes == 0 || bytes <= room_bytes)
        return true;
    log_error(
        "nothing was restored: that needs %s, which is %s more than fits in %s with %.0f%% kept free; %s",
        format_bytes((uint64_t)bytes).text, format_bytes((uint64_t)(bytes - room_bytes)).text, place,
        100 * FREE_ENOUGH_SHARE, fix);
    return false;
}

static bool fits(const struct sample *sample, const bool *chosen) {
    char name[PATH_MAX], place[PATH_MAX + 32];

    for (size_t i = 0; i < sample->n_cgroups; i++) {
        const struct cgroup_sample *cgroup = &sample->cgroups[i];

        if (!known(cgroup->memory_max_bytes))
            continue;
        escape_into(name, sizeof(name), cgroup_title(cgroup));
        snprintf(place, sizeof(place), "the limit of %s", name);
        if (!fits_in(needed_within(sample, chosen, i), cgroup_own_room_to_restore(cgroup), place,
                     "raise that limit, or name another unit"))
            return false;
    }
    return fits_in(needed_within(sample, chosen, NO_CGROUP),
                   room_to_restore(sample->memory.total_bytes, sample->memory.free_bytes), "free RAM",
                   "close a program first, or name a smaller unit");
}

/* A drain leaves a little in the pool, so a restore may take less than one increment from there. */
static bool is_reversible(struct host *host, const struct sample *sample, const bool *chosen) {
    uint64_t bytes = 0;

    for (size_t i = 0; i < sample->n_cgroups; i++)
        bytes += chosen[i] ? or_zero(sample->cgroups[i].stored_bytes) : 0;
    if (bytes < sample->memory.total_bytes / 100 * INCREMENT_PERCENT ||
        !pins_pages_from_pool(host_probe_reclaim(host)))
        return true;
    log_error(
        "nothing was restored: %s would come from the pool, and this kernel may be unable to swap those "
        "pages again until they are used; run \"zswapctl drain\" first, or add --force",
        format_bytes(bytes).text);
    return false;
}

static void measure(struct job *job) {
    struct sample sample;

    if (host_sample(job->host, 0, &sample) >= 0)
        job->done_bytes =
            MIN(or_zero(difference(job->first_bytes, sample_swapped_bytes(&sample))), job->all_bytes);
}

static bool show(_unused_ uint64_t busy_usec, _unused_ bool has_read, void *userdata) {
    struct job *job = userdata;
    uint64_t time_usec = now_usec(CLOCK_MONOTONIC);

    if (time_usec < job->due_usec)
        return true;
    job->due_usec = time_usec + PROGRESS_USEC;
    measure(job);
    progress_show(&job->line, (double)job->done_bytes / (double)job->all_bytes,
                  job->all_bytes - job->done_bytes, "in swap");
    return true;
}

static int conclude(const struct job *job, int error) {
    uint64_t left_bytes = job->all_bytes - job->done_bytes;

    printf("Restored %s.\n", format_bytes(job->done_bytes).text);
    fflush(stdout);
    if (error == -ENOSPC)
        log_error("stopped with %s in swap, because RAM or a cgroup's limit has no more room",
                  format_bytes(left_bytes).text);
    else if (error < 0)
        log_error_errno(error, "cannot restore some of the processes: %m");
    else if (left_bytes >= MIB)
        printf("%s stays in swap. It is in files of a tmpfs, or in changed pages of mapped files.\n",
               format_bytes(left_bytes).text);
    return error < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int restore(const struct sample *sample, const bool *chosen) {
    _cleanup_(host_freep) struct host *host = NULL;
    struct job job = {.first_bytes = sample_swapped_bytes(sample)};
    int error = host_new(NULL, &host);

    job.host = host;
    for (size_t i = 0; i < sample->n_cgroups; i++)
        job.all_bytes += chosen[i] ? or_zero(cgroup_swapped_bytes(&sample->cgroups[i])) : 0;
    if (job.all_bytes == 0) {
        puts("There is nothing in swap to restore.");
        return EXIT_SUCCESS;
    }
    for (size_t i = 0; host && i < sample->n_cgroups && error != -ENOSPC; i++)
        if (chosen[i] && or_zero(cgroup_swapped_bytes(&sample->cgroups[i])) > 0)
            error = swapin_cgroup(sample->cgroups[i].path, &(struct swapin){100, show, &job}) ?: error;
    if (host)
        measure(&job);
    progress_end(&job.line);
    return conclude(&job, error);
}

static int run(const struct arguments *arguments) {
    _cleanup_(host_freep) struct host *host = NULL;
    _cleanup_free_ char *glob = NULL;
    struct config_error error;
    struct sample sample;

    if (arguments->n_operands > 0 && config_clean_glob(unescape(arguments->operands[0]), &glob, &error) < 0)
        return usage_error(&command_restore, "%s", error.text);
    if (geteuid() != 0) {
        log_error("only root may do that; use sudo");
        return EXIT_FAILURE;
    }
    if (take_sample(NULL, SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS, &host, &sample) < 0)
        return EXIT_FAILURE;

    _cleanup_free_ bool *chosen = calloc(sample.n_cgroups + 1, sizeof(*chosen));
    if (!chosen)
        log_error("out of memory");
    else if (sample.cgroup_support < CGROUP_NO_WRITEBACK)
        log_error(
            "this needs the memory controller of cgroup v2; \"swapoff -a\" brings back all if RAM allows");
    else if (!choose(&sample, glob, chosen))
        log_error("no cgroup matches that; \"zswapctl cgroups --all\" lists them");
    else if (fits(&sample, chosen) && (arguments->force || is_reversible(host, &sample, chosen)))
        return restore(&sample, chosen);
    return EXIT_FAILURE;
}

const struct command command_restore = {
    .name = "restore",
    .operands = "[UNIT]",
    .summary = "Bring swapped pages back into RAM now",
    .help = "Brings back what a unit has in swap, and shows the progress. With no UNIT it\n"
            "does so for all but those with reclaim = cold. If the pages would not fit in\n"
            "free RAM, or under a limit, it says by how much and does nothing. Ctrl-C stops\n"
            "it. It needs root, and works with zswapd stopped.\n",
    .example = "zswapctl restore redis\n"
               "zswapctl restore docker:web\n",
    .options = OPTION_FORCE,
    .max_operands = 1,
    .run = run,
};
