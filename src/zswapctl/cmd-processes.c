/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>
#include <inttypes.h>
#include <pwd.h>

#include "base/escape.h"
#include "base/log.h"
#include "host/processes.h"
#include "zswapctl/command.h"
#include "zswapctl/terminal.h"

/* More would not fit on one screen. */
#define PROCESSES_SHOWN 12

struct listing {
    const struct sample *sample;
    const char *glob; /* raw; NULL for every process */
    struct json_object *processes;
};

static bool is_named(const struct listing *listing, const struct cgroup_sample *cgroup) {
    return config_names(listing->glob, cgroup->path, cgroup->name);
}

static bool is_wanted(const struct listing *listing, const struct process *process) {
    for (size_t i = 0; listing->glob && i < listing->sample->n_cgroups; i++) {
        const char *rest = startswith(process->cgroup, listing->sample->cgroups[i].path);

        if (rest && (!*rest || *rest == '/') && is_named(listing, &listing->sample->cgroups[i]))
            return true;
    }
    return !listing->glob;
}

static void add_process(const struct process *process, void *userdata) {
    const struct listing *listing = userdata;

    if (!is_wanted(listing, process))
        return;

    struct json_object *object = json_add_object(listing->processes, NULL);
    json_add_uint(object, "pid", process->pid);
    json_add_escaped(object, "name", process->name);
    json_add_uint(object, "uid", process->uid);
    json_add_escaped(object, "cgroup", process->cgroup);
    json_add_uint(object, "swap_bytes", process->swap_bytes);
    json_add_uint(object, "resident_bytes", process->resident_bytes);
}

static void add_tmpfs(const struct tmpfs *tmpfs, void *array) {
    struct json_object *object = json_add_object(array, NULL);

    json_add_escaped(object, "path", tmpfs->path);
    json_add_uint(object, "used_bytes", tmpfs->used_bytes);
    json_add_uint(object, "swap_bytes", tmpfs->swap_bytes);
    json_add_flag(object, "complete", tmpfs->complete);
    json_add_escaped(object, "largest_file", tmpfs->largest);
    json_add_uint(object, "largest_file_swap_bytes", tmpfs->largest_bytes);
}

static int by_swap(const void *left, const void *right) {
    uint64_t a = json_get_uint(*(struct json_object *const *)left, "swap_bytes");
    uint64_t b = json_get_uint(*(struct json_object *const *)right, "swap_bytes");

    return (a < b) - (a > b);
}

static void print_processes(struct json_object *processes, bool all) {
    size_t n = json_length(processes), shown = all ? n : MIN(n, PROCESSES_SHOWN);

    if (n == 0)
        puts("No process has anything in swap.");
    else
        printf("%s%7s %5s %6s %-10s %-15s %s%s\n", colour(COLOUR_BOLD), "PID", "SWAP", "IN RAM", "USER",
               "NAME", "UNIT", colour(COLOUR_RESET));
    for (size_t i = 0; i < shown; i++) {
        struct json_object *row = json_object_array_get_idx(processes, i);
        const struct passwd *account = getpwuid((uid_t)json_get_uint(row, "uid"));
        const char *cgroup = json_get_text(row, "cgroup") ?: "-", *slash = strrchr(cgroup, '/');
        char user[32];

        if (account)
            escape_into(user, sizeof(user), account->pw_name);
        else
            snprintf(user, sizeof(user), "%" PRIu64, json_get_uint(row, "uid"));
        printf("%7" PRIu64 " %5s %6s %-10s %-15s %s\n", json_get_uint(row, "pid"),
               format_size(json_get_uint(row, "swap_bytes")).text,
               format_size(json_get_uint(row, "resident_bytes")).text, user, json_get_text(row, "name") ?: "",
               slash ? slash + 1 : cgroup);
    }
    if (shown < n)
        printf("--all lists %zu more.\n", n - shown);
}

static void print_shared(struct json_object *document, bool all) {
    struct json_object *mounts = json_get(document, "tmpfs");
    uint64_t sysv_bytes = or_zero(json_get_uint(document, "sysv_swap_bytes"));

    for (size_t i = 0; i < json_length(mounts); i++) {
        struct json_object *row = json_object_array_get_idx(mounts, i);
        uint64_t bytes = json_get_uint(row, "swap_bytes");
        bool complete = json_get_uint(row, "complete") == 1;
        const char *largest = json_get_text(row, "largest_file");

        if (all || bytes >= MIB || (!complete && json_get_uint(row, "used_bytes") >= 16 * MIB))
            printf("The tmpfs %s has %s%s in swap%s%s.\n", json_get_word(row, "path"),
                   complete ? "" : "at least ", format_bytes(bytes).text,
                   largest ? "; the largest part is " : "", largest ?: "");
    }
    if (sysv_bytes > 0)
        printf("System V shared memory has %s in swap.\n", format_bytes(sysv_bytes).text);
}

static void print_listing(struct json_object *document, bool all) {
    print_processes(json_get(document, "processes"), all);
    print_shared(document, all);
    if (json_get_uint(document, "swap_used_bytes") == 0)
        return;
    putchar('\n');
    print_wrapped(stdout, 0,
                  "The kernel does not say which of a process's pages are in the pool and which on disk, but "
                  "\"zswapctl cgroups\" shows that for its unit. A page that processes share after a fork "
                  "counts for each. "
                  "Other shared memory, deleted files and containers' own tmpfs are not listed.");
}

static bool names_a_cgroup(const struct listing *listing) {
    for (size_t i = 0; i < listing->sample->n_cgroups; i++)
        if (is_named(listing, &listing->sample->cgroups[i]))
            return true;
    return false;
}

static int run(const struct arguments *arguments) {
    _cleanup_(host_freep) struct host *host = NULL;
    _cleanup_json_ struct json_object *document = json_new_document();
    const char *glob = arguments->n_operands > 0 ? unescape(arguments->operands[0]) : NULL;
    struct sample sample;
    struct listing listing = {&sample, glob, json_add_array(document, "processes")};
    struct json_object *mounts = json_add_array(document, "tmpfs");
    char name[256];

    if (take_sample(arguments->root, glob ? SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS : 0, &host, &sample) < 0)
        return EXIT_FAILURE;
    if (glob && !names_a_cgroup(&listing)) {
        escape_into(name, sizeof(name), glob);
        log_error("no cgroup matches \"%s\"; \"zswapctl cgroups --names\" lists them", name);
        return EXIT_FAILURE;
    }

    int r = listing.processes && mounts ? processes_read(host_root_fd(host), add_process, &listing) : -ENOMEM;
    if (r < 0) {
        log_error_errno(r, "cannot list the processes: %m");
        return EXIT_FAILURE;
    }
    if (!glob && !arguments->root && sample.swap.used_bytes > 0)
        tmpfs_read(host_root_fd(host), add_tmpfs, mounts);
    json_object_array_sort(listing.processes, by_swap);
    json_object_array_sort(mounts, by_swap);
    json_add_uint(document, "sysv_swap_bytes", glob ? UNKNOWN : sysv_swap_bytes(host_root_fd(host)));
    json_add_uint(document, "swap_used_bytes", sample.swap.used_bytes);
    if (arguments->json)
        return print_json(document);
    print_listing(document, arguments->all);
    return EXIT_SUCCESS;
}

const struct command command_processes = {
    .name = "processes",
    .operands = "[UNIT]",
    .summary = "Swap by process, and in each tmpfs",
    .help = "Lists the processes that have most in swap, of the machine or of one unit.\n"
            "For the machine it also lists files that are kept in memory and have been\n"
            "swapped out. Only root can look at all of those.\n",
    .example = "zswapctl processes\n"
               "zswapctl processes user.slice --all\n",
    .options = OPTION_JSON | OPTION_ROOT | OPTION_ALL,
    .max_operands = 1,
    .run = run,
};
