/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/client.h"
#include "zswapctl/command.h"
#include "zswapctl/drain.h"

static int run(const struct arguments *arguments) {
    bool before = streq(arguments->operands[0], "before");

    if (!before && !streq(arguments->operands[0], "after"))
        return usage_error(&command_hibernation, "say \"before\" or \"after\", not \"%s\"",
                           arguments->operands[0]);
    if (client_daemon_pid() < 0)
        return EXIT_SUCCESS;
    if (before)
        return drain_and_wait(NULL, 0);
    return client_change("EndDrain", "") < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command command_hibernation = {
    .name = "hibernation",
    .operands = "before|after",
    .summary = "Make room for a hibernation image; systemd calls this",
    .help = "\"before\" turns writeback on wherever zswapd turned it off, drains the pool\n"
            "until an image fits beside it, and holds it there. \"after\" ends that. systemd\n"
            "runs both by itself; put them around any other way of hibernating. Both need\n"
            "root, and do nothing if zswapd is not running.\n",
    .example = "zswapctl hibernation before; s2disk; zswapctl hibernation after\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
