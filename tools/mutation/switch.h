/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The switch that tools/mutate puts around each rule, so that one build serves for all of them. */
#pragma once

#include <stdbool.h>

/* Rules count from 1, so 0 removes none. */
extern int mutate_removed;

/* For each rule, whether it has had the value that is not neutral. */
extern bool *mutate_reached;

static inline bool mutate_rule(int id, bool neutral, bool value) {
    if (value != neutral)
        mutate_reached[id] = true;
    return id == mutate_removed ? neutral : value;
}
