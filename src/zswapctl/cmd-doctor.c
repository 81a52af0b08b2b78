/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/command.h"
#include "zswapctl/examine.h"
#include "zswapctl/terminal.h"

static int print_findings_json(const struct findings *findings) {
    _cleanup_json_ struct json_object *document = json_new_document();
    struct json_object *array = json_add_array(document, "findings");

    for (const struct finding *f = findings->items; f < findings->items + findings->n; f++) {
        struct json_object *object = json_add_object(array, NULL);

        json_add_text(object, "id", finding_name(f->id));
        json_add_text(object, "severity", severity_name(f->severity));
        json_add_text(object, "message", f->message);
        json_add_text(object, "fix", f->fix);
    }
    return print_json(document);
}

static void print_finding(const struct finding *f) {
    static const enum colour colours[] = {
        [SEVERITY_INFO] = COLOUR_BOLD, [SEVERITY_WARNING] = COLOUR_YELLOW, [SEVERITY_ERROR] = COLOUR_RED};

    printf("%s%s: %s%s\n  ", colour(colours[f->severity]), severity_name(f->severity), finding_name(f->id),
           colour(COLOUR_RESET));
    print_wrapped(stdout, 2, f->message);
    printf("  Fix, as root:\n");
    /* Never wrapped, so that it can be pasted. */
    for (const char *line = f->fix; *line;) {
        size_t length = strcspn(line, "\n");

        printf("    %.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
    putchar('\n');
}

static void print_findings(const struct findings *findings) {
    size_t n[SEVERITY_ERROR + 1] = {0};
    bool killed = false, waited = false;

    for (size_t i = 0; i < findings->n; i++) {
        killed |= findings->items[i].id == FINDING_OOM_KILL;
        waited |=
            findings->items[i].id == FINDING_SHORT_OF_RAM || findings->items[i].id == FINDING_SLOW_WAKING;
        print_finding(&findings->items[i]);
        n[findings->items[i].severity]++;
    }
    if (n[SEVERITY_ERROR] + n[SEVERITY_WARNING] == 0 && killed)
        printf("%sSomething was killed for lack of memory; see oom-kill above.%s\n", colour(COLOUR_YELLOW),
               colour(COLOUR_RESET));
    else if (n[SEVERITY_ERROR] + n[SEVERITY_WARNING] == 0 && waited)
        printf("%sPrograms have waited for memory; \"zswapctl report\" says when.%s\n", colour(COLOUR_YELLOW),
               colour(COLOUR_RESET));
    else if (n[SEVERITY_ERROR] + n[SEVERITY_WARNING] == 0)
        printf("%sNo problems found.%s\n", colour(COLOUR_GREEN), colour(COLOUR_RESET));
    else
        printf("%zu error%s, %zu warning%s.\n", n[SEVERITY_ERROR], n[SEVERITY_ERROR] == 1 ? "" : "s",
               n[SEVERITY_WARNING], n[SEVERITY_WARNING] == 1 ? "" : "s");
}

static int run(const struct arguments *arguments) {
    _cleanup_(host_freep) struct host *host = NULL;
    struct findings findings;
    struct sample sample;

    if (take_sample(arguments->root, SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS, &host, &sample) < 0)
        return EXIT_FAILURE;
    examine(arguments->root, host, &sample, NULL, &findings);

    int status = findings.n > 0 && findings.items[0].severity == SEVERITY_ERROR ? EXIT_FAILURE : EXIT_SUCCESS;
    if (arguments->json)
        return print_findings_json(&findings) ?: status;
    print_findings(&findings);
    if (!arguments->root && geteuid() != 0 && sample.zswap.enabled == 1)
        printf("Only root can check why the kernel rejects pages.\n");
    return status;
}

const struct command command_doctor = {
    .name = "doctor",
    .summary = "Find what keeps zswap from helping, and say what to type",
    .help = "Checks the kernel, swap, the configuration and the cgroups. Each finding has\n"
            "an id, a severity, the evidence, and a fix to paste into a root shell. Nothing\n"
            "is changed. The exit status is 1 if a finding is an error.\n",
    .example = "zswapctl doctor\n"
               "zswapctl doctor --json | jq -r '.findings[].id'\n",
    .options = OPTION_JSON | OPTION_ROOT,
    .run = run,
};
