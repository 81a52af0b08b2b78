/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdint.h>

enum phase_kind {
    PHASE_FILL,
    PHASE_RUN,
    PHASE_VERIFY,
    PHASE_SLEEP,
    PHASE_WAIT,
    PHASE_MARK,
    PHASE_READY,
    PHASE_FREE,
    PHASE_KINDS,
};

/* Limits that are 0 do not apply. */
struct phase {
    enum phase_kind kind;
    const char *name, *file;
    uint64_t time_usec, until_usec, ops, rate, work_usec, nops;
    uint64_t from_bytes, hot_bytes;
    uint64_t warm_bytes, warm_every, skewed;
    uint64_t random_percent, write_percent;
};

const char *phase_kind_name(enum phase_kind kind);

/* Splits "KIND:KEY=VALUE,..." in place over the defaults in *phase, and logs what is wrong. */
int phase_parse(char *text, struct phase *phase);

int parse_count(const char *text, uint64_t *ret);
int parse_percent(const char *text, uint64_t *ret);
int parse_size(const char *text, uint64_t *ret_bytes);
int parse_time(const char *text, uint64_t *ret_usec);
