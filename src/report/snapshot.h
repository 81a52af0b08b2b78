/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the daemon knows beyond the sample. It lends this to the JSON and Prometheus writers. */

#include "policy/policy.h"
#include "record/outlook.h"

/* A decision, after the attempt to apply it. */
struct history_entry {
    struct decision decision;
    uint64_t realtime_usec;
    char cgroup[256]; /* raw, cut short if need be; "" if there is none */
    bool dry_run;
    int error; /* 0, or a negative errno */
};

/* From "zswapctl set" and its like. */
struct override {
    const char *key;    /* a config key; one of [cgroup] if cgroup is set */
    const char *cgroup; /* a raw glob, or NULL */
    const char *value;
    uint64_t until_usec; /* CLOCK_MONOTONIC; UNKNOWN for until reboot */
};

/* Of episodes that have ended. */
struct reclaim_totals {
    uint64_t episodes[REASON_COUNT], bytes[REASON_COUNT];
};

struct daemon_snapshot {
    uint64_t pid;
    uint64_t start_usec; /* CLOCK_MONOTONIC */
    const struct config *config;
    const struct policy *policy;
    const struct plan *plan; /* the latest */
    double lost_seconds;     /* since the start */
    struct outlook day;

    size_t n_history;
    const struct history_entry *history; /* oldest first */
    size_t n_overrides;
    const struct override *overrides;

    uint64_t decisions[KNOB_COUNT][REASON_COUNT];
    struct reclaim_totals reclaims;
    uint64_t write_errors;
    uint64_t outside_changes;
    uint64_t samples;
    uint64_t max_late_usec; /* the worst delay of a sample past its time */
    bool reload_failed;     /* the last reload was refused */
};

struct snapshot {
    const struct sample *sample;
    const struct daemon_snapshot *daemon; /* NULL outside the daemon */
};
