/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The ledger has one record for each knob that zswapd has any business with. It says what the knob holds, who
 * put that there, and what has to be put back. The records that zswapd owns are the undo log.
 *
 *              ledger_intend()              someone else writes
 *     nobody ──────────────────> zswapd ───────────────────────────> other
 *        ^ ^── back at original ───┘                                   │
 *        └──────────────────────────── "zswapctl auto" or a reload ────┘
 *
 * The ledger opens no file. The daemon writes the knobs and keeps the ledger true, and a dry run only keeps
 * the ledger.
 */

#include "host/sample.h"

/* In place of a cgroup's id, for a parameter. */
#define MACHINE_ID 0

enum owner {
    OWNER_NOBODY,
    OWNER_ZSWAPD,
    OWNER_OTHER,
};

/* How the daemon learns of other writers, while it owns a cgroup's knob. */
struct watch {
    int file, manager; /* inotify's watches; negative for none */
    uint64_t since_usec, manager_usec;
    bool begun;
    bool modified; /* by a writer that may still have the file open */
};

struct record {
    uint64_t id;
    enum knob knob;
    enum owner owner;

    /* The daemon can die on either side of a write, so the knob is its own if it holds previous or value. */
    char original[KNOB_VALUE_SIZE];
    char previous[KNOB_VALUE_SIZE];
    char value[KNOB_VALUE_SIZE]; /* "" if it has not been read yet */

    uint64_t retry_usec; /* after a failure the knob rests until then */

    /* For a knob of a cgroup. */
    char *path;
    uint64_t newest_child_id; /* children with a higher id have copied its 0; UNKNOWN where none do */
    bool listed;              /* in the last sample */
    struct watch watch;
};

struct ledger {
    size_t n, capacity;
    struct record *records; /* by id and then by knob, so records[knob] is a parameter's */
    bool dirty;             /* the undo log is behind */
};

int ledger_init(struct ledger *ledger);
void ledger_done(struct ledger *ledger);

/* NULL if there is none. */
struct record *ledger_find(const struct ledger *ledger, uint64_t id, enum knob knob);

/* Finds or adds a record, or gives NULL if there is no room. Adding one moves the others. */
struct record *ledger_get(struct ledger *ledger, uint64_t id, enum knob knob, const char *path);

/* Notes that zswapd is about to write a value. Gives -E2BIG if it owns too many knobs of this kind. */
int ledger_intend(struct ledger *ledger, struct record *record, const char *value);

/* Notes what the knob holds now. Unless zswapd owns the knob, that is its original too. */
void ledger_settle(struct ledger *ledger, struct record *record, const char *value);

/* The same, for a value that is not zswapd's. */
void ledger_yield(struct ledger *ledger, struct record *record, const char *value, enum owner owner);

/* Whether the knob is as the record left it. */
bool record_expects(const struct record *record, const char *value);

/* Calls the function for each record whose cgroup is in the sample, and for the parameters with NULL. */
typedef void visit_record_t(struct record *record, struct cgroup_sample *cgroup, void *userdata);
void ledger_visit(struct ledger *ledger, struct sample *sample, visit_record_t *visit, void *userdata);

/* What the sample says that the knob holds; "" if it does not know. */
struct short_text record_sampled(const struct record *record, const struct sample *sample,
                                 const struct cgroup_sample *cgroup);

/* Makes the sample say what the record does: the value, the original, and whether zswapd has changed it. */
void record_show(const struct record *record, struct sample *sample, struct cgroup_sample *cgroup);

/* Marks the knobs that someone else owns as held, and those that rest at this time. */
void ledger_mark_holds(struct ledger *ledger, struct sample *sample, uint64_t time_usec);

/* Removes the records of cgroups for which the function says so. */
void ledger_sweep(struct ledger *ledger, bool (*is_spent)(const struct record *record, uint64_t time_usec),
                  uint64_t time_usec);
