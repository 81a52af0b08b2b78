/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How "zswapctl history" folds the steps of an episode. */

#include <criterion/criterion.h>

#include "zswapctl/history-fold.h"

static struct json_object *decisions, *folded;

static void begin(void) {
    decisions = json_object_new_array();
}

static void end(void) {
    json_object_put(decisions);
    json_object_put(folded);
}

TestSuite(zswapctl_history, .init = begin, .fini = end);

static void decide(int second, enum knob knob, const char *from, const char *to, enum reason reason,
                   const char *cgroup) {
    struct decision decision = {.knob = knob, .reason = reason, .n_evidence = 1, .evidence = {{"ratio", 2}}};

    knob_copy(decision.from, from);
    knob_copy(decision.to, to);
    json_add_real(json_add_decision(decisions, NULL, &decision, cgroup), "timestamp_seconds", second);
}

static const char *line(size_t index) {
    folded = folded ?: history_fold(decisions);
    return json_get_text(json_object_array_get_idx(folded, index), "message") ?: "";
}

Test(zswapctl_history, steps_share_a_line_until_a_pause) {
    decide(0, KNOB_MAX_POOL_PERCENT, "20", "23", REASON_STOCK, NULL);
    decide(1, KNOB_ACCEPT_THRESHOLD_PERCENT, "90", "92", REASON_BAND, NULL);
    decide(30, KNOB_MAX_POOL_PERCENT, "23", "26", REASON_STOCK, NULL);
    decide(80, KNOB_MAX_POOL_PERCENT, "26", "29", REASON_STOCK, NULL);
    decide(141, KNOB_MAX_POOL_PERCENT, "29", "32", REASON_STOCK, NULL);
    cr_assert_str_eq(line(0), "max_pool_percent 20 -> 29, in 3 steps over 1min 20s: nothing speaks for "
                              "another limit than the machine's own");
    cr_assert(startswith(line(1), "accept_threshold_percent 90 -> 92: "));
    cr_assert(startswith(line(2), "max_pool_percent 29 -> 32: ") && strstr(line(2), "(ratio 2)"));
    cr_assert_str_empty(line(3));
}

Test(zswapctl_history, caps_fold_across_cgroups_and_reclaims_add_up_in_each) {
    decide(0, KNOB_ZSWAP_MAX, "max", "1024", REASON_MEMORY_MAX, "a");
    decide(1, KNOB_ZSWAP_MAX, "max", "1024", REASON_MEMORY_MAX, "b");
    decide(2, KNOB_RECLAIM, "", "1024", REASON_IDLE_MEMORY, "a: b");
    decide(3, KNOB_RECLAIM, "", "1024", REASON_IDLE_MEMORY, "c");
    decide(4, KNOB_RECLAIM, "", "2048", REASON_IDLE_MEMORY, "a: b");
    cr_assert(
        startswith(line(0), "memory.zswap.max for several cgroups, in 2 steps over 1s: pages in the pool"),
        "%s", line(0));
    cr_assert(startswith(line(1), "reclaim 3.0 KiB of a: b, in 2 steps over 2s: an idle cgroup"), "%s",
              line(1));
    cr_assert(startswith(line(2), "reclaim 1.0 KiB from c: "));
}
