/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <curses.h>
#include <errno.h>
#include <poll.h>

#include "base/log.h"
#include "host/figures.h"
#include "zswapctl/client.h"
#include "zswapctl/survey.h"
#include "zswapctl/top-screen.h"

#define INTERVAL_USEC USEC_PER_SEC

struct top {
    struct survey survey;
    struct json_object *cgroups;
    struct top_view view;
    uint64_t followed_id; /* the cgroup that the user moved to; UNKNOWN to stay on the first row */
};

static void top_done(struct top *top) {
    json_object_put(top->view.status);
    json_object_put(top->view.rows);
    json_object_put(top->cgroups);
    survey_done(&top->survey);
}

static void add_points(struct top_view *view, const struct sample *now, const struct sample *earlier) {
    const struct counter_sample *a = &now->counters, *b = &earlier->counters;
    uint64_t usec = difference(now->time_usec, earlier->time_usec);
    double page_bytes = (double)now->page_bytes;
    const double points[SERIES_COUNT] = {
        [SERIES_POOL] = quotient(now->zswap.pool_bytes, 1),
        [SERIES_STALL] = quotient(difference(now->pressure.some_usec, earlier->pressure.some_usec), usec),
        [SERIES_ZSWAP_IN] = rate_of(a->zswap_in_pages, b->zswap_in_pages, usec) * page_bytes,
        [SERIES_DISK_IN] = rate_of(a->disk_in_pages, b->disk_in_pages, usec) * page_bytes,
        [SERIES_ZSWAP_OUT] = rate_of(a->zswap_out_pages, b->zswap_out_pages, usec) * page_bytes,
        [SERIES_DISK_OUT] = rate_of(a->disk_out_pages, b->disk_out_pages, usec) * page_bytes,
    };
    size_t kept = MIN(view->n_points, GRAPH_COLUMNS_MAX - 1);

    for (enum series i = 0; i < SERIES_COUNT; i++) {
        memmove(view->points[i], view->points[i] + view->n_points - kept, kept * sizeof(double));
        view->points[i][kept] = points[i];
    }
    view->n_points = kept + 1;
}

static uint64_t id_of_row(const struct top_view *view, size_t i) {
    return json_get_uint(json_object_array_get_idx(view->rows, i), "id");
}

static void arrange(struct top *top) {
    struct top_view *view = &top->view;

    json_object_put(view->rows);
    view->rows = table_rows(top->cgroups, view->all, view->sort);
    view->selected = 0;
    for (size_t i = 0; i < json_length(view->rows); i++)
        if (id_of_row(view, i) == top->followed_id)
            view->selected = i;
}

static void digest_sample(struct top *top) {
    const struct survey *survey = &top->survey;
    _cleanup_json_ struct json_object *daemon = client_status(true), *verdicts = NULL;

    if (json_get_uint(json_get(daemon, "daemon"), "responding") == 1)
        client_get_json("GetCgroups", &verdicts);
    json_object_put(top->view.status);
    top->view.status = json_status(&survey->now, daemon);
    json_object_put(top->cgroups);
    top->cgroups = json_cgroups(&survey->now, &survey->earlier, verdicts);
    top->view.limitation = table_limitation(survey->now.cgroup_support);
    add_points(&top->view, &survey->now, &survey->earlier);
    arrange(top);
}

static void move_selection(struct top *top, long rows) {
    long n = (long)json_length(top->view.rows);

    if (n > 0)
        top->followed_id = id_of_row(&top->view, (size_t)CLAMP((long)top->view.selected + rows, 0, n - 1));
}

static void handle_key(struct top *top, int key) {
    struct top_view *view = &top->view;

    if (key == KEY_UP || key == 'k')
        move_selection(top, -1);
    else if (key == KEY_DOWN || key == 'j')
        move_selection(top, 1);
    else if (key == KEY_PPAGE || key == KEY_NPAGE)
        move_selection(top, (key == KEY_PPAGE ? -1 : 1) * (long)top_page_rows());
    else if (key == KEY_LEFT || key == '<')
        view->sort = (view->sort + COLUMN_COUNT - 1) % COLUMN_COUNT;
    else if (key == KEY_RIGHT || key == '>')
        view->sort = (view->sort + 1) % COLUMN_COUNT;
    else if (key == 'a')
        view->all = !view->all;
    else if (key == '\f')
        clear();
    arrange(top);
}

/* With SIGHUP ignored, a terminal that is gone would otherwise make the loop spin. */
static bool terminal_is_gone(void) {
    struct pollfd input = {.fd = STDIN_FILENO};

    return poll(&input, 1, 0) > 0;
}

/* Serves keys, and resizing, until the next sample is due. Returns whether to go on. */
static bool interact(struct top *top) {
    uint64_t left_usec = INTERVAL_USEC, due_usec = now_usec(CLOCK_MONOTONIC) + left_usec;

    for (; left_usec > 0; left_usec = difference(due_usec, now_usec(CLOCK_MONOTONIC))) {
        top_draw(&top->view);
        timeout((int)(left_usec / USEC_PER_MSEC) + 1);

        int key = getch();
        if (key == 'q' || key == 'Q' || (key == ERR && terminal_is_gone()))
            return false;
        if (key != ERR)
            handle_key(top, key);
    }
    return true;
}

static int show(struct top *top) {
    SCREEN *screen = newterm(NULL, stdout, stdin);
    int r = 0;

    if (!screen) {
        log_error("this kind of terminal is not known here; try TERM=xterm");
        return -ENOTTY;
    }
    cbreak();
    noecho();
    keypad(stdscr, true);
    curs_set(0);
    top_start_colour();
    do
        digest_sample(top);
    while (interact(top) && (r = survey_again(&top->survey)) >= 0);
    endwin();
    delscreen(screen);
    return r < 0 ? log_error_errno(r, "cannot read the kernel's figures: %m") : 0;
}

static int run(const struct arguments *arguments) {
    _cleanup_(top_done) struct top top = {.view.all = arguments->all, .followed_id = UNKNOWN};

    if (table_sort_option(&command_top, arguments->sort, &top.view.sort) != 0)
        return EXIT_USAGE;
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO)) {
        log_error("top needs a terminal; for a script, use \"zswapctl cgroups\"");
        return EXIT_FAILURE;
    }
    return survey_begin(&top.survey, NULL) < 0 || show(&top) < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command command_top = {
    .name = "top",
    .summary = "The pool, swap traffic and cgroups, live",
    .help = "Shows the pool and swap traffic with a mark for each second, zswapd's last\n"
            "decision, and the table of \"zswapctl cgroups\", whose help explains the columns.\n"
            "Below the table is what zswapd makes of the selected cgroup.\n\n"
            "  up, down, j, k, page up, page down   select a cgroup\n"
            "  left, right, <, >                    sort by another column\n"
            "  a                                    show or hide cgroups that use no swap\n"
            "  q                                    quit\n",
    .example = "zswapctl top --sort read\n",
    .options = OPTION_ALL | OPTION_SORT,
    .run = run,
};
