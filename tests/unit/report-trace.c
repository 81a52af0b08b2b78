/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "config-helpers.h"

#include <signal.h>
#include <sys/resource.h>

#include "report/trace-fields.h"
#include "report/trace-reader.h"

TestSuite(report_trace, .init = enter_scratch, .fini = leave_scratch, .timeout = 60);

#define _cleanup_writer_ _cleanup_(trace_writer_freep)

static struct config_error error;
static char text[65536];

struct input {
    FILE *file;
    struct trace_reader *reader;
    const struct trace_state *state;
};

static void input_close(struct input *in) {
    trace_reader_free(in->reader);
    fclose(in->file);
}

#define _cleanup_input_ _cleanup_(input_close)

static struct input input_open(const char *path) {
    struct input in = {.file = fopen(path, "re")};

    cr_assert_not_null(in.file, "%s", path);
    cr_assert_eq(trace_reader_new(in.file, path, &in.reader, &error), 0, "%s", error.text);
    in.state = trace_reader_state(in.reader);
    return in;
}

static bool next(struct input *in) {
    int r = trace_reader_next(in->reader, &error);

    cr_assert_geq(r, 0, "%s", error.text);
    return r;
}

static void record_config(struct trace_writer *writer, const char *max_pool_percent) {
    _cleanup_config_ struct config *config = NULL;

    cr_assert_eq(config_new(&config), 0);
    cr_assert_eq(config_set(config, "max_pool_percent", max_pool_percent, &error), 0);
    cr_assert_eq(trace_writer_append(writer, text, trace_encode_config(text, sizeof(text), config)), 0);
}

static int record_time(struct trace_writer *writer, uint64_t time_usec) {
    struct sample sample;

    sample_clear(&sample);
    sample.time_usec = time_usec;
    return trace_writer_append(writer, text, trace_encode_sample(text, sizeof(text), &sample));
}

/* Bytes that no field covers must be too few to be anything but padding. */
static void assert_covered(size_t table, char *covered, size_t size) {
    for (size_t i = 0; i < trace_tables[table].n_fields; i++)
        memset(covered + trace_tables[table].fields[i].offset, 1, trace_tables[table].fields[i].size);

    const char *gap = memmem(covered, size, (char[8]){0}, 8);
    cr_assert_null(gap, "%s: the member near offset %td is not recorded", trace_tables[table].kind,
                   gap - covered);
}

Test(report_trace, every_member_of_a_sample_has_a_field) {
    static struct sample sample;
    static struct swap_device device;
    static struct cgroup_sample cgroup;

    /* These are lines of their own. */
    memset(sample.swap.devices, 1, sizeof(sample.swap.devices));
    sample.swap.n_devices = sample.n_cgroups = SIZE_MAX;
    memset((void *)&sample.cgroups, 1, sizeof(void *));

    assert_covered(TABLE_SAMPLE, (char *)&sample, sizeof(sample));
    assert_covered(TABLE_DEVICE, (char *)&device, sizeof(device));
    assert_covered(TABLE_CGROUP, (char *)&cgroup, sizeof(cgroup));
}

/* Gives each number a value of its own, and leaves every fifth unknown. */
static void fill(size_t table, void *row) {
    for (size_t i = 0; i < trace_tables[table].n_fields; i++)
        if (trace_tables[table].fields[i].type == FIELD_UINT64)
            *(uint64_t *)((char *)row + trace_tables[table].fields[i].offset) =
                i % 5 == 4 ? UNKNOWN : ~(i + 1);
}

static void assert_same_row(size_t table, const void *a, const void *b) {
    for (size_t i = 0; i < trace_tables[table].n_fields; i++) {
        const struct trace_field *f = &trace_tables[table].fields[i];
        const char *x = (const char *)a + f->offset, *y = (const char *)b + f->offset;

        if (f->type == FIELD_PATH)
            cr_assert_str_eq(*(char *const *)x, *(char *const *)y);
        else if (f->type == FIELD_TEXT)
            cr_assert_str_eq(x, y);
        else
            cr_assert_eq(memcmp(x, y, f->size), 0, "%s differs", f->name);
    }
}

Test(report_trace, what_is_written_is_read_back) {
    _cleanup_writer_ struct trace_writer *writer = NULL;
    _cleanup_config_ struct config *config = NULL;
    struct cgroup_sample cgroups[2] = {
        {.path = "-", .name = "", .parent = NO_CGROUP, .writeback_blocker = NO_CGROUP, .has_children = true},
        {.path = "-/a b\\x2d%20\"\xff\033\nend", .name = "k8s:a:b", .writeback_blocker = 1, .held = true},
    };
    struct sample sample = {
        .zswap.compressor = "lzo-rle",
        .swap = {.n_devices = 1, .devices = {{.path = "/my swap", .is_file = true, .priority = -2}}},
        .module = {.loaded = true, .load_nsec = {2, {1000, UNKNOWN}, {7, 9}, 123}},
        .cgroup_support = CGROUP_OWN_WRITEBACK,
        .n_cgroups = 2,
        .cgroups = cgroups,
    };

    fill(TABLE_SAMPLE, &sample);
    fill(TABLE_DEVICE, &sample.swap.devices[0]);
    fill(TABLE_CGROUP, &cgroups[1]);
    cr_assert_eq(config_load(NULL, SEEDS "/config/clean.conf", &config, &error), 0);
    cr_assert_eq(config_add_rule(config, "a b\xff%", "writeback", "keep", &error), 0);
    cr_assert_eq(config_add_rule(config, "db", "reclaim_stall", "0.02%", &error), 0);
    cr_assert_eq(trace_writer_new("t", MIB, &writer), 0);
    cr_assert_eq(trace_writer_append(writer, text, trace_encode_config(text, sizeof(text), config)), 0);
    cr_assert_eq(trace_writer_append(writer, text, trace_encode_sample(text, sizeof(text), &sample)), 0);
    cr_assert_eq(trace_encode_sample(NULL, 0, &sample), strlen(text));

    _cleanup_input_ struct input in = input_open("t");
    cr_assert(next(&in));
    assert_same_config(in.state->config, config);
    cr_assert_eq(in.state->config->rules[3].stall_ppm, 200);
    cr_assert_str_eq(in.state->config->rules[2].glob, "a b\xff%");
    assert_same_row(TABLE_SAMPLE, in.state->sample, &sample);
    assert_same_row(TABLE_DEVICE, in.state->sample->swap.devices, sample.swap.devices);
    cr_assert_eq(in.state->sample->n_cgroups, 2);
    for (size_t i = 0; i < 2; i++)
        assert_same_row(TABLE_CGROUP, &in.state->sample->cgroups[i], &cgroups[i]);
    cr_assert(!next(&in) && !in.state->cut_short);
}

Test(report_trace, rotation_keeps_the_newest_samples_and_the_config) {
    _cleanup_writer_ struct trace_writer *writer = NULL;
    uint64_t last = UNKNOWN;

    cr_assert_eq(trace_writer_new("t", 8 * KIB, &writer), 0);
    record_config(writer, "10");
    for (uint64_t t = 1; t <= 500; t++) {
        if (t == 495)
            record_config(writer, "30");
        cr_assert_eq(record_time(writer, t), 0);
    }
    for (int i = 0; i < 2; i++) {
        _cleanup_input_ struct input in = input_open(i ? "t" : "t.1");

        while (next(&in)) {
            cr_assert(!known(last) || in.state->sample->time_usec == last + 1);
            last = in.state->sample->time_usec;
            cr_assert_eq(in.state->config->parameters[KNOB_MAX_POOL_PERCENT].value, last < 495 ? 10 : 30);
        }
        cr_assert(in.state->part > 0 && ftell(in.file) <= 8192);
    }
    cr_assert_eq(last, 500);
}

Test(report_trace, a_failed_write_leaves_whole_records) {
    _cleanup_writer_ struct trace_writer *writer = NULL;
    struct rlimit usual;
    struct stat st;

    cr_assert_eq(trace_writer_new("t", MIB, &writer), 0);
    record_config(writer, "10");
    cr_assert_eq(record_time(writer, 1), 0);
    cr_assert(stat("t", &st) == 0 && getrlimit(RLIMIT_FSIZE, &usual) == 0);
    signal(SIGXFSZ, SIG_IGN);
    record_config(writer, "30");

    setrlimit(RLIMIT_FSIZE, &(struct rlimit){(rlim_t)st.st_size + 20, usual.rlim_max});
    int r = record_time(writer, 2);
    setrlimit(RLIMIT_FSIZE, &usual);
    cr_assert_eq(r, -EFBIG);
    cr_assert_eq(record_time(writer, 3), 0);

    _cleanup_input_ struct input in = input_open("t");
    cr_assert(next(&in) && next(&in));
    cr_assert_eq(in.state->sample->time_usec, 3);
    cr_assert_eq(in.state->config->parameters[KNOB_MAX_POOL_PERCENT].value, 30);
}

Test(report_trace, only_traces_are_replaced) {
    _cleanup_writer_ struct trace_writer *writer = NULL;

    put_file("notes", "precious");
    put_file("t.1", "precious");
    cr_assert_eq(symlink("notes", "link"), 0);
    cr_assert_eq(trace_writer_new("notes", MIB, &writer), -EEXIST);
    cr_assert_eq(trace_writer_new("link", MIB, &writer), -EEXIST);
    cr_assert_eq(trace_writer_new("t", MIB, &writer), -EEXIST);

    put_file("old", "zswapd-trace 1 5 0\n");
    cr_assert_eq(trace_writer_new("old", MIB, &writer), 0);
    _cleanup_input_ struct input in = input_open("old.1");
    cr_assert_eq(in.state->run, 5);
}

Test(report_trace, strange_fields_are_passed_over_and_missing_ones_are_unknown) {
    _cleanup_input_ struct input in = input_open(SEEDS "/trace/few-fields.trace");
    const struct sample *s = in.state->sample;

    cr_assert(next(&in));
    cr_assert(s->page_bytes == 4096 && s->zswap.enabled == 0 && !known(s->memory.total_bytes));
    cr_assert(s->cgroups[1].id == 8 && !known(s->cgroups[1].pool_bytes));
    cr_assert_not_null(config_match(in.state->config, RULE_WRITEBACK, s->cgroups[1].path, ""));
    cr_assert(next(&in));
    cr_assert(!known(s->zswap.enabled) && !*s->zswap.compressor && s->n_cgroups == 0);
}

Test(report_trace, a_file_may_end_anywhere) {
    ssize_t length = read_file_at(AT_FDCWD, SEEDS "/trace/few-fields.trace", text, sizeof(text));
    const ssize_t first = strstr(text, "\nsample") - text + 1, second = strstr(text, "sample 2") - text;

    for (ssize_t cut = length; cut >= first; text[--cut] = '\0') {
        put_file("t", text);

        _cleanup_input_ struct input in = input_open("t");
        int n = 0;
        while (next(&in))
            n++;
        cr_assert_eq(n, (cut >= second) + (cut == length));
        cr_assert_eq(in.state->cut_short, cut != first && cut != second && cut != length);
    }
}

#define START "zswapd-trace 1 1 0\nfields sample time_usec\nfields cgroup parent\nconfig\nend\n"

Test(report_trace, what_cannot_be_trusted_is_refused) {
    static const char *const cases[][2] = {
        {"", "t:1: not a trace"},
        {"[zswap]\n", "t:1: not a trace"},
        {"zswapd-trace 2\n", "version 2, and only version 1 can be read; upgrade"},
        {"zswapd-trace 1 1 0\nsample\nend\n", "t:2: a sample comes before any config"},
        {START "sample 1x\nend\n", "t:6: time_usec has a bad value"},
        {START "sample 1 2\nend\n", "t:6: the line does not have the 1 values"},
        {START "sample 2\nend\nsample 1\nend\n", "t:8: the sample has no time, or is earlier"},
        {START "sample 1\ncgroup 0\nend\n", "t:7: the cgroup comes before its ancestor"},
        {START "sample 1\nsample 2\nend\n", "t:7: \"sample\" does not belong"},
    };

    for (size_t i = 0; i < ELEMENTSOF(cases); i++) {
        put_file("t", cases[i][0]);

        _cleanup_input_ struct input in = {.file = fopen("t", "re")};
        int r = trace_reader_new(in.file, "t", &in.reader, &error);
        while (in.reader && (r = trace_reader_next(in.reader, &error)) > 0)
            continue;
        cr_assert_lt(r, 0, "%s", cases[i][0]);
        assert_contains(error.text, cases[i][1]);
    }
}

/* Recorded by release 1.0 on Linux 6.12, with zswapmon. Never replace it: later releases must read it. */
#define VERSION_1 SEEDS "/trace/version-1.trace"

Test(report_trace, a_trace_of_version_1_is_read) {
    _cleanup_input_ struct input in = input_open(VERSION_1);
    const struct sample *s = in.state->sample;
    int n = 1;

    cr_assert(next(&in));
    cr_assert(s->time_usec == 15710231 && s->memory.total_bytes == 486834176 && s->module.loaded);
    cr_assert(s->zswap.max_pool_percent == 20 && !known(s->rejects[REJECT_POOL_LIMIT]));
    cr_assert_eq(s->cgroup_support, CGROUP_INHERITED_WRITEBACK);
    cr_assert_str_eq(s->swap.devices[0].path, "/dev/vdb");
    cr_assert_str_eq(s->cgroups[s->cgroups[4].parent].path, "system.slice");
    cr_assert_eq(in.state->config->pool_ceiling_percent, 2);
    while (next(&in))
        n++;
    cr_assert_eq(n, 6);
    cr_assert_eq(in.state->config->pool_ceiling_percent, 50);
    cr_assert_eq(in.state->config->rules[0].writeback, WRITEBACK_NEVER);
}

/* A renamed field would not fail: it would quietly be unknown in every old trace. */
Test(report_trace, no_field_of_version_1_is_lost) {
    char *rest = text;

    cr_assert_gt(read_file_at(AT_FDCWD, VERSION_1, text, sizeof(text)), 0);
    strsep(&rest, "\n");
    for (const struct trace_table *table = trace_tables; table <= &trace_tables[TABLE_CGROUP]; table++) {
        char *line = strsep(&rest, "\n") + strlen("fields ");

        cr_assert(streq(strsep(&line, " "), table->kind));
        for (const char *name; (name = strsep(&line, " "));) {
            size_t i = 0;

            while (i < table->n_fields && !streq(table->fields[i].name, name))
                i++;
            cr_assert_lt(i, table->n_fields, "%s is gone", name);
        }
    }
}
