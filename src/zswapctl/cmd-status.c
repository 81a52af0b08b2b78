/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "host/figures.h"
#include "zswapctl/client.h"
#include "zswapctl/command.h"
#include "zswapctl/examine.h"
#include "zswapctl/period.h"
#include "zswapctl/status-text.h"
#include "zswapctl/terminal.h"

/* The finding of the same name as the reason, if there is one; else the gravest. */
static const struct finding *find_cause(const struct findings *findings, const char *reason) {
    const char *id = streq(reason, reason_id(REASON_BOOT_DISABLED)) ? finding_name(FINDING_DISABLED) : reason;

    for (size_t i = 0; i < findings->n; i++)
        if (streq(finding_name(findings->items[i].id), id))
            return &findings->items[i];
    return findings->n > 0 ? &findings->items[0] : NULL;
}

static void print_cure(const struct finding *finding) {
    print_row(stdout, "Why", "%s", finding->message);
    puts("\nTo fix it, as root:");
    print_indented(stdout, 2, finding->fix);
}

static void print_advice(struct json_object *status, const struct findings *findings) {
    bool inactive = streq(json_get_word(status, "state"), activity_name(ACTIVITY_INACTIVE));
    const struct finding *cause = inactive ? find_cause(findings, json_get_word(status, "reason")) : NULL;
    char names[FINDING_COUNT * 32] = "", *end = names;

    for (const struct finding *f = findings->items; f < findings->items + findings->n; f++)
        if (f != cause && f->severity > SEVERITY_INFO)
            end += sprintf(end, "%s%.30s", end > names ? ", " : "", finding_name(f->id));
    if (end > names)
        print_row(stdout, cause ? "Also" : "Problems", "%s%s%s; \"zswapctl doctor\" says what to type",
                  colour(COLOUR_YELLOW), names, colour(COLOUR_RESET));
    if (cause)
        print_cure(cause);
}

static int run(const struct arguments *arguments) {
    _cleanup_(host_freep) struct host *host = NULL;
    struct sample sample;

    /* The daemon first: its answer may take a while, and the figures should be fresh. */
    _cleanup_json_ struct json_object *daemon = client_status(!arguments->root);
    if (take_sample(arguments->root, 0, &host, &sample) < 0)
        return EXIT_FAILURE;
    /* Cgroups take long to read, but only they tell of gaps in the pool, and which pages of zeros are still
     * there. */
    if (or_zero(figures_of(&sample).zero_bytes) >= MIB || figures_of(&sample).ratio <= 1)
        host_sample(host, SAMPLE_CGROUPS, &sample);

    struct outlook day =
        last_day(host_root_fd(host), json_get_uint(json_get(daemon, "daemon"), "responding") == 1, &sample);
    _cleanup_json_ struct json_object *status = json_status(&sample, daemon);
    json_add_verdict(status, &day, &sample);
    if (arguments->json)
        return print_json(status);

    print_status_headline(stdout, status);
    print_status_figures(stdout, status);
    /* In a container, the advice to start the daemon would be wrong. */
    struct kind kind;
    kind_read(host_root_fd(host), &kind);
    if (!arguments->root && (kind.host <= HOST_WSL || client_daemon_pid() > 0))
        print_status_daemon(stdout, status);

    /* A diagnosis would wait for a silent daemon all over again. */
    if (json_get_uint(json_get(status, "daemon"), "responding") != 0) {
        struct findings findings;

        examine(arguments->root, host, &sample, &day, &findings);
        print_advice(status, &findings);
    }
    return EXIT_SUCCESS;
}

const struct command command_status = {
    .name = "status",
    .summary = "Is zswap working, and what does it save? (the default)",
    .help = "Shows on one screen whether zswap is working, how much RAM it saves, and what\n"
            "zswapd last did and why. It needs neither root nor the daemon.\n",
    .example = "zswapctl\n"
               "zswapctl status --json | jq .pool.saved_bytes\n",
    .options = OPTION_JSON | OPTION_ROOT,
    .run = run,
};
