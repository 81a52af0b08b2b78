/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Brings back what a shortage has pushed out, once RAM is free again.
 *
 * Free RAM is worth nothing, so any page is worth more there than in the pool or on disk. The only cost is
 * that of pushing it out again. So a unit that leaves its restored pages unused gets half as many next time.
 * The work is done by zswap-restore, for one cgroup at a time.
 */

#include "policy/step.h"

enum restore_stage {
    RESTORE_NONE,
    RESTORE_RUNNING,
    RESTORE_ENDED, /* its next reading still includes pages that the helper asked for */
};

/* What the policy remembers about restoring one cgroup. */
struct restore {
    bool on; /* by the rules */
    enum restore_stage stage;
    double swapped_bytes;       /* at the last reading */
    double owed_bytes;          /* the part of that which a shortage pushed out */
    double sent_bytes;          /* the part that went out at other times, and has not been used since */
    double asked_bytes;         /* of the last restore */
    bool untouched;             /* that restore has ended, and its pages have not been used */
    double least_claimed_bytes; /* since it began */
};

/* What the policy remembers about restoring on the whole machine. */
struct restores {
    double short_time; /* when RAM was last short; 0 if it never was */
    double calm_time;  /* since when there has been room and no pressure; 0 while that is not so */
    size_t cgroup;     /* whose turn it is */
};

struct pool;
struct tracks;

/* Notes what has been pushed out, and whether restored pages are used. */
void restore_account(struct restores *restores, struct tracks *tracks, const struct step *step);

/* These make up the mode's row in the table of pool/mode.c. */
bool restore_applies(struct pool *pool, struct tracks *tracks, const struct step *step);
void restore_act(struct pool *pool, struct tracks *tracks, struct step *step);

/* Brings the next sample forward while a restore runs, or could soon begin. */
void restore_schedule(const struct restores *restores, const struct tracks *tracks, const struct step *step);
