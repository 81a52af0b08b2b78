/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The list of what setup has changed, in the order of its steps. A step is added before it is taken, so
 * --undo also finds one that a power cut has stopped halfway.
 */

#include "base/bus-names.h"
#include "setup/step.h"

#define CHANGES_NAME "setup"
#define CHANGES_PATH STATE_DIR "/" CHANGES_NAME

/* No file gives an empty list. The errors are those of record_file_load(). */
int changes_load(int root_fd, struct setup_steps *ret);

/* An empty list removes the file. */
int changes_save(int root_fd, const struct setup_steps *changes);

/* Returns false if the list has that change already. */
bool changes_add(struct setup_steps *changes, const struct setup_step *step);
