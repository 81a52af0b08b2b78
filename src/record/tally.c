/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "record/tally.h"

#include <math.h>

#include "base/macro.h"

/* A cause needs this share of the largest growth, because a victim grows too as it reads its files back. */
#define LEAST_CAUSE_SHARE 0.1

const char *figure_name(enum figure figure) {
    static const char *const names[FIGURE_COUNT] = {
        [FIGURE_LOST] = "lost_seconds",         [FIGURE_LOST_FILE] = "file_seconds",
        [FIGURE_LIMITED] = "limited_seconds",   [FIGURE_KILLS] = "kills",
        [FIGURE_MOVED] = "swapped_bytes",       [FIGURE_WRITTEN] = "written_bytes",
        [FIGURE_UNWRITTEN] = "unwritten_bytes", [FIGURE_DROPPED] = "dropped_bytes",
        [FIGURE_AVOIDED] = "avoided_seconds",   [FIGURE_UNPRICED] = "unpriced_seconds",
        [FIGURE_SPENT] = "spent_seconds",       [FIGURE_NEEDED] = "needed_bytes",
        [FIGURE_USED] = "used_bytes",           [FIGURE_HELD] = "held_bytes",
        [FIGURE_SAVED] = "saved_bytes",
    };

    return names[figure];
}

static const struct {
    const char *name, *text;
} deeds[DEED_COUNT] = {
    [DEED_SPLIT] = {"split-huge-pages", "split huge pages"},
    [DEED_GREW] = {"grew-pool", "let the pool grow"},
    [DEED_COMPRESSOR] = {"changed-compressor", "changed how pages are packed"},
    [DEED_EVICTED] = {"evicted", "sent idle memory to disk"},
    [DEED_FLUSHED] = {"flushed", "wrote some of the pool to disk"},
    [DEED_SHIELDED] = {"shielded", "kept a service off the disk"},
    [DEED_CAPPED] = {"capped", "kept the pool within a unit's limit"},
    [DEED_RESTORED] = {"restored", "brought pages back afterwards"},
};

const char *deed_name(enum deed deed) {
    return deeds[deed].name;
}

const char *deed_text(enum deed deed) {
    return deeds[deed].text;
}

void totals_init(struct totals *totals, double time) {
    *totals = (struct totals){.start = time, .end = time};
    for (enum figure figure = FIRST_PEAK; figure < FIGURE_COUNT; figure++)
        totals->figures[figure] = NAN;
}

void totals_note_slow(struct totals *totals, const struct party *service) {
    if (streq(party_title(&totals->slowest), party_title(service)))
        totals->slowest.amount += service->amount;
    else if (service->amount > totals->slowest.amount)
        totals->slowest = *service;
}

static double peak(double a, double b) {
    return isnan(a) || b > a ? b : a;
}

static double earliest(double a, double b) {
    return -peak(-a, -b);
}

void totals_add(struct totals *totals, const struct totals *more) {
    totals->start = earliest(totals->start, more->start);
    totals->end = peak(totals->end, more->end);
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++) {
        double a = totals->figures[figure], b = more->figures[figure];

        totals->figures[figure] = figure < FIRST_PEAK ? a + b : peak(a, b);
    }
    totals_note_slow(totals, &more->slowest);
}

void tally_init(struct tally *tally, double time) {
    *tally = (struct tally){.short_start = NAN, .short_end = NAN};
    totals_init(&tally->totals, time);
}

bool tally_has_shortage(const struct tally *tally) {
    return !isnan(tally->short_start);
}

void tally_forget_shortage(struct tally *tally) {
    struct totals totals = tally->totals;

    for (enum figure figure = 0; figure <= FIGURE_MOVED; figure++)
        totals.figures[figure] = 0;
    totals.figures[FIGURE_NEEDED] = NAN;
    totals.slowest = (struct party){0};
    tally_init(tally, NAN);
    tally->totals = totals;
}

static size_t find(const struct party *list, size_t n, const struct party *party) {
    size_t i = 0;

    while (i < n - 1 && *list[i].path && !streq(party_title(&list[i]), party_title(party)))
        i++;
    return i;
}

static void place(struct party *list, size_t i, struct party party) {
    for (; i > 0 && list[i - 1].amount < party.amount; i--)
        list[i] = list[i - 1];
    list[i] = party;
}

void tally_note_cause(struct tally *tally, const struct party *cause) {
    size_t i = find(tally->causes, CAUSES_MAX, cause);

    if (cause->amount > tally->causes[i].amount)
        place(tally->causes, i, *cause);
    for (i = 1; i < CAUSES_MAX; i++)
        if (tally->causes[i].amount < LEAST_CAUSE_SHARE * tally->causes[0].amount)
            tally->causes[i] = (struct party){0};
}

void tally_note_waiter(struct tally *tally, const struct party *waiter) {
    size_t i = find(tally->waiters, WAITERS_KEPT, waiter);
    struct party sum = *waiter;

    if (streq(party_title(&tally->waiters[i]), party_title(waiter))) {
        sum.amount += tally->waiters[i].amount;
        sum.limited |= tally->waiters[i].limited;
    }
    if (sum.amount > tally->waiters[i].amount)
        place(tally->waiters, i, sum);
}

void tally_add(struct tally *tally, const struct tally *more) {
    totals_add(&tally->totals, &more->totals);
    tally->short_start = earliest(tally->short_start, more->short_start);
    tally->short_end = peak(tally->short_end, more->short_end);
    tally->deeds |= more->deeds;
    for (size_t i = 0; i < CAUSES_MAX; i++)
        tally_note_cause(tally, &more->causes[i]);
    for (size_t i = 0; i < WAITERS_KEPT; i++)
        tally_note_waiter(tally, &more->waiters[i]);
}
