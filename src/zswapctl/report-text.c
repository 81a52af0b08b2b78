/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/escape.h"
#include "report/describe.h"
#include "zswapctl/report.h"
#include "zswapctl/status-text.h"
#include "zswapctl/terminal.h"

/* More would not fit on one screen. */
#define SHORTAGES_SHOWN 3
#define KILLS_SHOWN 2

static struct short_text date_of(double unix_time) {
    struct short_text out = {"unknown"};
    time_t seconds = (time_t)CLAMP(unix_time, 0, 1e11);
    struct tm local;

    if (localtime_r(&seconds, &local))
        strftime(out.text, sizeof(out.text), "%b %d %H:%M", &local);
    return out;
}

static void print_headline(FILE *out, const struct period *period) {
    const struct totals *totals = &period->totals;
    char what[128], text[256];

    if (period->outlook.lost_seconds >= TOLD_SECONDS)
        snprintf(what, sizeof(what), "programs waited %s for memory",
                 format_seconds(period->outlook.lost_seconds).text);
    else
        snprintf(what, sizeof(what),
                 period->n_shortages > 0 ? "memory was short, but programs hardly waited"
                                         : "no program had to wait for memory");
    snprintf(text, sizeof(text), "%sFrom %s to %s, %s.%s", colour(COLOUR_BOLD),
             date_of(period->boot.epoch + totals->start).text, date_of(period->boot.epoch + totals->end).text,
             what, colour(COLOUR_RESET));
    print_wrapped(out, 0, text);
    fputc('\n', out);
}

static void print_chart(FILE *out, const struct period *period) {
    double top = 0;

    for (size_t i = 0; i < CHART_COLUMNS; i++)
        top = MAX(top, period->chart[i]);
    if (top > 0)
        print_row(out, "Waiting", "%s",
                  format_sparkline(period->chart, CHART_COLUMNS, top, CHART_COLUMNS).text);
}

/* A kill matters more than any wait. */
static double gravity(const struct tally *shortage) {
    return shortage->totals.figures[FIGURE_LOST] + (shortage->totals.figures[FIGURE_KILLS] > 0 ? 1e9 : 0);
}

static void print_shortages(FILE *out, const struct period *period, bool all) {
    struct ranking worst = {.most = SHORTAGES_SHOWN};
    size_t shown = 0;

    for (size_t i = 0; i < period->n_shortages; i++)
        ranking_add(&worst, i, (uint64_t)MIN(gravity(&period->shortages[i]), 1e15) * 1000);
    for (size_t i = 0; i < period->n_shortages; i++) {
        const struct tally *shortage = &period->shortages[i];

        if (all || ranking_has(&worst, i))
            print_row(out, shown++ == 0 ? "Shortages" : "", "%s, for %s: %s",
                      date_of(period->boot.epoch + shortage->short_start).text,
                      format_seconds(shortage->short_end - shortage->short_start).text,
                      describe_shortage(shortage).text);
    }
    if (shown < period->n_shortages)
        print_row(out, "", "--all lists %zu more.", period->n_shortages - shown);
}

static void print_kills(FILE *out, struct json_object *kills, bool all) {
    size_t n = json_length(kills), first = all || n <= KILLS_SHOWN ? 0 : n - KILLS_SHOWN;

    for (size_t i = first; i < n; i++) {
        struct json_object *kill = json_object_array_get_idx(kills, i);
        const char *process = json_get_text(kill, "process"), *cgroup = json_get_text(kill, "cgroup");
        struct party victim = {0};

        snprintf(victim.path, sizeof(victim.path), "%s", cgroup ?: "");
        unescape(victim.path);
        print_row(out, i == first ? "Kills" : "", "%s: %s killed %s%s%s.",
                  date_of(json_get_real(kill, "timestamp_seconds")).text,
                  streq(json_get_word(kill, "killer"), "kernel") ? "the kernel"
                                                                 : json_get_word(kill, "killer"),
                  process ?: "", process && cgroup ? " in " : "", describe_party(&victim).text);
    }
    if (first > 0)
        print_row(out, "", "--all lists %zu more.", first);
}

static void print_help_given(FILE *out, const struct period *period, struct json_object *zswap) {
    double seconds = period->outlook.saved_seconds;
    char text[128] = "It made no difference to the waiting.";

    if (or_zero(json_get_uint(zswap, "saved_bytes")) < MIB &&
        period->totals.figures[FIGURE_SPENT] < TOLD_SECONDS) {
        print_row(out, "zswap", "It held next to nothing, so it neither saved time nor cost any.");
        return;
    }
    if (isnan(seconds))
        snprintf(text, sizeof(text), "The figures allow no estimate of the time that it saved.");
    else if (fabs(seconds) >= TOLD_SECONDS)
        snprintf(text, sizeof(text),
                 seconds > 0 ? "It saved an estimated %s of waiting."
                             : "It took an estimated %s more CPU time than it saved in waiting.",
                 format_seconds(fabs(seconds)).text);
    print_row(out, "zswap", "%s It freed up to %s of RAM, and spared the disk %s of writes.", text,
              format_bytes(json_get_uint(zswap, "saved_bytes")).text,
              format_bytes(json_get_uint(zswap, "unwritten_bytes")).text);
}

static void print_ram(FILE *out, const struct outlook *outlook) {
    if (!known(outlook->short_bytes))
        print_row(out, "RAM", "The figures allow no estimate of how much more would have ended the waiting.");
    else if (outlook->short_bytes > 0)
        print_row(out, "RAM", "An estimated %s more would have ended the waiting.",
                  format_bytes(outlook->short_bytes).text);
    else if (outlook->lost_seconds >= TOLD_SECONDS && outlook_blames_limits(outlook))
        print_row(out, "RAM", "More would not have helped, since a memory limit caused the waiting.");
    else if (!known(outlook->spare_bytes))
        print_row(out, "RAM", "The record is too short for an estimate of how much is to spare.");
    else if (outlook->spare_bytes == 0)
        print_row(out, "RAM", "The machine has enough, and little to spare.");
    else
        print_row(out, "RAM", "An estimated %s was to spare all the time.",
                  format_bytes(outlook->spare_bytes).text);
}

static void print_advice(FILE *out, struct json_object *advice) {
    for (size_t i = 0; i < json_length(advice); i++) {
        struct json_object *step = json_object_array_get_idx(advice, i);

        print_row(out, i == 0 ? "To do" : "", "%s", json_get_word(step, "message"));
        print_indented(out, LABEL_COLUMNS + 2, json_get_word(step, "command"));
    }
    if (json_length(advice) == 0)
        print_row(out, "To do", "Nothing.");
}

void report_print(FILE *out, const struct period *period, struct json_object *document, bool all) {
    bool seen = !isnan(period->totals.end);

    if (seen)
        print_headline(out, period);
    else
        print_wrapped(out, 0,
                      "Nothing was recorded in that period. zswapd keeps the record while it runs, and "
                      "\"systemctl enable --now zswapd\" starts it.");
    print_chart(out, period);
    print_shortages(out, period, all);
    print_kills(out, json_get(document, "kills"), all);
    if (seen) {
        print_help_given(out, period, json_get(document, "zswap"));
        print_ram(out, &period->outlook);
    }
    if (seen || json_length(json_get(document, "advice")) > 0)
        print_advice(out, json_get(document, "advice"));
}
