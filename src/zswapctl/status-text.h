/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The status screen. It is drawn from the JSON document, so that the two cannot disagree. */

#include "report/describe.h"
#include "report/json.h"

#define LABEL_COLUMNS 11

/* One row of the screen: a label, and text that wraps beside it. */
void print_row(FILE *out, const char *label, const char *format, ...) _printf_(3, 4);

void print_status_headline(FILE *out, struct json_object *status);
void print_status_figures(FILE *out, struct json_object *status);
void print_status_daemon(FILE *out, struct json_object *status);

/* How long ago a decision was made, as in "3min 20s". */
struct short_text format_age(struct json_object *decision);

/* What reclaim = cold has done for a cgroup, from its verdict or the status. */
struct long_text describe_cold(struct json_object *cold);
