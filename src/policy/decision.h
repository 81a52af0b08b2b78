/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/knob.h"
#include "policy/reason.h"

#define EVIDENCE_MAX 6

/* The name is static and ends in the unit, as in "pool_bytes" or "disk_in_pages_per_second". */
struct evidence {
    const char *name;
    double value;
};

/* Plain data, so that it can be kept in a history. The path of its cgroup is the keeper's to copy. */
struct decision {
    uint64_t time_usec;
    enum knob knob;
    size_t cgroup; /* an index into the sample's cgroups; NO_CGROUP for a parameter or the root cgroup */
    char from[KNOB_VALUE_SIZE]; /* booleans are "1" or "0"; "" for KNOB_RECLAIM */
    char to[KNOB_VALUE_SIZE];   /* bytes for KNOB_RECLAIM */
    bool drains;                /* for KNOB_RECLAIM: it is after the pool, and spares pages that could swap */
    enum reason reason;
    size_t n_evidence;
    struct evidence evidence[EVIDENCE_MAX];
};
