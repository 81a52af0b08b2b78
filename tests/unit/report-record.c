/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The record's file, and what zswapctl makes of it. */

#include <criterion/criterion.h>
#include <sys/stat.h>

#include "tree.h"
#include "zswapctl/report.h"

#define RECORD "var/lib/zswapd/record"
#define DAY 86400.0

static struct tree *tree;
static struct boot boot;
static struct period period;
static struct sample sample;

static void begin(void) {
    tree = tree_new();
    tree_write(tree, "var/lib/other", "\n");
    tree_write(tree, "proc/sys/kernel/random/boot_id", "abc-123\n");
    boot = boot_read(tree->fd);
    sample_clear(&sample);
    sample.memory.total_bytes = GIB;
}

static void end(void) {
    period_done(&period);
    tree_free(tree);
}

TestSuite(report_record, .init = begin, .fini = end, .timeout = 120);

static struct tally shortage(double seconds_ago, double lost_seconds, const char *path) {
    struct party party = {.amount = lost_seconds};
    struct tally tally;

    tally_init(&tally, (double)now_usec(CLOCK_BOOTTIME) / USEC_PER_SEC - seconds_ago);
    tally.short_start = tally.totals.start;
    tally.short_end = tally.totals.end = tally.totals.start + 100;
    tally.totals.figures[FIGURE_LOST] = lost_seconds;
    tally.deeds = 1U << DEED_RESTORED;
    snprintf(party.path, sizeof(party.path), "%s", path);
    tally_note_waiter(&tally, &party);
    return tally;
}

static void append(struct tally tally) {
    _cleanup_free_ char *line = json_finish(tally_to_json(&tally, &boot));

    cr_assert_eq(tally_log_append(tree->fd, line), 0);
}

static size_t read_days(double days) {
    period_done(&period);
    cr_assert_eq(period_read(tree->fd, false, (double)time(NULL) - days * DAY, NAN, &sample, &period), 0);
    return period.n_shortages;
}

Test(report_record, a_tally_comes_back_as_it_was_and_anyone_may_read_it) {
    struct stat file, folder;

    umask(077);
    append(shortage(1000, 7.5, "a\n\"b\"\xff%41"));
    cr_assert_eq(read_days(1), 1);
    cr_assert_str_eq(period.shortages[0].waiters[0].path, "a\n\"b\"\xff%41");
    cr_assert(period.outlook.lost_seconds == 7.5 && period.shortages[0].deeds == 1U << DEED_RESTORED);
    cr_assert(fstatat(tree->fd, RECORD, &file, 0) == 0 &&
              fstatat(tree->fd, "var/lib/zswapd", &folder, 0) == 0);
    cr_assert((file.st_mode & 0777) == 0644 && (folder.st_mode & 0777) == 0755);
}

Test(report_record, the_parts_of_a_shortage_are_joined_and_older_ones_left_out) {
    struct tally second = shortage(900, 2, "db");

    second.short_start -= 100;
    append(shortage(2 * DAY, 50, "old"));
    append(shortage(1000, 1, "db"));
    append(second);
    cr_assert_eq(read_days(1), 1);
    cr_assert(period.shortages[0].waiters[0].amount == 3 && period.outlook.lost_seconds == 3);
    cr_assert(period.chart[0] > 0 && period.chart[CHART_COLUMNS - 1] > period.chart[0]);
    cr_assert_eq(read_days(3), 2);
}

Test(report_record, a_wrong_clock_moves_the_lines_of_other_boots_only) {
    boot.epoch -= 400 * DAY;
    append(shortage(1000, 1, "db"));
    cr_assert_eq(read_days(1), 1);
    tree_write(tree, "proc/sys/kernel/random/boot_id", "def-456\n");
    cr_assert_eq(read_days(399), 0);
    cr_assert_eq(read_days(401), 1);
}

Test(report_record, damage_costs_only_its_own_line) {
    tree_write(
        tree, RECORD,
        "[]\n{\"version\":2}\n{\"version\":1,\"boot\":\"abc-123\",\"start\":5,\"end\":1e99}\n{\"versi");
    append(shortage(1000, 1, "db"));
    cr_assert_eq(read_days(1), 1);
    cr_assert(period.faults.damaged == 3 && period.faults.foreign == 1);
}

Test(report_record, it_stays_under_ten_mib_and_keeps_the_latest_nine) {
    static char filler[100 * KIB];
    uint64_t bytes = 0;
    struct stat file;

    memset(filler, ' ', sizeof(filler) - 1);
    for (int i = 0; i < 130; i++) {
        append(shortage(DAY - 200 * i, 1, "db"));
        cr_assert_eq(tally_log_append(tree->fd, filler), 0);
    }
    for (int part = 0; part < 20; part++) {
        char path[64];

        snprintf(path, sizeof(path), part > 0 ? RECORD ".%d" : RECORD, part);
        bytes += fstatat(tree->fd, path, &file, 0) == 0 ? (uint64_t)file.st_size : 0;
    }
    cr_assert_leq(bytes, 10 * MIB);
    cr_assert(read_days(2) > 81 && period.n_shortages < 100, "%zu", period.n_shortages);
}

Test(report_record, nothing_is_estimated_from_no_record) {
    cr_assert_eq(read_days(1), 0);
    cr_assert(isnan(period.outlook.lost_seconds) && isnan(period.outlook.saved_seconds));
    cr_assert(period.outlook.short_bytes == UNKNOWN && period.outlook.spare_bytes == UNKNOWN);
}

/* kswapd compresses while programs run, so the cost can be more than all their waiting. */
Test(report_record, the_cost_of_compressing_is_not_called_waiting) {
    _cleanup_json_ struct json_object *document = json_tokener_parse("{'zswap':{'saved_bytes':2097152}}");
    _cleanup_free_ char *text = NULL;
    struct tally tally = shortage(1000, 16, "db");
    size_t size;
    FILE *out = open_memstream(&text, &size);

    tally.totals.figures[FIGURE_AVOIDED] = 5;
    tally.totals.figures[FIGURE_SPENT] = 25;
    append(tally);
    cr_assert_eq(read_days(1), 1);
    report_print(out, &period, document, false);
    fclose(out);
    cr_expect(strstr(text, "programs waited 16s") && strstr(text, "took an estimated 20s more CPU time"),
              "%s", text);
}
