/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>

#include "zswapctl/cgroup-table.h"

static struct json_object *document;

static void load(void) {
    document = json_tokener_parse(
        "{'cgroups':["
        "{'path':'idle','stored_bytes':0,'verdict':{'mode':'auto'}},"
        "{'path':'db','stored_bytes':3145728,'ratio':3.14,'on_disk_bytes':0,'pressure':{'some_avg10':12.0},"
        " 'pages_per_second':{'zswap_in':1500,'zswap_out':20,'refault_anon':1540},"
        " 'writeback':{'own':true,'effective':true},"
        " 'verdict':{'mode':'protect','message':'memory is low','retry_seconds':90}},"
        "{'path':'top/child','writeback':{'own':true,'effective':false,'blocked_by':'top'}},"
        "{'path':'batch','stored_bytes':1,'on_disk_bytes':9,'pages_per_second':{'disk_in':7}}]}");
    cr_assert_not_null(document);
}

static void unload(void) {
    json_object_put(document);
}

TestSuite(zswapctl_table, .init = load, .fini = unload, .timeout = 30);

static void expect_order(bool all, enum column sort, const char *expected) {
    _cleanup_json_ struct json_object *rows = table_rows(document, all, sort);
    char order[128] = "", *end = order;

    for (size_t i = 0; i < json_length(rows); i++)
        end += sprintf(end, "%s ", json_get_word(json_object_array_get_idx(rows, i), "path"));
    cr_expect_str_eq(order, expected);
}

static void expect_row(size_t index, const char *figures, const char *why) {
    struct json_object *row = json_object_array_get_idx(json_get(document, "cgroups"), index);
    struct table_line line = table_figures(row);
    struct long_text text = table_explain(row);

    cr_expect_str_eq(line.text, figures);
    cr_expect_eq(strlen(line.text), TABLE_FIGURES_COLUMNS);
    cr_expect_str_eq(text.text, why);
}

Test(zswapctl_table, sorts_the_largest_first_and_the_unknown_last) {
    expect_order(false, COLUMN_ZSWAP, "db batch top/child ");
    expect_order(false, COLUMN_DISK, "batch db top/child ");
    expect_order(true, COLUMN_NAME, "batch db idle top/child ");
}

Test(zswapctl_table, rows) {
    expect_row(1, "  3.0M  3.1x     0  1.5k    20    ~40   12%    on",
               "protect: memory is low; next try in 1min 30s");
    expect_row(2, "     -     -     -     -     -      -     - (off)", "writeback is off through top");
    expect_row(3, "     1     -     9     -     -      7     -     -", "");
}

Test(zswapctl_table, leaves_out_what_only_repeats_or_says_nothing) {
    json_object_put(document);
    document = json_tokener_parse(
        "{'cgroups':[{'path':'a','swap_bytes':9100000},{'path':'b','swap_bytes':9000000},"
        "{'path':'a/small','swap_bytes':100000},"
        "{'path':'a/db','swap_bytes':9000000,'verdict':{'mode':'auto','reason':'no-need'}},"
        "{'path':'b/web','swap_bytes':2000000,'verdict':{'mode':'auto','reason':'serves'}}]}");
    expect_order(false, COLUMN_NAME, "a/db b b/web ");
    cr_expect_not(table_has_verdict(json_object_array_get_idx(json_get(document, "cgroups"), 3)));
    cr_expect(table_has_verdict(json_object_array_get_idx(json_get(document, "cgroups"), 4)));
}
