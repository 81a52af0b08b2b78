/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The undo log is the file in /run that holds the records which zswapd owns. */

#include "ledger/ledger.h"

#define UNDO_FILE "undo"
#define RESERVE_FILE "reserve"

/* Sets room aside, since the changes that keep a job alive must still be logged when /run has filled. */
void undo_reserve(int dir_fd);

/* Brings the file up to date. An empty log has no file. */
int undo_flush(struct ledger *ledger, int dir_fd);

/* Fails like record_file_load(). */
int undo_load(struct ledger *ledger, int dir_fd);
