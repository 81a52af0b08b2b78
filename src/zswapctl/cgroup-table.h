/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The table that "cgroups" and "top" share. A row is an element of json_cgroups()'s "cgroups". */

#include "report/describe.h"
#include "zswapctl/command.h"

enum column {
    COLUMN_NAME,
    COLUMN_ZSWAP,
    COLUMN_RATIO,
    COLUMN_DISK,
    COLUMN_IN,
    COLUMN_OUT,
    COLUMN_READ,
    COLUMN_STALL,
    COLUMN_COUNT,
};

/* The width of all that follows the name. */
#define TABLE_FIGURES_COLUMNS 49

/* From --sort, or its default. Returns 0, or EXIT_USAGE after logging why. */
int table_sort_option(const struct command *command, const char *name, enum column *ret);
const char *table_column_name(enum column column);

/* A new array of the document's rows in order: all of them, or those with something to tell. */
struct json_object *table_rows(struct json_object *document, bool all, enum column sort);

struct table_line {
    char text[128];
};

/* Its container's name, or else its path. */
const char *table_title(struct json_object *row);

/* What follows the name: TABLE_FIGURES_COLUMNS of ASCII. */
struct table_line table_heading(void);
struct table_line table_figures(struct json_object *row);

/* Whether the next one would say more than that there is nothing to do. */
bool table_has_verdict(struct json_object *row);

/* Why its writeback is as it is; "" if nobody has anything to say. */
struct long_text table_explain(struct json_object *row);

/* What reclaim = cold does there; "" if it does not apply. */
struct long_text table_explain_cold(struct json_object *row);

/* Why this machine has no such table, or no writeback in it; NULL if it has both. */
const char *table_limitation(enum cgroup_support support);
