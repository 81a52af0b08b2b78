/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Single steps of the policy, on samples made by hand; tests/sim has the behaviour over time. */

#include <criterion/criterion.h>

#include "policy/policy.h"

extern struct config *config;
extern struct policy *policy;
extern struct sample sample;
extern struct cgroup_sample cgroups[3];
extern struct plan plan;

/* Files come from the network, so that no disk shows their reads. */
extern bool files_are_remote;

/* For a suite's .init and .fini: 1 GiB of RAM, 4 GiB of swap, and zswap at its defaults. */
void set_up(void);
void tear_down(void);

/* A second later: the decisions, as "knob=value ...". A cgroup's path stands for writeback and reclaim. */
const char *step(void);

/* The same, and the sample follows what was decided. */
const char *step_and_apply(void);

#define assert_step_of(decisions, expected) \
    do {                                    \
        const char *got = (decisions);      \
        cr_assert_str_eq(got, expected);    \
    } while (0)
#define assert_step(expected) assert_step_of(step(), expected)
#define assert_applied(expected) assert_step_of(step_and_apply(), expected)

void set(const char *key, const char *value);
void add_rule(const char *glob, const char *mode);
void grow_pool(uint64_t pool_bytes, uint64_t stored_bytes);

/* Of which nothing is known but its place. */
struct cgroup_sample *add_cgroup(const char *path, size_t parent);
