/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Keeps the ledger true when someone else writes a knob. A person's write wins, and zswapd leaves the knob
 * alone until it is handed back. That holds for any parameter, and for a cgroup's knob that zswapd owns.
 *
 * Some writes are nobody's choice. A manager such as systemd rewrites all of a cgroup's settings at any
 * change to its unit, and is known by its write to another file just before. The keeper says when it has
 * written. A cgroup's files are also made anew when the memory controller is turned off and on.
 *
 * Reading a file is not enough, since a person's 0 over zswapd's changes nothing in it. inotify sees that
 * write.
 */

#include "zswapd/knobs/claims.h"

/* Reads one knob. Gives 1 if that is news for the policy, 0 if not, or the error of the read. */
int other_writers_check(struct claims *claims, struct record *record, uint64_t time_usec);

/* The same for all parameters, and for the events since the last call. These return whether there is news. */
bool other_writers_check_parameters(struct claims *claims);
bool other_writers_check_events(struct claims *claims, uint64_t time_usec);

/* Checks each knob on which the sample and the ledger differ, and adds the ledger's facts to the sample. */
void other_writers_mark(struct claims *claims, struct sample *sample);

/* Ends someone else's hold on the knob, and its rest after a failure. */
void other_writers_hand_back(struct claims *claims, struct record *record);
