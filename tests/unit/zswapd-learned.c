/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The file in which the daemon keeps what it has learned. */

#include <criterion/criterion.h>

#include "zswapd-rig.h"
#include "zswapd/loop/tick.h"
#include "zswapd/output/memory-file.h"

#define LEARNED "var/lib/zswapd/learned"

static void init(void) {
    rig_init();
    tree_write(rig.tree, "var/lib/other", "\n");
}

TestSuite(zswapd_learned, .init = init, .fini = rig_done, .timeout = 30);

static struct memory *memory(void) {
    return policy_memory(rig.daemon.policy);
}

static double now(void) {
    return (double)now_usec(CLOCK_MONOTONIC) / USEC_PER_SEC;
}

static void learn(void) {
    memory()->units[0] = (struct unit){11, now(), 3, now() - 1e6, 2.5, 0.5, true, 4, -2};
    memory()->units[1] = (struct unit){13, now(), .credit = 1};
    memory()->disk = (struct known_price){21, 4e-3};
}

static void learn_and_stop(const char *config) {
    rig_start(config);
    learn();
    rig_stop();
}

Test(zswapd_learned, outlasts_a_restart) {
    learn_and_stop("");
    rig_start("");

    const struct unit *unit = memory_find(memory(), 11);
    cr_assert(unit->key == 11 && unit->wakings == 3 && unit->used_restores == 4 && unit->credit == -2);
    cr_assert(unit->worth_seconds == 2.5 && unit->lost_seconds == 0.5 && unit->serves);
    cr_assert_float_eq(now() - unit->woke_time, 1e6, 30);
    cr_assert_eq(memory_find(memory(), 13)->credit, 1);
    cr_assert_float_eq(memory()->disk.seconds, 4e-3, 1e-8);
    cr_assert_eq(rig_logged("learned"), 0, "%s", rig.log);
}

Test(zswapd_learned, is_not_written_if_nothing_was_learned_or_in_a_dry_run) {
    rig_start("");
    rig_stop();
    learn_and_stop("[daemon]\ndry_run = yes\n");
    cr_assert_not(rig_has_file("var/lib/zswapd"));
}

Test(zswapd_learned, is_not_written_at_each_change) {
    rig_start("");
    learn();
    tick(&rig.daemon, 0);
    memory_file_free(TAKE_PTR(rig.daemon.memory_file), NULL);
    cr_assert_not(rig_has_file(LEARNED));
}

Test(zswapd_learned, damage_costs_one_record_and_is_told_once) {
    learn_and_stop("");

    _cleanup_free_ char *text = strdup(tree_read(rig.tree, LEARNED));
    strstr(text, "unit\t11")[strlen("unit\t")] = '7';
    tree_write(rig.tree, LEARNED, "%s\n", text);
    for (int i = 0; i < 2; i++) {
        rig_start("");
        cr_assert(memory_find(memory(), 11)->key == 0 && memory_find(memory(), 13)->key == 13);
        rig_stop();
    }
    cr_assert_eq(rig_logged("is damaged"), 1, "%s", rig.log);
}

Test(zswapd_learned, a_later_versions_file_is_left_alone) {
    tree_write(rig.tree, LEARNED, "zswapd-learned 2\nend\n");
    learn_and_stop("");
    cr_assert_str_eq(tree_read(rig.tree, LEARNED), "zswapd-learned 2\nend");
    cr_assert_eq(rig_logged("later version"), 1);
}

Test(zswapd_learned, a_write_that_keeps_failing_is_told_once) {
    tree_write(rig.tree, LEARNED ".tmp/in-the-way", "\n");
    rig_start("");
    learn();
    memory_file_update(rig.daemon.memory_file, memory(), now_usec(CLOCK_MONOTONIC) + USEC_PER_HOUR);
    cr_assert_eq(rig_stop(), 0);
    cr_assert_eq(rig_logged("Cannot write /var/lib/zswapd/learned"), 1, "%s", rig.log);
}
