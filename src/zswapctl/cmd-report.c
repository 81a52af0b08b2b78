/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>

#include "base/log.h"
#include "zswapctl/command.h"
#include "zswapctl/examine.h"
#include "zswapctl/report.h"
#include "zswapctl/timestamp.h"

/* Returns the exit status. */
static int read_time(const char *option, const char *text, double *ret) {
    int r = text ? parse_timestamp(text, ret) : 0;

    if (r == -EINVAL)
        return usage_error(&command_report,
                           "%s takes a time such as yesterday, -2h or \"2026-12-24 18:00\", not \"%s\"",
                           option, text);
    if (r < 0)
        log_error_errno(r,
                        "cannot run systemd-analyze to read the time: %m; give it in Unix time, as @SECONDS");
    return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void warn_of(const struct log_faults *faults) {
    if (faults->error < 0)
        log_warning_errno(faults->error, "some of " RECORD_PATH " cannot be read, and is left out: %m");
    if (faults->damaged > 0)
        log_warning("damaged lines of " RECORD_PATH " are left out (%zu); they go as the record ages",
                    faults->damaged);
    if (faults->foreign > 0)
        log_warning("lines of " RECORD_PATH
                    " that a later zswapd wrote are left out (%zu); upgrade to see them",
                    faults->foreign);
}

static int run(const struct arguments *arguments) {
    _cleanup_(host_freep) struct host *host = NULL;
    _cleanup_(period_done) struct period period = {0};
    double since = NAN, until = NAN;
    struct findings findings;
    struct sample sample;
    int status =
        read_time("--since", arguments->since, &since) ?: read_time("--until", arguments->until, &until);

    if (status != 0)
        return status;
    if (since > (isnan(until) ? now_seconds(CLOCK_REALTIME) : until))
        return usage_error(&command_report, "--since must be before %s",
                           arguments->until ? "--until" : "now");
    if (take_sample(arguments->root, SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS, &host, &sample) < 0)
        return EXIT_FAILURE;
    if (period_read(host_root_fd(host), !arguments->root, since, until, &sample, &period) < 0) {
        log_error("out of memory; ask for a shorter period");
        return EXIT_FAILURE;
    }
    warn_of(&period.faults);
    examine(arguments->root, host, &sample, &period.outlook, &findings);

    _cleanup_json_ struct json_object *document = report_json(&period, &findings, !arguments->root);
    if (arguments->json)
        return print_json(document);
    report_print(stdout, &period, document, arguments->all);
    return EXIT_SUCCESS;
}

const struct command command_report = {
    .name = "report",
    .summary = "What happened, who waited, and how much RAM would end it",
    .help = "Tells of each shortage of memory in the last day, or in another period. It\n"
            "estimates the time that zswap saved, and the RAM that was lacking or to spare.\n"
            "Times are as journalctl takes them. It needs neither root nor the daemon, but\n"
            "names what was killed only for a user who can read the journal.\n",
    .example = "zswapctl report\n"
               "zswapctl report --since yesterday --until 06:00\n",
    .options = OPTION_JSON | OPTION_ROOT | OPTION_ALL | OPTION_SINCE | OPTION_UNTIL,
    .run = run,
};
