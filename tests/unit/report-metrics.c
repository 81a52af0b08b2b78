/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>

#include "base/file.h"
#include "report/metrics.h"

static struct sample sample;
static struct cgroup_sample cgroups[METRICS_CGROUPS_MAX + 10];
static char *text;

static void set_up(void) {
    sample_clear(&sample);
    sample.page_bytes = 4096;
    sample.cgroups = cgroups;
}

static void tear_down(void) {
    free(text);
}

TestSuite(report_metrics, .init = set_up, .fini = tear_down, .timeout = 30);

static void render(const struct daemon_snapshot *daemon, const struct findings *findings) {
    free(TAKE_PTR(text));
    cr_assert_eq(metrics_format(&(struct snapshot){&sample, daemon}, findings, &text), 0);
}

#define expect_line(line) cr_expect(strstr(text, "\n" line "\n"), "no %s in:\n%s", line, text)

static size_t count(const char *piece) {
    size_t n = 0;

    for (const char *p = text; (p = strstr(p, piece)); p++)
        n++;
    return n;
}

static struct cgroup_sample *add_cgroup(const char *path, uint64_t stored_bytes) {
    struct cgroup_sample *cgroup = &cgroups[sample.n_cgroups++];

    cgroup_sample_clear(cgroup);
    cgroup->path = path;
    cgroup->stored_bytes = stored_bytes;
    sample.cgroup_support = CGROUP_INHERITED_WRITEBACK;
    return cgroup;
}

Test(report_metrics, names_are_pinned) {
    char pinned[8192], line[256];
    const struct metric_info *info;
    const char *rest = pinned;

    cr_assert_gt(read_file_at(AT_FDCWD, SOURCE_DIR "/monitoring/test/names", pinned, sizeof(pinned)), 0);
    for (size_t i = 0; (info = metric_info(i)); i++) {
        snprintf(line, sizeof(line), "%s{%s} %s\n", info->name, info->labels, info->type);
        rest = startswith(rest, line);
        cr_assert(rest, "not pinned: %s", line);
    }
    cr_assert_str_empty(rest, "dropped: %s", rest);
}

Test(report_metrics, unknown_is_left_out) {
    render(NULL, NULL);
    expect_line("zswapd_up 0");
    cr_expect_eq(count("\n"), 3, "%s", text);
}

Test(report_metrics, base_units) {
    sample.memory.total_bytes = 1000 * 4096;
    sample.zswap.max_pool_percent = 5;
    sample.zswap.accept_threshold_percent = 100;
    sample.counters.zswap_in_pages = UINT64_C(1) << 45;
    sample.pressure.some_usec = 12000340;
    sample.pressure.full_usec = 0;
    sample.rejects[REJECT_COMPRESS_FAIL] = 7;
    render(NULL, NULL);
    expect_line("zswap_max_pool_ratio 0.05");
    expect_line("zswap_accept_threshold_ratio 1");
    expect_line("zswap_pool_limit_bytes 204800");
    expect_line("zswap_in_bytes_total 144115188075855872");
    expect_line("zswap_pressure_some_seconds_total 12.00034");
    expect_line("zswap_pressure_full_seconds_total 0");
    expect_line("zswap_rejects_total{reason=\"compress_fail\"} 7");
    cr_expect_eq(count("zswap_rejects_total{"), 1);
}

Test(report_metrics, daemon_and_findings) {
    static struct findings findings = {1, {{.id = FINDING_NO_PSI, .severity = SEVERITY_WARNING}}};
    struct daemon_snapshot daemon = {
        .config = &(struct config){.dry_run = true},
        .plan = &(struct plan){.activity = ACTIVITY_IDLE, .mode = MODE_QUIET},
        .decisions[KNOB_ENABLED][REASON_CONFIGURED] = 2,
        .reload_failed = true,
        .lost_seconds = 12.5,
        .day = {.saved_seconds = -0.25, .short_bytes = UNKNOWN},
    };

    sample.held_knobs = 1 << KNOB_COMPRESSOR;
    render(&daemon, &findings);
    expect_line("zswapd_up 1");
    expect_line("zswapd_dry_run 1");
    expect_line("zswapd_lost_seconds_total 12.5");
    expect_line("zswapd_saved_seconds -0.25");
    cr_expect_eq(count("zswapd_ram_short_bytes"), 0);
    expect_line("zswapd_reload_failed 1");
    expect_line("zswapd_state{state=\"idle\"} 1");
    expect_line("zswapd_state{state=\"active\"} 0");
    expect_line("zswapd_mode{mode=\"quiet\"} 1");
    expect_line("zswapd_mode{mode=\"grow\"} 0");
    expect_line("zswapd_knob_held{knob=\"compressor\"} 1");
    expect_line("zswapd_decisions_total{knob=\"enabled\",reason=\"configured\"} 2");
    expect_line("zswapd_finding{id=\"no-psi\",severity=\"warning\"} 1");
    expect_line("zswapd_findings{severity=\"warning\"} 1");
    expect_line("zswapd_findings{severity=\"error\"} 0");
}

Test(report_metrics, histograms_add_up) {
    sample.module.loaded = true;
    sample.module.load_nsec = (struct histogram){3, {1024, 2048, UNKNOWN}, {1, 2, 4}, 1234567890};
    render(NULL, NULL);
    expect_line("zswap_load_duration_seconds_bucket{le=\"0.000001024\"} 1\n"
                "zswap_load_duration_seconds_bucket{le=\"0.000002048\"} 3\n"
                "zswap_load_duration_seconds_bucket{le=\"+Inf\"} 7\n"
                "zswap_load_duration_seconds_sum 1.23\n"
                "zswap_load_duration_seconds_count 7");
}

Test(report_metrics, one_page_does_not_show_its_size) {
    struct histogram *sizes = &sample.module.compressed_bytes;

    sample.module.loaded = true;
    *sizes = (struct histogram){4, {512, 1024, 1536, UNKNOWN}, {200, 100, 300, 0}, MIB + 5};
    render(NULL, NULL);
    expect_line("zswap_compressed_size_bytes_bucket{le=\"1024\"} 256\n"
                "zswap_compressed_size_bytes_bucket{le=\"+Inf\"} 512\n"
                "zswap_compressed_size_bytes_sum 1048576");

    _cleanup_free_ char *before = TAKE_PTR(text);
    sizes->counts[1]++;
    sizes->sum += 777;
    render(NULL, NULL);
    cr_expect_str_eq(text, before);
}

Test(report_metrics, names_never_merge) {
    char first[600] = "", second[600] = "";

    add_cgroup("a\\x2d\"b", 1);
    add_cgroup("\xff\x1b", 2);
    add_cgroup("%FF%1B", 3);
    add_cgroup(memset(first, 'x', 598), 4);
    add_cgroup(memset(second, 'x', 599), 5);
    render(NULL, NULL);
    expect_line("zswap_cgroup_pool_stored_bytes{cgroup=\"a\\\\x2d\\\"b\"} 1");
    expect_line("zswap_cgroup_pool_stored_bytes{cgroup=\"%FF%1B\"} 2");
    expect_line("zswap_cgroup_pool_stored_bytes{cgroup=\"%25FF%251B\"} 3");
    expect_line("zswap_cgroups_omitted 2");
    cr_expect_eq(count("{cgroup="), 3);
}

Test(report_metrics, cap_keeps_the_largest_and_the_blocked) {
    char names[ELEMENTSOF(cgroups)][8];

    /* 7 has no factor in common with 60, so this shuffles the sizes 0 to 59. */
    for (size_t i = 0; i < ELEMENTSOF(cgroups); i++) {
        size_t size = i * 7 % ELEMENTSOF(cgroups);

        snprintf(names[i], sizeof(names[i]), "c%zu", size);
        add_cgroup(names[i], size)->writeback = size != 1;
    }
    render(NULL, NULL);
    cr_expect_eq(count("zswap_cgroup_pool_stored_bytes{"), 50);
    cr_expect_eq(count("\"c1\"") + count("\"c11\"") + count("\"c59\""), 3);
    cr_expect_eq(count("\"c10\""), 0);
    expect_line("zswap_cgroups_omitted 9");
}

Test(report_metrics, full_disk_is_an_error) {
    _cleanup_fclose_ FILE *out = fopen("/dev/full", "we");

    cr_assert(out);
    cr_assert_eq(metrics_write(out, &(struct snapshot){.sample = &sample}, NULL), -EIO);
}

Test(report_metrics, a_container_gets_series_and_its_name_once_it_has_lasted) {
    struct cgroup_sample *container = add_cgroup("docker/0a", MIB);

    container->name = "docker:web";
    container->fleeting = true;
    render(NULL, NULL);
    cr_expect_eq(count("docker"), 0);
    expect_line("zswap_cgroups_omitted 1");

    container->fleeting = false;
    render(NULL, NULL);
    expect_line("zswap_cgroup_info{cgroup=\"docker/0a\",name=\"docker:web\"} 1");
}
