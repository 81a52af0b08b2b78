/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/options.h"

#include <getopt.h>

#include "config/value.h"
#include "zswapctl/terminal.h"

/* Row i is the option whose bit is 1 << i. */
static const struct {
    const char *name, *value, *help;
} options[] = {
    {"json", NULL, "Print JSON"},
    {"root", "DIR", "Read a captured /proc, /sys and /etc below DIR"},
    {"config", "FILE", "Use this configuration, not the installed one"},
    {"for", "TIME", "For this long, such as 90s, 10min or 2h"},
    {"all", NULL, "List everything, and not only what matters most"},
    {"sort", "COLUMN", "name, zswap (default), ratio, disk, in, out, read or stall"},
    {"names", NULL, "Print only the path of every cgroup, at once"},
    {"to", "PERCENT", "Stop when the pool takes this share of RAM, and not at 0"},
    {"since", "TIME", "Begin then, such as yesterday or -2h, and not a day back"},
    {"until", "TIME", "End then, and not now"},
    {"yes", NULL, "Do not ask before making changes"},
    {"dry-run", NULL, "Print the plan, and change nothing"},
    {"undo", NULL, "Put back what earlier runs have changed"},
    {"force", NULL, "Go on even if the pages could not be swapped again"},
};

/* Beyond any character, so that getopt's own codes are apart. */
#define FIRST_CODE 256

static void print_overview(FILE *out) {
    fputs("Usage: zswapctl [COMMAND] [OPTION...]\n"
          "Commands:\n",
          out);
    for (const struct command *const *c = commands; *c; c++)
        fprintf(out, "  %-13s%s\n", (*c)->name, (*c)->summary);
    fputs("\n\"zswapctl COMMAND --help\" and zswapctl(1) say more. --version gives the version.\n", out);
}

static void print_options(FILE *out, const struct command *command) {
    fputs("\nOptions:\n", out);
    for (size_t i = 0; i < ELEMENTSOF(options); i++) {
        char left[32];

        snprintf(left, sizeof(left), "--%s %s", options[i].name, options[i].value ? options[i].value : "");
        if (command->options & (1U << i))
            fprintf(out, "  %-15s%s\n", left, options[i].help);
    }
    fprintf(out, "  %-15s%s\n", "-h, --help", "Print this help");
}

void print_help(FILE *out, const struct command *command) {
    if (!command) {
        print_overview(out);
        return;
    }
    fprintf(out, "Usage: zswapctl %s%s%s%s\n\n%s", command->name, command->operands ? " " : "",
            command->operands ? command->operands : "", command->options ? " [OPTION...]" : "",
            command->help);
    print_options(out, command);
    fputs("\nExample:\n", out);
    print_indented(out, 2, command->example);
}

static int find_command(const char *name, const struct command **ret) {
    const char *near = NULL;

    for (const struct command *const *c = commands; *c; c++) {
        if (streq((*c)->name, name)) {
            *ret = *c;
            return 0;
        }
        if (!near && strncasecmp((*c)->name, name, 4) == 0)
            near = (*c)->name;
    }
    if (near)
        return usage_error(NULL, "unknown command \"%s\" (did you mean \"%s\"?)", name, near);
    return usage_error(NULL, "unknown command \"%s\"", name);
}

/* values[i] becomes the value of options[i], or "" if it takes none. */
static int read_options(int argc, char **argv, const char **values, struct invocation *invocation) {
    struct option table[ELEMENTSOF(options) + 3] = {{"help", 0, NULL, 'h'}, {"version", 0, NULL, 'V'}};
    int code;

    for (size_t i = 0; i < ELEMENTSOF(options); i++)
        table[i + 2] = (struct option){options[i].name, options[i].value != NULL, NULL, FIRST_CODE + (int)i};

    optind = 0;
    while ((code = getopt_long(argc, argv, ":hV", table, NULL)) >= 0)
        if (code == 'h')
            invocation->help = true;
        else if (code == 'V')
            invocation->version = true;
        else if (code == ':' || (code >= FIRST_CODE && optarg && !*optarg))
            return usage_error(NULL, "--%s needs a value",
                               options[(code == ':' ? optopt : code) - FIRST_CODE].name);
        else if (code >= FIRST_CODE)
            values[code - FIRST_CODE] = optarg ? optarg : "";
        else if (optopt > 0 && optopt < FIRST_CODE && !strchr("hV", optopt))
            return usage_error(NULL, "unknown option \"-%c\"", optopt);
        else
            return usage_error(NULL, "unknown option \"%s\"", argv[optind - 1]);
    return 0;
}

static bool parse_share(const char *text, unsigned *ret) {
    size_t digits = strspn(text, "0123456789");
    unsigned long percent = strtoul(text, NULL, 10);

    *ret = (unsigned)percent;
    return digits > 0 && percent <= 100 && (!text[digits] || streq(text + digits, "%"));
}

static int apply_options(const struct command *command, const char *const *values, struct arguments *a) {
    for (size_t i = 0; i < ELEMENTSOF(options); i++)
        if (values[i] && !(command->options & (1U << i)))
            return usage_error(command, "%s has no option --%s", command->name, options[i].name);

    a->json = values[__builtin_ctz(OPTION_JSON)];
    a->all = values[__builtin_ctz(OPTION_ALL)];
    a->names = values[__builtin_ctz(OPTION_NAMES)];
    a->yes = values[__builtin_ctz(OPTION_YES)];
    a->dry_run = values[__builtin_ctz(OPTION_DRY_RUN)];
    a->undo = values[__builtin_ctz(OPTION_UNDO)];
    a->force = values[__builtin_ctz(OPTION_FORCE)];
    a->root = values[__builtin_ctz(OPTION_ROOT)];
    a->config = values[__builtin_ctz(OPTION_CONFIG)];
    a->sort = values[__builtin_ctz(OPTION_SORT)];
    a->since = values[__builtin_ctz(OPTION_SINCE)];
    a->until = values[__builtin_ctz(OPTION_UNTIL)];

    const char *share = values[__builtin_ctz(OPTION_TO)];
    if (share && !parse_share(share, &a->to_percent))
        return usage_error(command, "--to takes a whole number from 0 to 100, not \"%s\"", share);

    const char *duration = values[__builtin_ctz(OPTION_FOR)];
    if (duration && (parse_duration(duration, &a->for_usec) < 0 || a->for_usec == 0))
        return usage_error(command, "--for takes a time such as 90s, 10min or 2h, not \"%s\"", duration);
    return 0;
}

static int check_operands(const struct command *command, const struct arguments *a) {
    if (a->n_operands < command->min_operands)
        return usage_error(command, "%s needs %s", command->name, command->operands);
    if (a->n_operands > command->max_operands)
        return usage_error(command, "unexpected \"%s\"", a->operands[command->max_operands]);
    return 0;
}

int parse_command_line(int argc, char **argv, struct invocation *ret) {
    const char *values[ELEMENTSOF(options)] = {0};
    struct invocation v = {0};
    int r = read_options(argc, argv, values, &v), next = optind;

    if (r == 0 && next < argc && streq(argv[next], "help")) {
        v.help = true;
        next++;
    }
    if (r == 0 && next < argc)
        r = find_command(argv[next++], &v.command);
    if (r == 0 && !v.help && !v.version) {
        v.command = v.command ? v.command : commands[0];
        v.arguments = (struct arguments){.n_operands = (size_t)(argc - next), .operands = argv + next};
        r = apply_options(v.command, values, &v.arguments);
        if (r == 0)
            r = check_operands(v.command, &v.arguments);
    }
    if (r == 0)
        *ret = v;
    return r;
}
