/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Between the table of metrics and the code that prints its rows. */

#include "host/figures.h"
#include "report/metrics.h"

/* What a figure is counted in. It is printed in the base unit: bytes, seconds or a ratio. */
enum metric_unit {
    UNIT_BASE,
    UNIT_PAGES,
    UNIT_PERCENT,
    UNIT_USEC,
    UNIT_NSEC,
};

struct exposition {
    FILE *out;
    const struct sample *sample;
    const struct daemon_snapshot *daemon;
    const struct findings *findings;
    struct figures figures;

    size_t n_cgroups, n_omitted;
    size_t cgroups[METRICS_CGROUPS_MAX]; /* indexes into the sample */

    const struct metric *metric; /* the row being printed */
    bool introduced;             /* its HELP and TYPE are out */
    bool negative;               /* the value being printed is below 0 */
};

typedef void emit_t(struct exposition *e);

struct metric {
    struct metric_info info;
    emit_t *emit;
    size_t offset; /* of the figure, for the emitters that serve many rows */
    enum metric_unit unit;
};

/* NULL past the last. */
const struct metric *metric_row(size_t index);

/* One series of the current row, unless value is UNKNOWN. Raw label values follow the row's label names. */
void put_series(struct exposition *e, uint64_t value, const char *label1, const char *label2);

/* The current row as a histogram, from cumulative counts. */
void put_histogram(struct exposition *e, const struct histogram *cumulative);

emit_t emit_sample, emit_figure, emit_info, emit_rejects;
emit_t emit_module, emit_latency, emit_sizes, emit_ages;
emit_t emit_cgroup, emit_cgroup_on_disk, emit_cgroup_name, emit_cgroup_shielded, emit_cgroup_cold,
    emit_cgroups_omitted;
emit_t emit_seconds, emit_cgroup_lost;
emit_t emit_up, emit_version, emit_state, emit_mode, emit_daemon, emit_daemon_flag, emit_dry_run, emit_held,
    emit_decisions, emit_by_reason, emit_finding, emit_findings;
