/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/cgroup-table.h"

#include <inttypes.h>
#include <math.h>

#include "config/value.h"
#include "zswapctl/status-text.h"
#include "zswapctl/terminal.h"

#define FIGURES_FORMAT "%6.5s%6.5s%6.5s%6.5s%6.5s%7.6s%6.5s%6.5s"

static const char *const column_names[COLUMN_COUNT + 1] = {"name", "zswap", "ratio", "disk",
                                                           "in",   "out",   "read",  "stall"};

int table_sort_option(const struct command *command, const char *name, enum column *ret) {
    int column = name ? word_index(name, column_names) : COLUMN_ZSWAP;

    if (column < 0)
        return usage_error(command, "there is no column \"%s\" to sort by", name);
    *ret = column;
    return 0;
}

const char *table_column_name(enum column column) {
    return column_names[column];
}

const char *table_title(struct json_object *row) {
    return json_get_text(row, "name") ?: json_get_word(row, "path");
}

static double rate(struct json_object *row, const char *name) {
    return json_get_real(json_get(row, "pages_per_second"), name);
}

/* Where neither the kernel nor zswapmon counts them: the refaults that the pool did not serve. */
static double disk_reads(struct json_object *row) {
    double estimate = rate(row, "refault_anon") - rate(row, "zswap_in");

    return !isnan(rate(row, "disk_in")) ? rate(row, "disk_in") : estimate < 0 ? 0 : estimate;
}

static double value_of(struct json_object *row, enum column column) {
    switch (column) {
    case COLUMN_ZSWAP:
        return json_get_real(row, "stored_bytes");
    case COLUMN_RATIO:
        return json_get_real(row, "ratio");
    case COLUMN_DISK:
        return json_get_real(row, "on_disk_bytes");
    case COLUMN_IN:
        return rate(row, "zswap_in");
    case COLUMN_OUT:
        return rate(row, "zswap_out");
    case COLUMN_READ:
        return disk_reads(row);
    case COLUMN_STALL:
        return json_get_real(json_get(row, "pressure"), "some_avg10") / 100;
    default:
        return NAN;
    }
}

bool table_has_verdict(struct json_object *row) {
    struct json_object *verdict = json_get(row, "verdict");
    const char *reason = json_get_word(verdict, "reason");

    if (json_get_text(json_get(row, "writeback"), "blocked_by"))
        return true;
    if (!verdict)
        return false;
    return !streq(json_get_word(verdict, "mode"), writeback_mode_name(WRITEBACK_AUTO)) ||
           !(streq(reason, reason_id(REASON_NO_NEED)) || streq(reason, reason_id(REASON_PARENT)) ||
             streq(reason, reason_id(REASON_UNSUPPORTED))) ||
           or_zero(json_get_uint(verdict, "wakings")) > 0;
}

struct children {
    bool any;
    bool is_container,
        is_inside; /* crun puts a container's processes into a cgroup below the one with the name */
    uint64_t swap_bytes;
};

/* The rows are in the order of the sample, which has parents first. */
static struct children *add_up_children(struct json_object *cgroups) {
    _cleanup_json_ struct json_object *places = json_object_new_object();
    struct children *sums = calloc(json_length(cgroups) + 1, sizeof(*sums));

    for (size_t i = 0; sums && i < json_length(cgroups); i++) {
        struct json_object *row = json_object_array_get_idx(cgroups, i);
        const char *path = json_get_word(row, "path"), *slash = strrchr(path, '/');
        _cleanup_free_ char *above = slash ? strndup(path, (size_t)(slash - path)) : NULL;
        uint64_t parent = above ? json_get_uint(places, above) : UNKNOWN;

        json_add_uint(places, path, i);
        sums[i].is_container = json_get_text(row, "name");
        sums[i].is_inside =
            parent < i && !sums[i].is_container && (sums[parent].is_container || sums[parent].is_inside);
        if (parent < i && !sums[i].is_inside) {
            sums[parent].any = true;
            sums[parent].swap_bytes += or_zero(json_get_uint(row, "swap_bytes"));
        }
    }
    return sums;
}

/* A parent's figures repeat its children's, but for the swap that those which have ended have left it. */
static bool has_news(struct json_object *row, const struct children *children) {
    uint64_t own_bytes = or_zero(difference(json_get_uint(row, "swap_bytes"), children->swap_bytes));
    struct json_object *verdict = json_get(row, "verdict");

    if (json_get_uint(json_get(row, "writeback"), "own") == 0 || json_get_uint(verdict, "held") == 1)
        return true;
    if (children->is_inside)
        return false;
    if (children->any)
        return own_bytes >= MAX(MIB, children->swap_bytes / 4);
    return own_bytes >= MIB || value_of(row, COLUMN_READ) >= 1 || value_of(row, COLUMN_STALL) >= 0.01 ||
           json_get_uint(json_get(row, "writeback"), "effective") == 0 || json_get(verdict, "cold") ||
           (verdict && !streq(json_get_word(verdict, "mode"), writeback_mode_name(WRITEBACK_AUTO)));
}

struct ranked_row {
    struct json_object *row;
    const char *path;
    double value;
};

static int compare_rows(const void *left, const void *right) {
    const struct ranked_row *a = left, *b = right;

    return a->value > b->value ? -1 : a->value < b->value ? 1 : strcmp(a->path, b->path);
}

struct json_object *table_rows(struct json_object *document, bool all, enum column sort) {
    struct json_object *cgroups = json_get(document, "cgroups");
    _cleanup_free_ struct ranked_row *ranked = calloc(json_length(cgroups) + 1, sizeof(*ranked));
    _cleanup_free_ struct children *children = add_up_children(cgroups);
    size_t n = 0;

    if (!ranked || !children)
        return NULL;
    for (size_t i = 0; i < json_length(cgroups); i++) {
        struct json_object *row = json_object_array_get_idx(cgroups, i);
        double value = value_of(row, sort);

        if (all || has_news(row, &children[i]))
            ranked[n++] = (struct ranked_row){row, table_title(row), isnan(value) ? -1 : value};
    }
    qsort(ranked, n, sizeof(*ranked), compare_rows);

    struct json_object *rows = json_object_new_array();
    for (size_t i = 0; i < n; i++)
        json_add(rows, NULL, json_object_get(ranked[i].row));
    return rows;
}

struct table_line table_heading(void) {
    struct table_line out;

    snprintf(out.text, sizeof(out.text), FIGURES_FORMAT, "ZSWAP", "RATIO", "DISK", "IN/s", "OUT/s", "READ/s",
             "STALL", "WBACK");
    return out;
}

static const char *writeback_cell(struct json_object *writeback) {
    uint64_t effective = json_get_uint(writeback, "effective");

    if (effective == 0)
        return json_get_uint(writeback, "own") == 0 ? "off" : "(off)";
    return known(effective) ? "on" : "-";
}

struct table_line table_figures(struct json_object *row) {
    bool estimated = isnan(rate(row, "disk_in")) && disk_reads(row) > 0.5;
    struct table_line out;
    char reads[40];

    snprintf(reads, sizeof(reads), "%s%s", estimated ? "~" : "", format_count(disk_reads(row)).text);
    snprintf(out.text, sizeof(out.text), FIGURES_FORMAT, format_size(json_get_uint(row, "stored_bytes")).text,
             format_ratio(value_of(row, COLUMN_RATIO)).text,
             format_size(json_get_uint(row, "on_disk_bytes")).text,
             format_count(value_of(row, COLUMN_IN)).text, format_count(value_of(row, COLUMN_OUT)).text, reads,
             format_percent(value_of(row, COLUMN_STALL)).text, writeback_cell(json_get(row, "writeback")));
    return out;
}

static struct short_text duration_of(struct json_object *verdict, const char *key) {
    return format_duration(or_zero(json_get_uint(verdict, key)) * USEC_PER_SEC);
}

struct long_text table_explain(struct json_object *row) {
    struct json_object *verdict = json_get(row, "verdict");
    const char *blocker = json_get_text(json_get(row, "writeback"), "blocked_by");
    const char *limiter = json_get_text(verdict, "limited_by");
    uint64_t retry_seconds = or_zero(json_get_uint(verdict, "retry_seconds"));
    uint64_t wakings = or_zero(json_get_uint(verdict, "wakings"));
    struct long_text out = {""};
    int n = 0;

    if (verdict)
        n = snprintf(out.text, sizeof(out.text), "%.16s: %.400s%s%s", json_get_word(verdict, "mode"),
                     json_get_word(verdict, "message"), retry_seconds ? "; next try in " : "",
                     retry_seconds ? duration_of(verdict, "retry_seconds").text : "");
    if (wakings > 0)
        n += snprintf(out.text + n, sizeof(out.text) - (size_t)n,
                      "; woke %" PRIu64 " time%s, last %s ago, which takes %s from disk", wakings,
                      wakings == 1 ? "" : "s", duration_of(verdict, "since_waking_seconds").text,
                      duration_of(verdict, "waking_cost_seconds").text);
    if (limiter)
        n += snprintf(out.text + n, sizeof(out.text) - (size_t)n, "; the limit is set on %.256s", limiter);
    if (blocker && !streq(blocker, json_get_word(row, "path")))
        snprintf(out.text + n, sizeof(out.text) - (size_t)n, "%swriteback is off through %s", n ? "; " : "",
                 blocker);
    return out;
}

struct long_text table_explain_cold(struct json_object *row) {
    struct json_object *cold = json_get(json_get(row, "verdict"), "cold");
    struct long_text out = {""};

    if (cold)
        snprintf(out.text, sizeof(out.text), "cold: %.200s; %.400s", describe_cold(cold).text,
                 json_get_word(cold, "message"));
    return out;
}

const char *table_limitation(enum cgroup_support support) {
    switch (support) {
    case CGROUP_NONE:
        return "There is no memory controller, so there are no figures by cgroup; see \"zswapctl doctor\".";
    case CGROUP_V1:
        return "The memory controller is on cgroup v1, which has no zswap figures; see \"zswapctl doctor\".";
    case CGROUP_NO_WRITEBACK:
        return "This kernel has no per-cgroup writeback, so zswapd cannot keep a cgroup off the disk.";
    default:
        return NULL;
    }
}
