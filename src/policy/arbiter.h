/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The controllers say what they want, and the arbiter makes one plan of it.
 *
 * For each knob the want with the highest priority wins, and of two equal ones the later. A want becomes a
 * decision only if the knob is zswapd's to write, and the sample shows another value. The plan lists the
 * decisions in an order that is safe to stop at any point:
 *
 *     1. Writeback goes on again, since a cgroup without it may be holding up the machine.
 *     2. Caps are set, before zswap is turned on and before a shield needs them.
 *     3. Parameters are set.
 *     4. Writeback goes off.
 *     5. The one job starts, now that the shrinker is as it needs it.
 */

#include "policy/budget.h"

enum priority {
    PRIORITY_NONE,
    PRIORITY_RETURN,  /* the value that a promise displaced, once that is over */
    PRIORITY_SPEED,   /* what is thought to be quickest */
    PRIORITY_CONFIG,  /* what the administrator has fixed */
    PRIORITY_PROMISE, /* what a drain needs, for as long as it lasts */
};

/* A list of {"name", value} pairs. One whose value is NAN is not known, and is left out. */
#define EVIDENCE(...) ((const struct evidence[EVIDENCE_MAX]){__VA_ARGS__})
#define NO_EVIDENCE EVIDENCE({0})

struct want {
    enum knob knob;
    size_t cgroup;    /* for a knob of a cgroup */
    uint64_t number;  /* for a cap, UNKNOWN is no limit */
    const char *name; /* in place of the number, for KNOB_TYPE_NAME */
    enum priority priority;
    bool tentative; /* as in struct decision */
    enum reason reason;
    const struct evidence *evidence;
};

struct job {
    enum job_kind kind;
    size_t cgroup; /* NO_CGROUP is the root */
    double bytes;
    enum reason reason;
    const struct evidence *evidence;
};

/* The wants for one kind of cgroup knob that go into this step's plan. */
struct queue {
    size_t n;
    struct decision items[SHIELDS_MAX];
};

struct arbiter {
    /* These are the wants of this step. */
    enum priority priorities[PARAMETER_COUNT];
    struct decision parameters[PARAMETER_COUNT];
    struct queue releases, caps, raises;
    bool lacks_margin; /* a memory.high found no room in the plan */
    bool has_job;
    struct decision job;

    /* What each parameter was before a promise took it. */
    bool displaced[PARAMETER_COUNT];
    uint64_t before[PARAMETER_COUNT];

    struct budget budget;
};

void arbiter_begin(struct arbiter *arbiter, struct step *step);
void arbiter_end(struct arbiter *arbiter, struct step *step);

/* Returns false if the plan has no room for it. The next step comes soon then. */
bool want(struct step *step, struct want want);

void want_shrinker(struct step *step, bool on, enum priority priority, enum reason reason);

/* A step has one job, and the first that is asked for stays. */
void want_job(struct step *step, struct job job);

/* Whether a drain could have this parameter: the kernel has it, nobody holds it, and it is not to be kept. */
bool may_borrow(const struct step *step, enum knob knob);

/* Whether a want that is only for speed could win this knob. */
bool may_steer(const struct step *step, enum knob knob);

/* Whether the shrinker may be on, unasked, to keep a promise. */
bool may_shrink(const struct step *step);
