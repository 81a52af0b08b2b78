/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/period.h"

#include <errno.h>

#include "zswapctl/client.h"

/* The parts of one shortage have the same start, but for what the wall clock has drifted between them. */
#define SAME_SECONDS 2

/* The daemon has no more tallies than this that the file may lack. */
#define UNWRITTEN_MAX 3

struct reading {
    struct period *period;
    size_t capacity, n_unwritten;
    double unwritten_starts[UNWRITTEN_MAX];
    bool out_of_memory;
};

static void keep_shortage(struct reading *reading, const struct tally *tally) {
    struct period *period = reading->period;

    if (period->n_shortages == reading->capacity) {
        struct tally *more = reallocarray(period->shortages, 2 * reading->capacity + 16, sizeof(*more));

        reading->out_of_memory |= !more;
        if (!more)
            return;
        period->shortages = more;
        reading->capacity = 2 * reading->capacity + 16;
    }
    period->shortages[period->n_shortages++] = *tally;
}

/* A tally counts whole if any of it lies in the period. That of a shortage is at most five minutes long. */
static void add_tally(const struct tally *tally, void *userdata) {
    struct reading *reading = userdata;
    struct period *period = reading->period;
    struct tally part = *tally;

    if (part.totals.end < period->since || part.totals.start > period->until)
        return;
    for (size_t i = 0; i < reading->n_unwritten; i++)
        if (part.totals.start == reading->unwritten_starts[i])
            return;
    if (part.short_end < period->since || part.short_start > period->until) {
        tally_init(&part, tally->totals.start);
        part.totals.end = tally->totals.end;
    }
    totals_add(&period->totals, &part.totals);
    if (tally_has_shortage(&part))
        keep_shortage(reading, &part);
}

/* The daemon comes first, since it may write a tally while the file is being read. */
static void ask_daemon(struct reading *reading) {
    _cleanup_json_ struct json_object *answer = NULL;
    struct tally tally;

    client_get_json("GetRecord", &answer);

    struct json_object *tallies = json_get(answer, "tallies");
    size_t n = 0;
    for (size_t i = 0; i < MIN(json_length(tallies), UNWRITTEN_MAX); i++)
        if (tally_from_json(json_object_array_get_idx(tallies, i), &reading->period->boot, &tally) == 0) {
            add_tally(&tally, reading);
            reading->unwritten_starts[n++] = tally.totals.start;
        }
    reading->n_unwritten = n;
}

static int compare_times(const void *left, const void *right) {
    const struct tally *a = left, *b = right;

    return (a->short_end > b->short_end) - (a->short_end < b->short_end);
}

static void draw(struct period *period, const struct tally *part) {
    double width = (period->totals.end - period->totals.start) / CHART_COLUMNS;
    double end = part->short_end, start = MIN(MAX(part->short_start, part->totals.start), end - 1);

    for (size_t i = 0; i < CHART_COLUMNS && width > 0; i++) {
        double left = period->totals.start + (double)i * width;
        double seconds = MIN(end, left + width) - MAX(start, left);

        if (seconds > 0)
            period->chart[i] += part->totals.figures[FIGURE_LOST] * seconds / (end - start) / width;
    }
}

static void join_parts(struct period *period) {
    size_t n = 0;

    for (size_t i = 0; i < period->n_shortages; i++) {
        const struct tally *part = &period->shortages[i];

        draw(period, part);
        if (n > 0 && fabs(part->short_start - period->shortages[n - 1].short_start) <= SAME_SECONDS)
            tally_add(&period->shortages[n - 1], part);
        else
            memmove(&period->shortages[n++], part, sizeof(*part));
    }
    period->n_shortages = n;
}

int period_read(int root_fd, bool ask, double since, double until, const struct sample *sample,
                struct period *ret) {
    struct reading reading = {.period = ret};

    *ret = (struct period){.boot = boot_read(root_fd)};
    totals_init(&ret->totals, NAN);

    /* The daemon takes a sample when it is asked, so "now" is when it has answered. */
    double now = now_seconds(CLOCK_BOOTTIME);
    ret->until = isnan(until) ? HUGE_VAL : until - ret->boot.epoch;
    ret->since = isnan(since) ? MIN(ret->until, now) - DAY_SECONDS : since - ret->boot.epoch;
    if (ask)
        ask_daemon(&reading);
    ret->until = isnan(until) ? now_seconds(CLOCK_BOOTTIME) : ret->until;
    ret->faults = tally_log_read(root_fd, &ret->boot, ret->since, add_tally, &reading);
    if (ret->totals.start < ret->since)
        ret->totals.start = ret->since;
    if (ret->totals.end > ret->until)
        ret->totals.end = ret->until;

    size_t n = ret->n_shortages;
    if (n > 0)
        qsort(ret->shortages, n, sizeof(*ret->shortages), compare_times);
    ret->outlook = outlook_of(&ret->totals, n > 0 ? &ret->shortages[n - 1] : NULL, sample);
    if (ret->until < now - SAME_SECONDS)
        ret->outlook.losing_share = 0;
    join_parts(ret);
    return reading.out_of_memory ? -ENOMEM : 0;
}

void period_done(struct period *period) {
    free(TAKE_PTR(period->shortages));
}

struct outlook last_day(int root_fd, bool ask, const struct sample *sample) {
    _cleanup_(period_done) struct period period = {0};

    period_read(root_fd, ask, NAN, NAN, sample, &period);
    return period.outlook;
}
