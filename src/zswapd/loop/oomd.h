/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Asks systemd-oomd, from a thread, which cgroups it watches and when it kills. Only its dump says all of
 * that: the units' properties on the bus lack the defaults from oomd.conf, the limit on swap, and every unit
 * of a user's own manager.
 */

#include "host/sample.h"

#define OOMD_WATCHES_MAX 64

struct oomd_watches {
    struct oomd_sample settings;
    size_t n;
    struct {
        char path[256]; /* as in a sample */
        uint64_t limit; /* as struct pressure_sample's averages */
    } items[OOMD_WATCHES_MAX];
};

/* Parses what "oomctl dump" prints, and returns false if that is not understood. */
bool oomd_parse(char *dump, struct oomd_watches *ret);

struct oomd;

int oomd_new(struct oomd **ret);
void oomd_free(struct oomd *oomd);

/* Sets each cgroup's oomd_limit from the last answer, and while busy asks again now and then. */
void oomd_mark(struct oomd *oomd, struct sample *sample, bool busy);
