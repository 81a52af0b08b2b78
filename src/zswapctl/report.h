/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The two forms of "zswapctl report". */

#include "doctor/doctor.h"
#include "zswapctl/period.h"

#define ADVICE_MAX 3

/* The document has the advice, which follows from the findings. Kills are looked up only in this machine's
 * journal. */
struct json_object *report_json(const struct period *period, const struct findings *findings,
                                bool with_kills);

/* It tells of the worst shortages and the last kills, or of all. */
void report_print(FILE *out, const struct period *period, struct json_object *document, bool all);
