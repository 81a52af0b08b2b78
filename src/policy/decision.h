/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <errno.h>

#include "host/sample.h"
#include "policy/reason.h"

#define EVIDENCE_MAX 6

/* The name is static and ends in the unit, as in "pool_bytes" or "disk_in_pages_per_second". */
struct evidence {
    const char *name;
    double value;
};

/* The purpose of a job. Every kind but the last is carried out by writing to memory.reclaim. */
enum job_kind {
    JOB_SWAP,    /* anonymous pages, wherever the kernel then puts them */
    JOB_COLD,    /* the same, for reclaim = cold, whose cost is measured */
    JOB_FLUSH,   /* pages in the pool; it spares those that could be swapped */
    JOB_RESTORE, /* swapped pages, which are to come back */
};

/* Plain data, so that it can be kept in a history. The path of its cgroup is the keeper's to copy. */
struct decision {
    uint64_t time_usec;
    enum knob knob;
    size_t cgroup; /* an index into the sample's cgroups; NO_CGROUP for a parameter or the root cgroup */
    char from[KNOB_VALUE_SIZE]; /* booleans are "1" or "0"; "" for an action */
    char to[KNOB_VALUE_SIZE];   /* bytes for an action */
    enum job_kind job;          /* for an action */
    bool tentative;             /* the kernel may not have this value, and that is no failure */
    enum reason reason;
    size_t n_evidence;
    struct evidence evidence[EVIDENCE_MAX];
};

/* Returns NULL if the decision is for a parameter or for the root cgroup. */
static inline const struct cgroup_sample *decision_cgroup(const struct decision *d,
                                                          const struct sample *sample) {
    return d->cgroup == NO_CGROUP ? NULL : &sample->cgroups[d->cgroup];
}

/* Writing its name is the only way to ask whether the kernel can load a compressor. */
static inline bool decision_was_unsupported(const struct decision *d, int error) {
    return d->tentative && (error == -ENOENT || error == -EINVAL);
}
