/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The record: the tallies as JSON Lines, in STATE_DIR "/record" and its older parts. Lines are only ever
 * appended, so a power cut can spoil no more than the last.
 */

#include "base/bus-names.h"
#include "report/tally-json.h"

#define RECORD_PATH STATE_DIR "/record"
#define RECORD_PARTS 10
#define RECORD_PART_BYTES (1000 * KIB)

/* The line has no newline. It waits for the disk, and a failure leaves the file as it was. */
int tally_log_append(int root_fd, const char *line);

struct log_faults {
    size_t damaged, foreign; /* lines that were left out; the second are of a later version */
    int error;               /* of a part that could not be read */
};

/* Visits, in no certain order, each tally that ends at `since` or later. */
typedef void tally_visitor_t(const struct tally *tally, void *userdata);
struct log_faults tally_log_read(int root_fd, const struct boot *boot, double since, tally_visitor_t *visit,
                                 void *userdata);
