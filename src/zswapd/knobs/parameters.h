/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Writes zswap's parameters through the undo log, and leaves alone those that someone else has changed. */

#include "host/host.h"
#include "zswapd/knobs/undo.h"

/* How long a knob rests after a write to it failed. */
#define RETRY_USEC USEC_PER_MINUTE

struct parameters {
    struct host *host;
    struct undo *undo;
    char seen[PARAMETER_COUNT][KNOB_VALUE_SIZE];
    bool is_seen[PARAMETER_COUNT];
    uint64_t huge_pages_stamp;   /* there, writing the value that it has already is a choice too */
    bool taken[PARAMETER_COUNT]; /* by someone else */
    bool kept[PARAMETER_COUNT];  /* by the config, so that a change is no news */
    uint64_t retry_usec[PARAMETER_COUNT];
    uint64_t outside_changes;
};

/* Reads them all. True if one was changed from outside since the last call. */
bool parameters_check(struct parameters *parameters);

/* The same for one. */
bool parameters_check_one(struct parameters *parameters, enum knob knob);

/* For sample.held_knobs. */
uint64_t parameters_held(const struct parameters *parameters, uint64_t time_usec);

/* -ESTALE if someone else got there first; -EREMOTEIO if the kernel took the value and shows another. */
int parameters_write(struct parameters *parameters, enum knob knob, const char *value, uint64_t time_usec);

void parameters_restore(struct parameters *parameters, enum knob knob);

/* Ends a hold of either kind. */
void parameters_hand_back(struct parameters *parameters, enum knob knob);
