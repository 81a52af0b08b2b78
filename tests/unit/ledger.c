/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>

#include "ledger/ledger.h"

static struct ledger book;

static void set_up(void) {
    cr_assert_eq(ledger_init(&book), 0);
}

static void tear_down(void) {
    ledger_done(&book);
}

TestSuite(ledger, .init = set_up, .fini = tear_down, .timeout = 30);

static int change(uint64_t id, enum knob knob, const char *from, const char *to) {
    struct record *record = ledger_get(&book, id, knob, "job");

    cr_assert_not_null(record);
    ledger_settle(&book, record, from);

    int r = ledger_intend(&book, record, to);
    if (r == 0)
        ledger_settle(&book, record, to);
    return r;
}

Test(ledger, a_knob_is_owned_until_it_is_back_at_its_original) {
    const struct record *limit = &book.records[KNOB_MAX_POOL_PERCENT];

    change(MACHINE_ID, KNOB_MAX_POOL_PERCENT, "20", "30");
    change(MACHINE_ID, KNOB_MAX_POOL_PERCENT, "30", "40");
    cr_assert(limit->owner == OWNER_ZSWAPD && streq(limit->original, "20"));
    cr_assert_not(record_expects(limit, "30"));
    change(MACHINE_ID, KNOB_MAX_POOL_PERCENT, "40", "20");
    cr_assert_eq(limit->owner, OWNER_NOBODY);
}

Test(ledger, a_reading_that_changes_nothing_leaves_the_undo_log_alone) {
    change(7, KNOB_ZSWAP_MAX, "max", "4096");
    book.dirty = false;
    ledger_settle(&book, ledger_find(&book, 7, KNOB_ZSWAP_MAX), "4096");
    ledger_settle(&book, &book.records[KNOB_ENABLED], "1");
    cr_assert_not(book.dirty);
}

Test(ledger, shields_cannot_take_the_room_of_caps) {
    uint64_t id = 1;

    while (change(id, KNOB_WRITEBACK, "1", "0") == 0)
        id++;
    cr_assert_eq(id, 1025);
    cr_assert_eq(change(id, KNOB_WRITEBACK, "1", "0"), -E2BIG);
    cr_assert_eq(change(id, KNOB_ZSWAP_MAX, "max", "4096"), 0);
    cr_assert_eq(change(1, KNOB_WRITEBACK, "0", "1"), 0);
    cr_assert_eq(change(id, KNOB_WRITEBACK, "1", "0"), 0);
}
