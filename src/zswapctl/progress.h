/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Shows how far a long job has come: as a bar on a terminal, and as a line now and then in a log or a pipe.
 */

#include "base/units.h"

/* The time between two looks at the job. */
#define PROGRESS_USEC (250 * USEC_PER_MSEC)

struct progress_line {
    uint64_t due_usec;
    bool drawn;
};

/* The place says where the bytes that are left are, as in "in the pool". */
void progress_show(struct progress_line *line, double share, uint64_t left_bytes, const char *place);

void progress_end(const struct progress_line *line);
