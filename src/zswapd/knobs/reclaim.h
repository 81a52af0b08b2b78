/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Writes to memory.reclaim, which returns only when the kernel has done the work. */

#include "host/host.h"
#include "policy/decision.h"

struct reclaimer;

int reclaimer_new(struct reclaimer **ret);
void reclaimer_free(struct reclaimer *reclaimer);

/* Returns -EBUSY while the last request still runs. */
int reclaimer_request(struct reclaimer *reclaimer, struct host *host, const struct sample *sample,
                      const struct decision *decision);

bool reclaimer_busy(struct reclaimer *reclaimer);

void reclaimer_mark(struct reclaimer *reclaimer, struct sample *sample);

/* Ends a flush, after the write that is under way. */
void reclaimer_end_flush(struct reclaimer *reclaimer);

/* What the kernel has freed since the last call. */
uint64_t reclaimer_take_bytes(struct reclaimer *reclaimer);
