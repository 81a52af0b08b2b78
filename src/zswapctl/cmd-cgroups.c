/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/log.h"
#include "zswapctl/cgroup-table.h"
#include "zswapctl/client.h"
#include "zswapctl/survey.h"
#include "zswapctl/terminal.h"

#define NAME_COLUMNS_MIN 20

static int name_columns(struct json_object *rows) {
    size_t longest = 0;

    for (size_t i = 0; i < json_length(rows); i++)
        longest = MAX(longest, strlen(table_title(json_object_array_get_idx(rows, i))));
    longest = MIN(longest, difference(terminal_columns(), TABLE_FIGURES_COLUMNS));
    return (int)MAX(longest, NAME_COLUMNS_MIN);
}

static void print_remark(const char *text) {
    printf("  %s", colour(COLOUR_DIM));
    print_wrapped(stdout, 2, text);
    fputs(colour(COLOUR_RESET), stdout);
}

/* A name is never cut: it is what "zswapctl writeback" takes, and two cut names could look the same. */
static void print_cgroup(struct json_object *row, int width, bool all) {
    const char *path = table_title(row);
    struct long_text why = table_explain(row);

    if (strlen(path) > (size_t)width) {
        puts(path);
        path = "";
    }
    printf("%-*s%s\n", width, path, table_figures(row).text);
    if (why.text[0] && (all || table_has_verdict(row)))
        print_remark(why.text);

    why = table_explain_cold(row);
    if (why.text[0])
        print_remark(why.text);
}

static void print_table(struct json_object *rows, size_t n_cgroups, bool all) {
    size_t n = json_length(rows);
    int width = name_columns(rows);

    if (n > 0)
        printf("%s%-*s%s%s\n", colour(COLOUR_BOLD), width, "CGROUP", table_heading().text,
               colour(COLOUR_RESET));
    for (size_t i = 0; i < n; i++)
        print_cgroup(json_object_array_get_idx(rows, i), width, all);
    if (n == 0 && n_cgroups > 0)
        puts("No cgroup has much in swap; --all lists them anyway.");
    else if (n < n_cgroups)
        printf("\n--all lists %zu more, which have little in swap or only repeat these.\n", n_cgroups - n);
}

static void print_notes(const struct sample *sample, int daemon_error) {
    const char *limitation = table_limitation(sample->cgroup_support);
    char text[256];

    if (sample->cgroups_truncated)
        printf("Only the first %zu cgroups were read.\n", sample->n_cgroups);
    if (limitation) {
        print_wrapped(stdout, 0, limitation);
    } else if (daemon_error < 0) {
        snprintf(text, sizeof(text), "No decisions to show: %s.", client_strerror(daemon_error));
        print_wrapped(stdout, 0, text);
    }
}

static int run(const struct arguments *arguments) {
    _cleanup_(survey_done) struct survey survey = {0};
    _cleanup_json_ struct json_object *daemon = NULL;
    enum column sort;
    int r = 0;

    if (table_sort_option(&command_cgroups, arguments->sort, &sort) != 0)
        return EXIT_USAGE;
    if (arguments->names && arguments->json)
        return usage_error(&command_cgroups, "choose either --names or --json");
    if (survey_begin(&survey, arguments->root) < 0)
        return EXIT_FAILURE;
    if (!arguments->root && !arguments->names) {
        sleep(1);
        r = survey_again(&survey);
        if (r < 0) {
            log_error_errno(r, "cannot read the cgroups: %m");
            return EXIT_FAILURE;
        }
        r = client_get_json("GetCgroups", &daemon);
    }

    _cleanup_json_ struct json_object *document = json_cgroups(&survey.now, &survey.earlier, daemon);
    _cleanup_json_ struct json_object *rows =
        table_rows(document, arguments->all || arguments->json || arguments->names, sort);
    if (arguments->json) {
        json_add(document, "cgroups", TAKE_PTR(rows));
        return print_json(document);
    }
    if (arguments->names) {
        for (size_t i = 0; i < json_length(rows); i++)
            puts(json_get_word(json_object_array_get_idx(rows, i), "path"));
        return EXIT_SUCCESS;
    }
    print_table(rows, survey.now.n_cgroups, arguments->all);
    print_notes(&survey.now, r);
    return EXIT_SUCCESS;
}

const struct command command_cgroups = {
    .name = "cgroups",
    .summary = "Each cgroup's share of the pool, its writeback, and why",
    .help = "Watches for a second, then lists the units that use swap, with anything that\n"
            "zswapd has decided about them. Figures include a cgroup's descendants.\n"
            "The JSON always has every cgroup.\n\n"
            "  ZSWAP, DISK  its swap in the pool, before compression, and on disk\n"
            "  RATIO        how well its part of the pool is compressed\n"
            "  IN/s, OUT/s  pages a second that come back from the pool, and go into it\n"
            "  READ/s       pages a second that come back from disk; ~ is an estimate\n"
            "  STALL        the share of the last 10s in which a task waited for memory\n"
            "  WBACK        may its pages go to disk? (off) is on, but off in an ancestor\n",
    .example = "zswapctl cgroups --sort stall\n",
    .options = OPTION_JSON | OPTION_ROOT | OPTION_ALL | OPTION_SORT | OPTION_NAMES,
    .run = run,
};
