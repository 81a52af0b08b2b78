/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What "set", "writeback" and "auto" have in common. */

#include "zswapctl/command.h"

/* A cgroup glob as the bus takes it, from its raw bytes or as zswapctl prints it. NULL if out of memory. */
char *cgroup_operand(const char *typed);

/* "for 10min" or "until reboot". */
struct short_text format_term(uint64_t for_usec);

/* For a command that takes CGROUP MODE: calls the bus method, and then warn(). Returns the exit status. */
int override_rule(const struct arguments *arguments, enum rule_key key, const char *method,
                  void (*warn)(const struct cgroup_rule *rule, const struct sample *sample));

/* Warns, and gives false, if the rule matches no cgroup. */
bool check_reach(const struct cgroup_rule *rule, const struct sample *sample);
