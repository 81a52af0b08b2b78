/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>
#include <math.h>

#include "report/json.h"

TestSuite(report_json, .timeout = 30);

static void expect_at(struct json_object *document, const char *pointer, const char *expected) {
    struct json_object *value = NULL;

    cr_assert_eq(json_pointer_get(document, pointer, &value), 0, "there is no %s", pointer);
    cr_expect_str_eq(json_object_to_json_string_ext(value, JSON_C_TO_STRING_NOSLASHESCAPE), expected);
}

static void expect_keys(struct json_object *object, const char *expected) {
    char keys[512] = "", *end = keys;

    cr_assert(json_object_is_type(object, json_type_object));
    json_object_object_foreach (object, key, value) {
        (void)value;
        end += sprintf(end, "%s%s", end > keys ? " " : "", key);
    }
    cr_expect_str_eq(keys, expected);
}

static struct json_object *parse(char *text) {
    struct json_object *document = json_tokener_parse(text);

    free(text);
    return document;
}

static void make_idle(struct sample *sample) {
    sample_clear(sample);
    sample->zswap.present = sample->zswap.enabled = 1;
    sample->swap.total_bytes = GIB;
}

Test(report_json, values) {
    _cleanup_json_ struct json_object *array = json_object_new_array();

    json_add_uint(array, NULL, UNKNOWN);
    json_add_uint(array, NULL, UNKNOWN - 1);
    json_add_flag(array, NULL, UNKNOWN);
    json_add_flag(array, NULL, 0);
    json_add_real(array, NULL, INFINITY);
    json_add_real(array, NULL, 0.1);
    json_add_real(array, NULL, 1797731444.125);
    json_add_text(array, NULL, "");
    json_add_escaped(array, NULL, "a\\x2d\"\033\xff%");
    json_add_uint(NULL, "lost", 1);
    expect_at(array, "",
              "[null,18446744073709551614,null,false,null,0.1,1797731444.125,null,"
              "\"a\\\\x2d\\\"%1B%FF%25\"]");
}

Test(report_json, reading_tolerates_any_shape) {
    _cleanup_json_ struct json_object *document = json_tokener_parse("{\"n\":1,\"s\":\"x\",\"a\":[1]}");

    cr_expect_eq(json_get_uint(document, "s"), UNKNOWN);
    cr_expect_null(json_get_text(document, "n"));
    cr_expect(isnan(json_get_real(document, "none")));
    cr_expect_null(json_get(json_get(document, "a"), "n"));
    cr_expect_str_eq(json_get_word(NULL, "s"), "unknown");
    cr_expect_eq(json_length(document), 0);
}

Test(report_json, the_names_in_status_are_frozen) {
    _cleanup_json_ struct json_object *status = NULL;
    struct sample sample;

    make_idle(&sample);
    sample.pressure.some_avg10 = 1234;
    sample.module.loaded = true;
    sample.swap.n_devices = 1;
    sample.swap.devices[0] = (struct swap_device){"/swap\tfile", true, false, -2, 8, 4};
    status = json_status(&sample, NULL);

    expect_keys(status, "schema state reason message daemon zswap pool swap memory counters pressure module");
    expect_keys(json_get(status, "zswap"),
                "enabled compressor zpool max_pool_percent accept_threshold_percent shrinker_enabled");
    expect_keys(json_get(status, "pool"),
                "size_bytes limit_bytes resume_bytes stored_bytes saved_bytes gap_bytes ratio hit_ratio");
    expect_keys(
        json_get(status, "swap"),
        "total_bytes used_bytes in_zswap_bytes on_disk_bytes cached_bytes zero_bytes on_zram_bytes devices");
    expect_keys(json_get(status, "memory"), "total_bytes available_bytes page_bytes");
    expect_keys(json_get(status, "counters"),
                "zswap_in_pages zswap_out_pages written_back_pages disk_in_pages disk_out_pages");
    expect_keys(json_get(status, "module"), "stored_pages rejected_pages loaded_pages missed_probes");
    expect_at(status, "/pressure", "{\"some_avg10\":12.34,\"full_avg10\":null}");
    expect_at(
        status, "/swap/devices/0",
        "{\"path\":\"/swap%09file\",\"type\":\"file\",\"priority\":-2,\"size_bytes\":8,\"used_bytes\":4}");
}

Test(report_json, the_daemon_is_believed_unless_the_kernel_contradicts_it) {
    _cleanup_json_ struct json_object *daemon =
        json_tokener_parse("{\"state\":\"active\",\"reason\":\"swapping\",\"module\":{\"stored_pages\":7}}");
    struct sample sample;

    make_idle(&sample);
    _cleanup_json_ struct json_object *agreed = json_status(&sample, daemon);
    expect_at(agreed, "/state", "\"active\"");
    expect_at(agreed, "/module/stored_pages", "7");
    expect_at(agreed, "/pressure", "null");

    sample.swap.total_bytes = 0;
    _cleanup_json_ struct json_object *stale = json_status(&sample, daemon);
    expect_at(stale, "/state", "\"inactive\"");
    expect_at(stale, "/reason", "\"no-swap\"");
}

Test(report_json, the_daemons_answers) {
    _cleanup_(config_freep) struct config *config = NULL;
    _cleanup_(policy_freep) struct policy *policy = NULL;
    const struct history_entry history[] = {
        {.decision = {.knob = KNOB_MAX_POOL_PERCENT, .from = "20", .to = "35"}},
        {.decision =
             {.knob = KNOB_WRITEBACK, .from = "1", .to = "0", .n_evidence = 1, .evidence = {{"ratio", 2.5}}},
         .realtime_usec = 1500000,
         .cgroup = "a\xff",
         .error = -EIO},
    };
    const struct override override = {"writeback", "a*\xff", "protect", UNKNOWN};
    struct cgroup_sample cgroup;
    struct sample sample;

    cr_assert(config_new(&config) == 0 && policy_new(&policy) == 0);
    make_idle(&sample);
    cgroup_sample_clear(&cgroup);
    sample.n_cgroups = 1;
    sample.cgroups = &cgroup;
    sample.held_knobs = 1 << KNOB_ZPOOL;
    const struct daemon_snapshot daemon = {
        .config = config,
        .policy = policy,
        .plan = &(struct plan){.mode = MODE_EVICT, .ceiling_reason = REASON_BOUNDS},
        .n_history = 2,
        .history = history,
        .n_overrides = 1,
        .overrides = &override};
    const struct snapshot snapshot = {&sample, &daemon};

    _cleanup_json_ struct json_object *status = parse(json_daemon_status(&snapshot));
    expect_keys(
        json_get(status, "daemon"),
        "running responding pid version uptime_seconds dry_run reload_failed write_errors shielded_cgroups "
        "mode mode_message steering held pool_floor_percent pool_ceiling_percent bound drain loss cold "
        "compressors overrides "
        "last_decision");
    expect_at(status, "/daemon/mode", "\"evict\"");
    expect_at(status, "/daemon/held", "[\"zpool\"]");
    expect_at(
        status, "/daemon/overrides/0",
        "{\"key\":\"writeback\",\"cgroup\":\"a*%FF\",\"value\":\"protect\",\"remaining_seconds\":null}");
    expect_keys(json_get(json_get(status, "daemon"), "last_decision"),
                "knob cgroup from to reason message evidence timestamp_seconds dry_run error");
    expect_at(status, "/daemon/last_decision/cgroup", "\"a%FF\"");

    _cleanup_json_ struct json_object *list = parse(json_daemon_history(&snapshot));
    expect_at(list, "/decisions/0/to", "35");
    expect_at(list, "/decisions/0/cgroup", "null");
    expect_at(list, "/decisions/1/to", "false");
    expect_at(list, "/decisions/1/evidence", "{\"ratio\":2.5}");
    expect_at(list, "/decisions/1/timestamp_seconds", "1.5");
    expect_at(list, "/decisions/1/error", "\"Input/output error\"");

    _cleanup_json_ struct json_object *verdicts = parse(json_daemon_cgroups(&snapshot));
    expect_keys(json_object_array_get_idx(json_get(verdicts, "cgroups"), 0),
                "path name id mode shielded guarded held reason message limited_by retry_seconds wakings "
                "since_waking_seconds waking_cost_seconds cold");
}

Test(report_json, rates_and_verdicts_follow_the_cgroup_and_not_its_name) {
    _cleanup_json_ struct json_object *daemon =
        json_tokener_parse("{\"cgroups\":[{\"path\":\"a\",\"id\":1,\"mode\":\"never\"},{\"path\":\"a/"
                           "b\",\"id\":2,\"mode\":\"auto\"}]}");
    struct cgroup_sample before[2] = {{.id = 2}, {.id = 1, .zswap_in_pages = 100}};
    struct cgroup_sample after[2] = {
        {.id = 1, .path = "a", .time_usec = 500000, .zswap_in_pages = 150, .disk_in_pages = UNKNOWN},
        {.id = 3, .path = "a/b", .time_usec = 500000, .writeback = 1},
    };
    const struct sample earlier = {.n_cgroups = 2, .cgroups = before},
                        now = {.n_cgroups = 2, .cgroups = after};
    _cleanup_json_ struct json_object *document = json_cgroups(&now, &earlier, daemon);

    expect_keys(json_object_array_get_idx(json_get(document, "cgroups"), 0),
                "path name id memory_bytes swap_bytes pool_bytes stored_bytes saved_bytes ratio "
                "on_disk_bytes pressure "
                "pages_per_second writeback verdict");
    expect_at(document, "/cgroups/0/pages_per_second",
              "{\"zswap_in\":100,\"zswap_out\":0,\"written_back\":0,\"disk_in\":null,\"refault_anon\":0,"
              "\"refault_file\":0,\"rejected\":0}");
    expect_at(document, "/cgroups/0/verdict", "{\"mode\":\"never\"}");
    expect_at(document, "/cgroups/1/pages_per_second", "null");
    expect_at(document, "/cgroups/1/verdict", "null");
    expect_at(document, "/cgroups/1/writeback", "{\"own\":true,\"effective\":false,\"blocked_by\":\"a\"}");
}

Test(report_json, verdicts_are_bounded_and_keep_those_that_matter) {
    static struct cgroup_sample cgroups[2 * JSON_VERDICTS_MAX];
    _cleanup_(policy_freep) struct policy *policy = NULL;

    cr_assert_eq(policy_new(&policy), 0);
    for (size_t i = 0; i < ELEMENTSOF(cgroups); i++)
        cgroups[i] = (struct cgroup_sample){.id = i, .path = "a", .swap_bytes = i == 800, .held = i == 900};

    const struct snapshot snapshot = {&(struct sample){.n_cgroups = ELEMENTSOF(cgroups), .cgroups = cgroups},
                                      &(struct daemon_snapshot){.policy = policy}};
    _cleanup_json_ struct json_object *verdicts = parse(json_daemon_cgroups(&snapshot));
    cr_expect_eq(json_length(json_get(verdicts, "cgroups")), JSON_VERDICTS_MAX);
    expect_at(verdicts, "/cgroups/0/id", "900");
    expect_at(verdicts, "/cgroups/1/id", "800");
}
