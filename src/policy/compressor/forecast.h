/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* How much time the pool and the disk together would lose with each compressor. */

#include "policy/arbiter.h"

/* Loading takes about this share of a round trip. */
#define LOAD_SHARE 0.25

struct forecast {
    bool has_begun;
    struct disk_sample first_swap_disks, first_all_disks;
    double fitted_bytes; /* stored, when a faster compressor was last found to do */
};

/* Far more goes in than comes back. */
bool pool_is_filling(const struct prices *p);

/* Only the first call counts. */
void forecast_begin(struct forecast *forecast, const struct sample *sample);

/* Sets the loss of each that has been measured. */
void forecast_losses(const struct forecast *forecast, struct candidate candidates[CANDIDATE_COUNT],
                     const struct step *step);

/* The disk costs time, or soon may. */
bool forecast_needs_room(const struct step *step);

void forecast_note_switch(struct forecast *forecast, bool faster, const struct step *step);
