/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Single steps of the policy, on samples made by hand; tests/sim has the behaviour over time. */

#include <criterion/criterion.h>

#include "policy/measure/track.h"

extern struct config *config;
extern struct policy *policy;
extern struct sample sample;
extern struct cgroup_sample cgroups[2 * PLAN_DECISIONS_MAX];
extern struct plan plan;

/* Its figures are not read again. */
extern const struct cgroup_sample *unread;

/* Files come from the network, so that no disk shows their reads. */
extern bool files_are_remote;

/* For a suite's .init and .fini: 1 GiB of RAM, 4 GiB of swap, and zswap at its defaults. */
void set_up(void);
void tear_down(void);

/* A second later: the decisions, as "knob=value ...". A cgroup's path stands for writeback and reclaim. */
const char *step(void);

/* The same, and the sample follows what was decided. */
const char *step_and_apply(void);

/* For a test of one part: a second later, fills these three and decides nothing. */
struct step *measure(void);
extern struct prices prices;
extern struct tracks tracks;
extern struct bounds bounds;

/* A figure behind one of the plan's decisions; NAN if it has none of that name. */
double evidence(size_t decision, const char *name);

/* Pages a second. A disk takes 200 us for each, and the pool 10 us. */
struct flow {
    uint64_t pool_in, pool_out, disk_in, disk_out, file_in;
};

/* Counts a second of it for the machine, and for a cgroup from add_unit() unless that is NULL. */
void flow(struct cgroup_sample *unit, struct flow flow);

/* The flow goes on, and decisions are applied. Stops at the first step that has any, and gives those. */
const char *until_decision(int most_seconds, struct cgroup_sample *unit, struct flow flow);

/* The same, but to the end. */
void run_for(int seconds, struct cgroup_sample *unit, struct flow flow);

#define FLOW(...) ((struct flow){__VA_ARGS__})
#define NO_FLOW FLOW(0)

#define assert_step_of(decisions, expected) \
    do {                                    \
        const char *got = (decisions);      \
        cr_assert_str_eq(got, expected);    \
    } while (0)
/* cr_assert_float_eq() evaluates its operands twice. */
#define assert_near(actual, expected, margin)                       \
    do {                                                            \
        double got = (actual);                                      \
        cr_assert_float_eq(got, expected, margin, "it is %g", got); \
    } while (0)
#define assert_reason(reason, expected) cr_assert_str_eq(reason_id(reason), reason_id(expected))
#define assert_step(expected) assert_step_of(step(), expected)
#define assert_applied(expected) assert_step_of(step_and_apply(), expected)

void set(const char *key, const char *value);
void add_rule(const char *glob, const char *mode);
void add_setting(const char *glob, const char *key, const char *value);
void grow_pool(uint64_t pool_bytes, uint64_t stored_bytes);

/* Of which nothing is known but its place. */
struct cgroup_sample *add_cgroup(const char *path, size_t parent);

/* A service whose counters are at 0, and whose pages in the pool have a ratio of 3. The machine's follow. */
struct cgroup_sample *add_unit(const char *path, uint64_t anon_mib, uint64_t pool_mib, uint64_t disk_mib);
