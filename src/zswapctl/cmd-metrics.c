/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/log.h"
#include "report/metrics.h"
#include "zswapctl/client.h"
#include "zswapctl/command.h"
#include "zswapctl/examine.h"

static int read_kernel(const char *root, char **ret) {
    _cleanup_(host_freep) struct host *host = NULL;
    struct findings findings;
    struct sample sample;

    int r = take_sample(root, SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS, &host, &sample);
    if (r < 0)
        return r;
    examine(root, host, &sample, NULL, &findings);
    r = metrics_format(&(struct snapshot){.sample = &sample}, &findings, ret);
    return r < 0 ? log_error_errno(r, "Cannot format the metrics: %m") : 0;
}

static int run(const struct arguments *arguments) {
    _cleanup_free_ char *text = NULL;

    if ((arguments->root || client_get_text("GetMetrics", &text) < 0) &&
        read_kernel(arguments->root, &text) < 0)
        return EXIT_FAILURE;
    fputs(text, stdout);
    return EXIT_SUCCESS;
}

const struct command command_metrics = {
    .name = "metrics",
    .summary = "Print metrics in Prometheus's text format",
    .help = "Prints what the daemon writes to its textfile. Without the daemon, it prints\n"
            "the kernel's figures and doctor's findings, and zswapd_up is 0. Figures that\n"
            "are unknown are left out.\n",
    .example = "zswapctl metrics | grep ^zswap_pool\n",
    .options = OPTION_ROOT,
    .run = run,
};
