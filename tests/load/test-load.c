/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>

#include "base/macro.h"
#include "base/units.h"
#include "meter.h"
#include "work.h"

TestSuite(load, .timeout = 30);

Test(load, every_flipped_bit_is_caught) {
    _cleanup_(pages_done) struct pages pages = {.fd = -1};

    cr_assert_eq(pages_map(1, &pages), 0);
    cr_assert_eq(pages_fill(&pages, 0, 25), 0);
    for (size_t bit = 0; bit < PAGE_BYTES * 8; bit++) {
        pages.memory[bit / 64] ^= UINT64_C(1) << bit % 64;
        if (pages_read(&pages, 0) != -EILSEQ)
            cr_assert_fail("bit %zu", bit);
        pages.memory[bit / 64] ^= UINT64_C(1) << bit % 64;
    }
    cr_assert_eq(pages_read(&pages, 0), 0);
}

Test(load, stale_misplaced_and_zeroed_pages_are_caught) {
    _cleanup_(pages_done) struct pages pages = {.fd = -1};
    char copy[PAGE_BYTES];

    cr_assert_eq(pages_map(2, &pages), 0);
    cr_assert_eq(pages_read(&pages, 0), -EILSEQ, "zeros");
    cr_assert_eq(pages_fill(&pages, 0, 0), 0);
    cr_assert_eq(pages_fill(&pages, 1, 0), 0);
    cr_assert_neq(pages.memory[1], pages.memory[2], "same-filled");

    memcpy(copy, pages.memory, PAGE_BYTES);
    for (int i = 0; i < 70000; i++)
        pages_dirty(&pages, 0);
    cr_assert_eq(pages_read(&pages, 0), 0, "the version wrapped");
    memcpy(pages.memory, copy, PAGE_BYTES);
    cr_assert_eq(pages_read(&pages, 0), -EILSEQ, "stale");
    memcpy((char *)pages.memory + PAGE_BYTES, copy, PAGE_BYTES);
    cr_assert_eq(pages_read(&pages, 1), -EILSEQ, "misplaced");
}

Test(load, a_corrupt_file_fails_the_phase) {
    char path[] = "/tmp/zswapd-test-XXXXXX";
    _cleanup_close_ int fd = mkstemp(path);
    _cleanup_fclose_ FILE *out = tmpfile();
    struct work work = {.random_state = 1, .quiet = true};
    struct phase fill = {.kind = PHASE_FILL, .name = "fill"},
                 run = {.kind = PHASE_RUN, .name = "run", .ops = 200};

    cr_assert_eq(pages_open(path, 4, &work.pages), 0);
    unlink(path);
    cr_assert_eq(work_phase(&work, &fill, out), 0);
    cr_assert_eq(work_phase(&work, &run, out), 0);
    cr_assert_eq(pwrite(fd, "x", 1, 3 * PAGE_BYTES + 4000), 1);
    cr_assert_eq(work_phase(&work, &run, out), -EILSEQ);
    pages_done(&work.pages);
}

Test(load, a_server_is_asked_for_the_page_and_must_say_ok) {
    _cleanup_(pages_done) struct pages pages = {.fd = -1};

    cr_assert_eq(pages_serve("sh", "case {} in 7) echo ok;; 8) echo okay;; *) exit;; esac", 10, &pages), 0);
    cr_assert_eq(pages_read(&pages, 7), 0);
    cr_assert_eq(pages_read(&pages, 8), -EILSEQ);
    cr_assert_eq(pages_read(&pages, 9), -ECONNRESET);
}

Test(load, a_late_phase_does_nothing_and_only_runs_are_added_up) {
    _cleanup_fclose_ FILE *out = tmpfile();
    struct work work = {.random_state = 1, .quiet = true, .epoch_usec = now_usec(CLOCK_MONOTONIC) - 2};
    struct phase fill = {.kind = PHASE_FILL, .name = "fill"}, release = {.kind = PHASE_FREE, .name = "free"},
                 run = {.kind = PHASE_RUN, .name = "run", .ops = 5, .until_usec = USEC_PER_HOUR},
                 late = {.kind = PHASE_RUN, .name = "late", .ops = 5, .until_usec = 1};

    cr_assert_eq(pages_map(4, &work.pages), 0);
    cr_assert_eq(work_phase(&work, &fill, out), 0);
    cr_assert_eq(work_phase(&work, &run, out), 0);
    cr_assert_eq(work_phase(&work, &late, out), 0);
    cr_assert_eq(work_phase(&work, &run, out), 0);
    cr_assert_eq(work.runs.ops, 10);
    cr_assert_eq(work_phase(&work, &release, out), 0);
    cr_assert_eq(work_phase(&work, &run, out), -EILSEQ);
    pages_done(&work.pages);
}

static const char *printed(const struct meter *meter) {
    static char text[512];
    FILE *out = fmemopen(text, sizeof(text), "w");

    meter_print(meter, 4000000000, out);
    fclose(out);
    return text;
}

Test(load, a_meter_prints_the_rate_and_the_latency) {
    static struct meter meter;

    for (int i = 0; i < 10; i++)
        meter_add(&meter, 500000000, 1000000);
    for (int i = 0; i < 100; i++)
        meter_add(&meter, 2500000000, 10000);
    cr_assert_str_eq(printed(&meter),
                     "\"seconds\":4.000,\"ops\":110,\"ops_per_second\":27.5,\"mean_usec\":100.0,"
                     "\"p99_usec\":1003.1,\"ops_by_second\":[10,0,100,0]");
}

Test(load, p99_follows_a_change_of_one_percent) {
    static struct meter meter;

    for (uint64_t slowest_usec = 4000; slowest_usec < 5000; slowest_usec += 40) {
        meter = (struct meter){0};
        for (uint64_t i = 1; i <= 1000; i++)
            meter_add(&meter, 0, i * slowest_usec);
        double p99_usec = strtod(strstr(printed(&meter), "p99_usec") + strlen("p99_usec\":"), NULL);
        cr_assert_float_eq(p99_usec, 0.99 * (double)slowest_usec, 0.002 * (double)slowest_usec);
    }
}

Test(load, phases_parse_or_are_refused) {
    char good[] = "run:hot=1.5M,time=500ms,name=wake-1";
    char bad[][24] = {"walk",       "run:hot=-1", "run:time",     "fill:random=101",
                      "run:cold=1", "wait",       "run:name=a\"b"};
    struct phase phase = {0};

    cr_assert_eq(phase_parse(good, &phase), 0);
    cr_assert_eq(phase.hot_bytes, 1536 * KIB);
    cr_assert_eq(phase.time_usec, 500000);
    cr_assert_str_eq(phase.name, "wake-1");
    for (size_t i = 0; i < ELEMENTSOF(bad); i++)
        cr_assert_eq(phase_parse(bad[i], &phase), -EINVAL, "case %zu", i);
}
