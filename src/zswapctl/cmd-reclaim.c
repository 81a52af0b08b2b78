/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/log.h"
#include "zswapctl/override.h"

static void warn(const struct cgroup_rule *rule, const struct sample *sample) {
    if (sample->cgroup_support <= CGROUP_V1)
        log_warning("this machine has no memory.reclaim, so that has no effect; see \"zswapctl doctor\"");
    else
        check_reach(rule, sample);
}

static int run(const struct arguments *arguments) {
    return override_rule(arguments, RULE_RECLAIM, "SetReclaim", warn);
}

const struct command command_reclaim = {
    .name = "reclaim",
    .operands = "CGROUP MODE",
    .summary = "Choose whether a cgroup's cold memory is compressed early",
    .help = "Overrides the reclaim mode of a cgroup, until reboot or for the time given.\n"
            "CGROUP is as for \"zswapctl writeback\". It needs root. The modes are:\n\n"
            "  none  nothing is done before there is pressure\n"
            "  cold  memory that is not being used is moved into the pool, as far as\n"
            "        reclaim_stall allows; \"zswapctl cgroups\" shows what that frees\n",
    .example = "zswapctl reclaim gitlab.slice cold\n",
    .options = OPTION_FOR,
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
