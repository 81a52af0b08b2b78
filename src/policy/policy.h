/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Decides, from configuration, its own state and a sample, what to write. It opens no file and reads no
 * clock, so the daemon, the dry run, the simulator and a replay run the same code.
 */

#include "config/config.h"
#include "host/sample.h"
#include "policy/decision.h"
#include "policy/measure/account.h"
#include "policy/measure/memory.h"

enum activity {
    ACTIVITY_INACTIVE, /* zswap cannot work, or should not be tuned */
    ACTIVITY_IDLE,     /* it can, and nothing is being swapped */
    ACTIVITY_ACTIVE,
};

/* The modes are described in pool/mode.h. */
enum mode {
    MODE_QUIET,
    MODE_STEADY,
    MODE_GROW,
    MODE_EVICT,
    MODE_SHRINK,
    MODE_TRIM,
    MODE_DRAIN,
    MODE_COLD,
    MODE_RESTORE,
    MODE_COUNT,
};

/* The most cgroups that have writeback off under the guard at one time. */
#define SHIELDS_MAX 32

/* A plan has room for SHIELDS_MAX releases, caps and new shields each, all parameters, and one job. */
#define PLAN_DECISIONS_MAX (3 * SHIELDS_MAX + PARAMETER_COUNT + 1)

enum drain_state {
    DRAIN_RUNNING,
    DRAIN_DONE,
    DRAIN_STUCK,       /* what is left will not go */
    DRAIN_UNSUPPORTED, /* by this kernel */
    DRAIN_FORBIDDEN,   /* it needs a knob that is not zswapd's to write */
    DRAIN_PRESSURE,    /* systemd-oomd might kill for it */
};

/* How far the sample's drain request has come. */
struct drain_status {
    enum drain_state state;
    uint64_t pool_bytes, target_bytes;
};

#define CANDIDATE_COUNT 2

/* What is known of one compressor, on this machine's pages. */
struct candidate {
    const char *name;
    bool missing;     /* the kernel neither has it nor can load it */
    double ratio;     /* 0 until the pool has held enough to tell */
    double page_cost; /* seconds to store a page and load it again */
    double loss;      /* the share of the time that would go on the pool and the disk */
};

struct compressor_status {
    enum reason reason; /* why the one in use runs */
    struct candidate candidates[CANDIDATE_COUNT];
};

/* Returns lz4 or zstd, which are the two that the kernel may have to load. */
const char *candidate_default_name(size_t index);

struct plan {
    enum activity activity;
    enum reason reason; /* for the activity */
    enum mode mode;
    uint64_t sleep_usec;      /* until the next sample, unless pressure comes first */
    bool ignores_pressure;    /* the next sample is so near that pressure need not bring it on */
    bool can_wait;            /* it may come later, where sampling is slow */
    bool wants_cgroups;       /* the next sample should look at the cgroups */
    bool wants_oomd;          /* and at systemd-oomd's settings */
    uint64_t ceiling_percent; /* how far max_pool_percent may rise now */
    enum reason ceiling_reason;
    struct drain_status drain;
    struct compressor_status compressors;
    double pool_loss, disk_loss; /* as in struct prices */
    size_t n_decisions;
    struct decision decisions[PLAN_DECISIONS_MAX]; /* to be applied in this order */
};

/* What the policy makes of one cgroup. */
struct verdict {
    enum writeback_mode mode;
    bool shielded; /* zswapd has turned its writeback off */
    bool guarded;  /* and needs its figures in every sample */
    bool watched;  /* the same, for the sake of a limit or a drain */
    bool due;      /* the next sample should read it */
    enum reason reason;
    size_t limited_by;   /* the cgroup whose limit the reason speaks of, or NO_CGROUP */
    uint64_t retry_usec; /* after the guard let go: the sample time of the next try; otherwise UNKNOWN */

    /* These come from what is remembered of the cgroup's unit. */
    unsigned wakings;
    double woke_time;     /* of the last, on the samples' clock; it is negative if that was before the boot */
    uint64_t waking_usec; /* what that costs with its pages on disk; UNKNOWN with no wakings */

    /* These are set only under reclaim = cold. */
    bool cold;
    enum reason cold_reason;
    uint64_t freed_bytes; /* what it has in swap, less its part of the pool */
    uint64_t stall_usec;  /* that pages coming back have cost it */
    double loss, budget;  /* lately, and at most: shares of the time */
};

struct policy;

int policy_new(struct policy **ret);
void policy_free(struct policy *policy);
DEFINE_CLEANUP(struct policy *, policy_free)

/*
 * Cannot fail: short of memory, it leaves new cgroups alone. For a glance it decides only caps, may shorten
 * sleep_usec, and leaves the rest of the plan as it is.
 */
void policy_step(struct policy *policy, const struct config *config, const struct sample *sample,
                 struct plan *ret);

/* The daemon fills this before the first step, and saves it now and then. */
struct memory *policy_memory(struct policy *policy);

/* What the last step has measured, of the machine and of the cgroup at this index of its sample. */
const struct prices *policy_prices(const struct policy *policy);
const struct account *policy_account(const struct policy *policy, size_t cgroup);

/* For when all knobs are back at their originals, as at the start and the end of a dry run. */
void policy_forget_knobs(struct policy *policy);

/* Gives the verdict on the cgroup at this index of the last sample. */
struct verdict policy_verdict(const struct policy *policy, size_t cgroup);

/* For callers with a single sample and no policy: whether zswap can work, and whether it holds anything. */
enum activity activity_of_sample(const struct sample *sample, enum reason *ret_reason);
const char *activity_name(enum activity activity);

/* A word that programs can rely on, and the same for people, as a clause. */
const char *mode_name(enum mode mode);
const char *mode_text(enum mode mode);
