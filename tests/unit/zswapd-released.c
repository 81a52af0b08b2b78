/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What earlier releases stored opens whole. Commit 30c226d wrote the files in released/, and commit f158c70
 * those in released/later/. They must never be made anew.
 */

#include <criterion/criterion.h>
#include <fcntl.h>

#include "base/file.h"
#include "report/trace-reader.h"
#include "zswapd-rig.h"
#include "zswapd/knobs/undo.h"

#define RELEASED SOURCE_DIR "/tests/unit/released/"

TestSuite(zswapd_released, .init = rig_init, .fini = rig_done, .timeout = 60);

static const char *released(const char *path) {
    static char text[4096];

    cr_assert_gt(read_file_at(AT_FDCWD, path, text, sizeof(text)), 0);
    return text;
}

static struct ledger load_undo(const char *path) {
    struct ledger ledger;

    tree_write(rig.tree, "run/zswapd/undo", "%s", released(path));
    cr_assert_eq(ledger_init(&ledger), 0);
    cr_assert_eq(undo_load(&ledger, rig.runtime.dir_fd), 0);
    return ledger;
}

Test(zswapd_released, the_undo_log) {
    _cleanup_(ledger_done) struct ledger ledger = load_undo(RELEASED "undo");

    cr_assert_str_eq(ledger.records[KNOB_ENABLED].original, "0");
    cr_assert_str_eq(ledger.records[KNOB_MAX_POOL_PERCENT].value, "30");
    cr_assert_str_eq(ledger.records[KNOB_ACCEPT_THRESHOLD_PERCENT].original, "90");
    cr_assert_str_eq(ledger_find(&ledger, 691, KNOB_WRITEBACK)->path, "system.slice/db.service");
}

Test(zswapd_released, the_config_and_the_overrides) {
    tree_write(rig.tree, "run/zswapd/overrides", "%s", released(RELEASED "overrides"));
    rig_start(released(RELEASED "zswapd.conf"));
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "30");
    cr_assert_str_eq(rig_parameter("accept_threshold_percent"), "80");
    cr_assert_eq(rig.daemon.config->write_budget_bytes, 20 * GIB);
    cr_assert_eq(config_match(rig.daemon.config, RULE_WRITEBACK, "system.slice/db.service", "")->writeback,
                 WRITEBACK_PROTECT);
    cr_assert_eq(config_match(rig.daemon.config, RULE_WRITEBACK, "machine.slice/a", "")->writeback,
                 WRITEBACK_ALWAYS);
}

Test(zswapd_released, an_undo_log_with_caps) {
    _cleanup_(ledger_done) struct ledger ledger = load_undo(RELEASED "later/undo");

    cr_assert_str_eq(ledger.records[KNOB_MAX_POOL_PERCENT].value, "25");
    cr_assert_str_eq(ledger_find(&ledger, 691, KNOB_WRITEBACK)->path, "system.slice/db.service");
    cr_assert_str_eq(ledger_find(&ledger, 691, KNOB_MEMORY_HIGH)->value, "98304000");
    cr_assert_str_eq(ledger_find(&ledger, 734, KNOB_ZSWAP_MAX)->value, "4194304");
}

Test(zswapd_released, a_config_and_overrides_for_cold_memory) {
    tree_write(rig.tree, "run/zswapd/overrides", "%s", released(RELEASED "later/overrides"));
    rig_start(released(RELEASED "later/zswapd.conf"));
    cr_assert_str_eq(rig_parameter("accept_threshold_percent"), "80");
    cr_assert_not(rig.daemon.config->hibernation_room);
    cr_assert_eq(
        config_match(rig.daemon.config, RULE_RECLAIM_STALL, "system.slice/web.service", "")->stall_ppm, 2000);
    cr_assert_eq(config_match(rig.daemon.config, RULE_RECLAIM, "batch.slice", "")->reclaim, RECLAIM_COLD);
}

static int replay(const char *path) {
    _cleanup_fclose_ FILE *file = fopen(path, "re");
    _cleanup_(policy_freep) struct policy *policy = NULL;
    struct trace_reader *reader = NULL;
    struct config_error error;
    struct plan plan;
    int r, n = 0;

    cr_assert_eq(policy_new(&policy), 0);
    cr_assert_eq(trace_reader_new(file, "trace", &reader, &error), 0, "%s", error.text);
    for (; (r = trace_reader_next(reader, &error)) > 0; n++)
        policy_step(policy, trace_reader_state(reader)->config, trace_reader_state(reader)->sample, &plan);
    cr_assert_eq(r, 0, "%s", error.text);
    trace_reader_free(reader);
    return n;
}

Test(zswapd_released, the_traces) {
    cr_assert_eq(replay(RELEASED "trace"), 10);
    cr_assert_eq(replay(RELEASED "later/trace"), 23);
}
