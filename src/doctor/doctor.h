/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Says what is wrong with a machine's zswap, and what to type. Opens no file and allocates nothing. */

#include "config/config.h"
#include "host/facts.h"
#include "record/outlook.h"
#include "setup/plan.h"

enum finding_id {
    FINDING_NO_ZSWAP,
    FINDING_CONFIG,
    FINDING_DISABLED,
    FINDING_NO_SWAP,
    FINDING_ZRAM,
    FINDING_SWAP_SMALL,
    FINDING_POOL_FULL,
    FINDING_THP_BYPASS,
    FINDING_INCOMPRESSIBLE,
    FINDING_WRITEBACK_OFF,
    FINDING_COMPRESSOR_FALLBACK,
    FINDING_ZPOOL,
    FINDING_OUTSIDE_CHANGE,
    FINDING_NO_PSI,
    FINDING_CGROUP_V1,
    FINDING_OLD_KERNEL,
    FINDING_NO_MODULE,
    FINDING_SWAP_FAILED,
    FINDING_SWAP_BLOCKED,
    FINDING_OOM_KILL,
    FINDING_NOT_IN_FORCE,
    FINDING_OVERRULED,
    FINDING_COLD_MEMORY,
    FINDING_COMPRESSOR_COST,
    FINDING_SHORT_OF_RAM,
    FINDING_SLOW_WAKING,
    FINDING_UNUSED_RULE,
    FINDING_CONTAINER,
    FINDING_SWAP_ON_ZFS,
    FINDING_COUNT,
};

_Static_assert(FINDING_COUNT <= 32, "the daemon keeps a bit for each");

enum severity {
    SEVERITY_INFO,    /* nothing is wrong, but there is more to be had */
    SEVERITY_WARNING, /* zswap works worse than it should, or something is at risk */
    SEVERITY_ERROR,   /* zswap or zswapd cannot work */
};

/* Both texts are printable ASCII. */
struct finding {
    enum finding_id id;
    enum severity severity;
    char message[1536];
    char fix[1536]; /* lines for a root shell */
};

/* The gravest first. An id appears at most once. */
struct findings {
    size_t n;
    struct finding items[FINDING_COUNT];
};

struct doctor_input {
    const struct sample *sample; /* with held_knobs and each cgroup's held, where a daemon runs */
    const struct facts *facts;
    const struct outlook *day;               /* of the last day, or of the period of a report */
    const struct config *config;             /* the one in force; NULL if there is none */
    const struct config_error *config_error; /* NULL if the files are fine */
    double pool_loss, disk_loss;             /* shares of the time, as the daemon measures them; or NAN */

    /* Whether the daemon itself has writeback off in the cgroup at this index. NULL if no daemon runs. */
    bool (*shielded)(const void *userdata, size_t cgroup);
    const void *userdata;

    const struct setup_plan *plan; /* NULL in the daemon, whose sandbox hides the disks */
};

void doctor_examine(const struct doctor_input *input, struct findings *ret);

const char *finding_name(enum finding_id id); /* "no-swap" */
const char *finding_help(enum finding_id id); /* a sentence for the manual */
const char *severity_name(enum severity severity);
