/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/log.h"
#include "zswapctl/command.h"
#include "zswapctl/drain.h"
#include "zswapctl/override.h"

static int run(const struct arguments *arguments) {
    _cleanup_free_ char *cgroup = cgroup_operand(arguments->n_operands > 0 ? arguments->operands[0] : "");

    if (!cgroup) {
        log_error("out of memory");
        return EXIT_FAILURE;
    }
    if (arguments->n_operands > 0 && !*cgroup)
        return usage_error(&command_drain, "CGROUP is empty; leave it out to drain the whole pool");
    return drain_and_wait(cgroup, arguments->to_percent);
}

const struct command command_drain = {
    .name = "drain",
    .operands = "[CGROUP]",
    .summary = "Write the pool to disk now",
    .help = "Writes the pool, or one cgroup's part of it, to swap on disk, and shows the\n"
            "progress. Ctrl-C stops it. The cgroups that are drained lose their clean page\n"
            "cache, but nothing that memory.min or memory.low guarantees. Those with\n"
            "writeback off are left out. It needs root.\n",
    .example = "zswapctl drain --to 10\n"
               "zswapctl drain backup.service\n",
    .options = OPTION_TO,
    .max_operands = 1,
    .run = run,
};
