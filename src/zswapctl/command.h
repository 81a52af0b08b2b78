/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Each cmd-NAME.c defines one struct command, which has a row in the table in command.c. Options, --help
 * and the number of operands are dealt with before it runs. Errors go through base/log.h.
 */

#include "host/host.h"
#include "report/json.h"

enum {
    EXIT_USAGE = 2, /* beside EXIT_SUCCESS and EXIT_FAILURE */
};

enum {
    OPTION_JSON = 1 << 0,
    OPTION_ROOT = 1 << 1,
    OPTION_CONFIG = 1 << 2,
    OPTION_FOR = 1 << 3,
    OPTION_ALL = 1 << 4,
    OPTION_SORT = 1 << 5,
    OPTION_NAMES = 1 << 6,
    OPTION_TO = 1 << 7,
    OPTION_SINCE = 1 << 8,
    OPTION_UNTIL = 1 << 9,
    OPTION_YES = 1 << 10,
    OPTION_DRY_RUN = 1 << 11,
    OPTION_UNDO = 1 << 12,
    OPTION_FORCE = 1 << 13,
};

struct arguments {
    bool json;
    bool all;
    bool names;
    bool yes, dry_run, undo, force;
    const char *root; /* these five are NULL if not given */
    const char *config;
    const char *sort;
    const char *since, *until;
    uint64_t for_usec;   /* 0 if not given */
    unsigned to_percent; /* likewise */
    size_t n_operands;
    char **operands; /* after the command's name */
};

struct command {
    const char *name;
    const char *operands; /* for the usage line, as in "KEY VALUE"; may be NULL */
    const char *summary;  /* at most 60 columns, no full stop */
    const char *help;     /* lines of at most 79 columns, each ending in a newline */
    const char *example;  /* the same; each starts with "zswapctl" or "#" */
    unsigned options;
    size_t min_operands, max_operands;
    int (*run)(const struct arguments *arguments); /* returns the exit status */
};

extern const struct command command_auto, command_cgroups, command_config, command_doctor, command_drain,
    command_hibernation, command_history, command_kernel, command_metrics, command_processes, command_report,
    command_reclaim, command_reload, command_replay, command_restore, command_set, command_setup,
    command_status, command_top, command_writeback;

/* Ends with NULL. */
extern const struct command *const commands[];

/* Logs the complaint and where to find help. Returns EXIT_USAGE. */
int usage_error(const struct command *command, const char *format, ...) _printf_(2, 3);

/* host_new() and one host_sample(), with failures logged. The sample's cgroups live as long as the host. */
int take_sample(const char *root, unsigned flags, struct host **ret_host, struct sample *ret_sample);

/* Prints a document, which stays the caller's. Returns the exit status. */
int print_json(struct json_object *document);
