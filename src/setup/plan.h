/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Works out the steps that take a machine to a good setup: enough swap on disk, none on zram, zswap on, and
 * zswapd running, now and after a reboot. "zswapctl setup" takes the steps, and doctor's advice comes from
 * the same plan, so the two cannot disagree.
 */

#include "setup/site.h"

#define SETUP_COMMAND "zswapctl setup --yes"
#define NOTES_MAX 4

/* Both texts are printable. */
struct obstacle {
    const char *id; /* NULL if there is none */
    struct sentence why;
    struct sentence advice; /* lines for a root shell */
};

struct setup_plan {
    struct obstacle refusal;  /* with one, there are no steps */
    struct obstacle no_room;  /* swap stays smaller than it should be */
    struct setup_steps steps; /* with none, the machine is set up */
    size_t n_notes;
    struct sentence notes[NOTES_MAX];
};

void setup_plan(const struct site *site, struct setup_plan *ret);

/* These are the parts of it. */
void setup_plan_swap(const struct site *site, struct setup_plan *plan);
void setup_note(struct setup_plan *plan, struct sentence note);

/* Gives the obstacle that the kind of machine is, if any. It needs no site, so the daemon can name it too. */
struct obstacle kind_obstacle(const struct sample *sample, const struct facts *facts);
struct obstacle zvol_obstacle(const struct swap_sample *swap);
