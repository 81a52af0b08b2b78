/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/output/bookkeeper.h"

#include "record/observer.h"
#include "report/describe.h"
#include "report/tally-log.h"
#include "zswapd/output/journal.h"
#include "zswapd/support/worker.h"

#define HOUR_SECONDS 3600
#define HOURS (DAY_SECONDS / HOUR_SECONDS + 1)

/*
 * The record holds a month, however long the names are and however often shortages come, because it grows no
 * faster than this. Beyond that rate, tallies are added up before they are written.
 */
#define BYTES_PER_SECOND ((RECORD_PARTS - 1.0) * RECORD_PART_BYTES / (31 * DAY_SECONDS))
#define BURST_BYTES (128.0 * KIB)

/* A daemon that is restarted again and again must not push the record out. */
#define SHORTEST_RUN_SECONDS 60

#define RETRY_SECONDS 300
#define LAST_WRITE_WAIT_USEC (2 * USEC_PER_SEC)

struct bookkeeper {
    int root_fd;
    bool writes;
    struct observer observer;
    struct totals run;          /* the tallies that have been taken since the start */
    struct totals hours[HOURS]; /* and those of the last day, by the hour in which they ended */
    struct tally waiting;       /* taken, and not yet given to the thread */
    double due_time, paid_time; /* of the next write; and up to when the rate has been used */

    struct worker *worker;
    struct tally writing; /* the thread reads this while it runs */
    int error, length;    /* and it writes these */
};

static bool is_empty(const struct totals *totals) {
    return isnan(totals->end);
}

static void write_tally(void *userdata) {
    struct bookkeeper *books = userdata;
    struct boot boot = boot_read(books->root_fd);
    _cleanup_free_ char *line = json_finish(tally_to_json(&books->writing, &boot));
    int r = line ? tally_log_append(books->root_fd, line) : -ENOMEM;

    books->length = line ? (int)strlen(line) + 1 : 0;
    if (TAKE(books->error, r) != r && r < 0)
        log_warning_errno(r, "Cannot write " RECORD_PATH ": %m. zswapd keeps the figures while it runs, and "
                             "writes them once that is mended.");
}

static void add_to_day(const struct tally *tally, void *userdata) {
    struct bookkeeper *books = userdata;
    double now = now_seconds(CLOCK_BOOTTIME), end = tally->totals.end;

    if (is_empty(&tally->totals) || end > now + HOUR_SECONDS || end < -DAY_SECONDS)
        return;

    struct totals *hour = &books->hours[(uint64_t)(end + DAY_SECONDS) / HOUR_SECONDS % HOURS];
    if (!(fabs(hour->end - end) <= HOUR_SECONDS))
        totals_init(hour, NAN);
    totals_add(hour, &tally->totals);
}

int bookkeeper_new(int root_fd, bool writes, struct bookkeeper **ret) {
    _cleanup_free_ struct bookkeeper *books = calloc(1, sizeof(*books));
    int r = books ? worker_new("zswap-record", write_tally, books, &books->worker) : -ENOMEM;
    struct boot boot = boot_read(root_fd);

    if (r < 0)
        return r;
    books->root_fd = root_fd;
    books->writes = writes;
    observer_init(&books->observer);
    totals_init(&books->run, NAN);
    tally_init(&books->waiting, NAN);
    tally_init(&books->writing, NAN);
    for (size_t i = 0; i < HOURS; i++)
        totals_init(&books->hours[i], NAN);
    tally_log_read(root_fd, &boot, now_seconds(CLOCK_BOOTTIME) - DAY_SECONDS, add_to_day, books);
    *ret = TAKE_PTR(books);
    return 0;
}

static void log_shortage(const struct tally *shortage, int root_fd) {
    const double *figures = shortage->totals.figures;
    double epoch = boot_read(root_fd).epoch;
    struct journal_fields fields = {0};

    journal_add(&fields, MESSAGE_SHORTAGE);
    journal_add(&fields, "ZSWAPD_START=%.0f", epoch + shortage->short_start);
    journal_add(&fields, "ZSWAPD_END=%.0f", epoch + shortage->short_end);
    for (enum figure figure = 0; figure <= FIGURE_WRITTEN; figure++)
        journal_add(&fields, "ZSWAPD_%s=%.*f", figure_name(figure), figure < FIGURE_KILLS, figures[figure]);
    if (*shortage->causes[0].path)
        journal_add_escaped(&fields, "ZSWAPD_CAUSE", shortage->causes[0].path);
    if (*shortage->waiters[0].path)
        journal_add_escaped(&fields, "ZSWAPD_CGROUP", shortage->waiters[0].path);
    log_full(LOG_NOTICE, 0, fields.items, "Memory was short for %s. %s",
             format_seconds(shortage->short_end - shortage->short_start).text,
             describe_shortage(shortage).text);
}

static void take_tally(struct bookkeeper *books, bool ends) {
    struct tally tally;

    observer_take(&books->observer, ends, &tally);
    if (ends && tally_has_shortage(&tally))
        log_shortage(&books->observer.shortage, books->root_fd);
    totals_add(&books->run, &tally.totals);
    add_to_day(&tally, books);
    tally_add(&books->waiting, &tally);
}

/* Returns false while the thread is at work. */
static bool collect_write(struct bookkeeper *books, double now) {
    if (is_empty(&books->writing.totals))
        return true;
    if (worker_busy(books->worker))
        return false;
    if (books->error < 0) {
        tally_add(&books->waiting, &books->writing);
        books->due_time = now + RETRY_SECONDS;
    } else {
        books->paid_time = MAX(books->paid_time, now) + books->length / BYTES_PER_SECOND;
        books->due_time = books->paid_time - BURST_BYTES / BYTES_PER_SECOND;
    }
    tally_init(&books->writing, NAN);
    return true;
}

static void start_write(struct bookkeeper *books) {
    if (!books->writes || is_empty(&books->waiting.totals))
        return;
    books->writing = books->waiting;
    tally_init(worker_kick(books->worker) == 0 ? &books->waiting : &books->writing, NAN);
}

void bookkeeper_step(struct bookkeeper *books, const struct policy *policy, const struct plan *plan,
                     const struct sample *sample, bool dry_run) {
    double now = sample_boot_seconds(sample);

    observer_step(&books->observer, policy, plan, sample, dry_run);
    if (observer_is_due(&books->observer))
        take_tally(books, observer_shortage_is_over(&books->observer));
    if (collect_write(books, now) && now >= books->due_time)
        start_write(books);
}

void bookkeeper_free(struct bookkeeper *books) {
    if (!books)
        return;
    take_tally(books, true);

    bool has_news =
        tally_has_shortage(&books->waiting) || books->run.end - books->run.start >= SHORTEST_RUN_SECONDS;
    if (has_news && worker_wait(books->worker, LAST_WRITE_WAIT_USEC) && collect_write(books, 0))
        start_write(books);
    if (worker_free(books->worker, LAST_WRITE_WAIT_USEC))
        free(books);
}

struct outlook bookkeeper_outlook(const struct bookkeeper *books, const struct sample *sample) {
    struct tally open;

    observer_peek(&books->observer, &open);

    struct totals day = open.totals;
    for (size_t i = 0; i < HOURS; i++)
        if (books->hours[i].end >= sample_boot_seconds(sample) - DAY_SECONDS)
            totals_add(&day, &books->hours[i]);
    return outlook_of(&day, &open, sample);
}

double bookkeeper_lost_seconds(const struct bookkeeper *books) {
    struct tally open;

    observer_peek(&books->observer, &open);
    return books->run.figures[FIGURE_LOST] + open.totals.figures[FIGURE_LOST];
}

char *bookkeeper_answer(const struct bookkeeper *books) {
    struct json_object *document = json_new_document(), *array = json_add_array(document, "tallies");
    struct boot boot = boot_read(books->root_fd);
    struct tally open;
    const struct tally *tallies[] = {&books->writing, &books->waiting, &open};

    observer_peek(&books->observer, &open);
    for (size_t i = 0; i < ELEMENTSOF(tallies); i++)
        if (!is_empty(&tallies[i]->totals))
            json_add(array, NULL, tally_to_json(tallies[i], &boot));
    return json_finish(document);
}
