/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The methods of base/bus-names.h. */

#include <systemd/sd-bus.h>

#include "zswapd/daemon.h"

#define QUERY_COUNT 5
#define WAITERS_MAX 128

struct methods {
    struct daemon *daemon;

    /* Kept until the next tick, so that a flood of readers costs copies and not work. */
    char *answers[QUERY_COUNT];
    uint64_t answers_tick_usec;

    /* Calls to Reload(), oldest first. */
    size_t n_waiters;
    struct {
        sd_bus_message *call;
        uint64_t ticket;
    } waiters[WAITERS_MAX];
};

int methods_add(struct methods *methods, sd_bus *connection);
void methods_answer_waiters(struct methods *methods, uint64_t ticket);
void methods_drop_waiters(struct methods *methods);
void methods_forget_answers(struct methods *methods);
