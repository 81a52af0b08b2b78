/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/log.h"
#include "zswapctl/override.h"

static void warn(const struct cgroup_rule *rule, const struct sample *sample) {
    if (sample->cgroup_support < CGROUP_OWN_WRITEBACK)
        log_warning(
            "this machine has no per-cgroup writeback, so that has no effect; see \"zswapctl doctor\"");
    else if (check_reach(rule, sample) && rule->writeback == WRITEBACK_NEVER)
        log_warning("\"never\" has no guard: data that does not compress can hang the machine; "
                    "\"protect\" is safe");
}

static int run(const struct arguments *arguments) {
    return override_rule(arguments, RULE_WRITEBACK, "SetWriteback", warn);
}

const struct command command_writeback = {
    .name = "writeback",
    .operands = "CGROUP MODE",
    .summary = "Choose whether a cgroup's pages may go to disk",
    .help = "Overrides the writeback mode of a cgroup, until reboot or for the time given.\n"
            "CGROUP is a unit name, a path as \"zswapctl cgroups\" prints it, or a glob.\n"
            "\"zswapctl auto CGROUP\" hands it back. It needs root. The modes are:\n\n"
            "  auto     off while the evidence says that helps; guarded\n"
            "  protect  off whenever it is safe, and first in line for the pool; guarded\n"
            "  never    off, with no guard: this can hang the machine\n"
            "  always   on\n"
            "  keep     hands off\n",
    .example = "zswapctl writeback postgresql.service protect\n"
               "zswapctl writeback 'machine.slice/*' always --for 2h\n",
    .options = OPTION_FOR,
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
