/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* How much swap a machine should have. The finding swap-small and "zswapctl setup" both go by this. */

#include "host/facts.h"

struct swap_lack {
    uint64_t bytes; /* 0 if swap is large enough */
    bool is_nearly_full, is_grave;
};

/* Judges swap of this size, with as much in use as the sample shows. */
struct swap_lack swap_lack(const struct sample *sample, const struct facts *facts, uint64_t total_bytes);

/* The size of swap for a machine that has none. */
uint64_t swap_usual_bytes(const struct sample *sample);

/* The size that also holds a hibernation image, or 0 if the machine is unlikely to hibernate. */
uint64_t swap_hibernation_bytes(const struct sample *sample, const struct facts *facts);
