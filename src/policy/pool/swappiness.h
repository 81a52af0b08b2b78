/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * vm.swappiness tells the classic LRU how dear it is to swap, against reading a file again. The kernel's
 * default takes swap for the dearer, so it starves the page cache even beside idle pages that would cost only
 * a compression. So swappiness is high while a page is worth more to the page cache than to a program.
 *
 * MGLRU balances the two by their refaults, and is left alone.
 */

#include "policy/measure/worth.h"

struct swappiness {
    double starving_seconds; /* for which the page cache has been worth more */
    double starved_time;     /* when that last counted */
};

void swappiness_steer(struct swappiness *swappiness, struct step *step);
