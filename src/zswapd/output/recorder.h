/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Writes the trace of --record from a thread. What the disk cannot take in time is dropped. */

#include "config/config.h"
#include "host/sample.h"

struct recorder;

/* Fails like trace_writer_new(). */
int recorder_new(const char *path, struct recorder **ret);
void recorder_free(struct recorder *recorder);

/* Records the config too, if it has changed. */
void recorder_add(struct recorder *recorder, const struct config *config, const struct sample *sample);
