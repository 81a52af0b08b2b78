/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/top-screen.h"

#include <curses.h>
#include <math.h>
#include <stdarg.h>

#include "host/figures.h"
#include "zswapctl/status-text.h"

#define MIN_COLUMNS (TABLE_FIGURES_COLUMNS + 11)
#define MIN_LINES 16

enum {
    LINE_HEADLINE,
    LINE_POOL,
    LINE_SWAP,
    LINE_GRAPHS = LINE_SWAP + 2,
    LINE_DECISION = LINE_GRAPHS + SERIES_COUNT / 2 + 1, /* takes two */
    LINE_HEADING = LINE_DECISION + 2,
    LINE_ROWS,
    FOOTER_LINES = 3, /* two for the selected cgroup, one for the keys */
};

enum {
    PAIR_GOOD = 1,
    PAIR_WARY,
    PAIR_BAD
};

void top_start_colour(void) {
    if (!colour_wanted() || start_color() == ERR)
        return;
    use_default_colors();
    init_pair(PAIR_GOOD, COLOR_GREEN, -1);
    init_pair(PAIR_WARY, COLOR_YELLOW, -1);
    init_pair(PAIR_BAD, COLOR_RED, -1);
}

size_t top_page_rows(void) {
    return (size_t)MAX(LINES - LINE_ROWS - FOOTER_LINES, 1);
}

/* Adds ASCII at the cursor, and stops short of the edge, where the cursor would move to the next line. */
static _printf_(2, 3) void put(attr_t attributes, const char *format, ...) {
    char text[2048];
    va_list list;

    va_start(list, format);
    vsnprintf(text, sizeof(text), format, list);
    va_end(list);
    attr_on(attributes, NULL);
    addnstr(text, MAX(COLS - 1 - getcurx(stdscr), 0));
    attr_off(attributes, NULL);
}

static void put_graph(short pair, const char *graph) {
    color_set(pair, NULL);
    addstr(graph);
    color_set(0, NULL);
}

/* Breaks between words, once. */
static void put_two_lines(const char *text) {
    int line = getcury(stdscr), indent = getcurx(stdscr), length = (int)strlen(text);
    int room = COLS - 1 - indent;

    if (length > room) {
        const char *space = memrchr(text, ' ', (size_t)room + 1);

        length = space ? (int)(space - text) : room;
    }
    put(A_NORMAL, "%.*s", length, text);
    text += length + (text[length] == ' ');
    move(line + 1, indent);
    if ((int)strlen(text) > room)
        put(A_NORMAL, "%.*s...", room - 3, text);
    else
        put(A_NORMAL, "%s", text);
}

static void put_label(int line, int column, const char *label) {
    move(line, column);
    put(A_BOLD, "%-10s", label);
}

static void draw_summary(struct json_object *status) {
    struct json_object *pool = json_get(status, "pool"), *swap = json_get(status, "swap");
    uint64_t size_bytes = json_get_uint(pool, "size_bytes"), limit_bytes = json_get_uint(pool, "limit_bytes");
    uint64_t resume_bytes = json_get_uint(pool, "resume_bytes");
    const char *state = json_get_word(status, "state");
    const char *mode = json_get_text(json_get(status, "daemon"), "mode");

    move(LINE_HEADLINE, 0);
    put(A_BOLD, "zswap is ");
    put(A_BOLD | COLOR_PAIR(streq(state, activity_name(ACTIVITY_INACTIVE)) ? PAIR_BAD : PAIR_GOOD), "%s",
        state);
    put(A_NORMAL, ": %s", json_get_word(status, "message"));
    if (mode)
        put(A_NORMAL, "; zswapd's mode is %s", mode);

    put_label(LINE_POOL, 0, "Pool");
    put_graph(known(size_bytes) && size_bytes > resume_bytes ? PAIR_WARY : PAIR_GOOD,
              format_marked_bar(quotient(size_bytes, limit_bytes), quotient(resume_bytes, limit_bytes),
                                (size_t)COLS - 54)
                  .text);
    put(A_NORMAL, " %s of %s, %s, saves %s", format_bytes(size_bytes).text, format_bytes(limit_bytes).text,
        format_ratio(json_get_real(pool, "ratio")).text,
        format_bytes(json_get_uint(pool, "saved_bytes")).text);

    put_label(LINE_SWAP, 0, "Swap");
    put(A_NORMAL, "%s in zswap, %s on disk, of %s", format_bytes(json_get_uint(swap, "in_zswap_bytes")).text,
        format_bytes(json_get_uint(swap, "on_disk_bytes")).text,
        format_bytes(json_get_uint(swap, "total_bytes")).text);
}

static double peak(const struct top_view *view, enum series series, size_t columns) {
    double top = 0;

    for (size_t i = difference(view->n_points, columns); i < view->n_points; i++)
        if (view->points[series][i] > top)
            top = view->points[series][i];
    return top;
}

/* Floors keep a trickle from looking like a flood. Neighbours share a scale, so they can be compared. */
static double scale_of(const struct top_view *view, enum series series, size_t columns) {
    double top = peak(view, series, columns);

    if (series == SERIES_POOL)
        return MAX(top, (double)or_zero(json_get_uint(json_get(view->status, "pool"), "limit_bytes")));
    if (series == SERIES_STALL)
        return MAX(top, 0.1);
    return MAX(MAX(top, peak(view, series ^ 1, columns)), (double)MIB);
}

static void draw_graph(const struct top_view *view, enum series series) {
    static const char *const labels[SERIES_COUNT] = {"Pool size", "Stall",   "From pool",
                                                     "From disk", "To pool", "To disk"};
    size_t columns = MIN((size_t)COLS / 2 - 19, GRAPH_COLUMNS_MAX);
    double last = view->points[series][view->n_points - 1];
    bool right = series % 2;

    put_label(LINE_GRAPHS + (int)series / 2, right ? COLS / 2 : 0, labels[series]);
    put_graph(right ? PAIR_WARY : PAIR_GOOD,
              format_sparkline(view->points[series], view->n_points, scale_of(view, series, columns), columns)
                  .text);
    if (series == SERIES_STALL)
        put(A_NORMAL, " %s", format_percent(last).text);
    else if (isnan(last))
        put(A_NORMAL, " -");
    else
        put(A_NORMAL, " %s%s", format_size((uint64_t)last).text,
            series == SERIES_POOL || last < 1 ? "" : "/s");
}

static void draw_decision(struct json_object *daemon) {
    struct json_object *last = json_get(daemon, "last_decision");
    const char *error = json_get_text(last, "error");
    char text[2048];

    if (json_get_uint(daemon, "responding") != 1)
        snprintf(text, sizeof(text), "%s",
                 json_get_text(daemon, "error") ? json_get_text(daemon, "error") : "not running");
    else if (!last)
        snprintf(text, sizeof(text), "has changed nothing yet");
    else
        snprintf(text, sizeof(text), "%s ago, %s%s%s", format_age(last).text,
                 json_get_uint(last, "dry_run") == 1 ? "(dry run) " : "", error ? "(failed) " : "",
                 json_get_word(last, "message"));
    put_label(LINE_DECISION, 0, "zswapd");
    put_two_lines(text);
}

/* The end of a path tells more than its start. */
static void draw_row(struct json_object *row, int width, bool selected) {
    const char *path = table_title(row);
    int excess = (int)strlen(path) - width;

    put(selected ? A_REVERSE : A_NORMAL, "%s%-*s%s", excess > 0 ? "..." : "", excess > 0 ? 0 : width,
        excess > 0 ? path + excess + 3 : path, table_figures(row).text);
}

static void draw_table(const struct top_view *view) {
    size_t n = json_length(view->rows), page = top_page_rows(), first = view->selected / page * page;
    int width = COLS - 1 - TABLE_FIGURES_COLUMNS;

    move(LINE_HEADING, 0);
    put(A_BOLD | A_UNDERLINE, "%-*s%s", width, "CGROUP", table_heading().text);
    for (size_t i = first; i < MIN(n, first + page); i++) {
        move(LINE_ROWS + (int)(i - first), 0);
        draw_row(json_object_array_get_idx(view->rows, i), width, i == view->selected);
    }

    move(LINES - FOOTER_LINES, 0);
    if (view->limitation)
        put_two_lines(view->limitation);
    else if (n == 0)
        put_two_lines("No cgroup has anything in swap.");
    else
        put_two_lines(table_explain(json_object_array_get_idx(view->rows, view->selected)).text);
}

static void draw_keys(const struct top_view *view) {
    size_t n = json_length(view->rows);

    move(LINES - 1, 0);
    put(A_BOLD, "q");
    put(A_NORMAL, " quit  ");
    put(A_BOLD, "< >");
    put(A_NORMAL, " sort: %-5s  ", table_column_name(view->sort));
    put(A_BOLD, "a");
    put(A_NORMAL, " %s  ", view->all ? "hide idle" : "show all");
    put(A_BOLD, "up down");
    put(A_NORMAL, " row %zu/%zu", MIN(view->selected + 1, n), n);
}

void top_draw(const struct top_view *view) {
    erase();
    if (COLS < MIN_COLUMNS || LINES < MIN_LINES) {
        printw("The window must be at least %dx%d; q quits.", MIN_COLUMNS, MIN_LINES);
    } else {
        draw_summary(view->status);
        for (enum series series = 0; series < SERIES_COUNT; series++)
            draw_graph(view, series);
        draw_decision(json_get(view->status, "daemon"));
        draw_table(view);
        draw_keys(view);
    }
    refresh();
}
