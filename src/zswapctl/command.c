/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/command.h"

#include <errno.h>
#include <stdarg.h>

#include "base/escape.h"
#include "base/log.h"

/* In the order of --help. The first is the default. */
const struct command *const commands[] = {
    /* clang-format off */
    &command_status,
    &command_report,
    &command_cgroups,
    &command_processes,
    &command_top,
    &command_history,
    &command_kernel,
    &command_doctor,
    &command_setup,
    &command_set,
    &command_auto,
    &command_writeback,
    &command_reclaim,
    &command_restore,
    &command_drain,
    &command_hibernation,
    &command_reload,
    &command_config,
    &command_metrics,
    &command_replay,
    NULL,
    /* clang-format on */
};

int usage_error(const struct command *command, const char *format, ...) {
    char raw[512], text[sizeof(raw)];
    va_list list;

    va_start(list, format);
    vsnprintf(raw, sizeof(raw), format, list);
    va_end(list);
    escape_into(text, sizeof(text), raw);
    log_error("%s; see \"zswapctl %s%s--help\"", text, command ? command->name : "", command ? " " : "");
    return EXIT_USAGE;
}

int take_sample(const char *root, unsigned flags, struct host **ret_host, struct sample *ret_sample) {
    _cleanup_(host_freep) struct host *host = NULL;
    char name[PATH_MAX];
    int r = host_new(root, &host);

    escape_into(name, sizeof(name), root ? root : "/");
    if (r >= 0)
        r = host_sample(host, flags, ret_sample);
    if (r < 0)
        return log_error_errno(r, "cannot read the kernel's figures below %s: %m", name);
    if (!known(ret_sample->memory.total_bytes)) {
        log_error("there is no readable proc/meminfo below %s; %s", name,
                  root ? "--root takes a folder with a captured proc/ and sys/" : "mount /proc");
        return -ENOENT;
    }
    *ret_host = TAKE_PTR(host);
    return 0;
}

int print_json(struct json_object *document) {
    int flags = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE;
    const char *text = document ? json_object_to_json_string_ext(document, flags) : NULL;

    if (!text) {
        log_error("out of memory");
        return EXIT_FAILURE;
    }
    puts(text);
    return EXIT_SUCCESS;
}
