/* SPDX-License-Identifier: GPL-2.0-or-later */
/* swappiness = auto, on a kernel with the classic LRU. */

#include "policy-rig.h"

#define STARVING FLOW(.file_in = 1000)

static void set_up_classic(void) {
    set_up();
    sample.vm.mglru = 0;
    sample.memory.file_bytes = 100 * MIB;
}

TestSuite(policy_swappiness, .init = set_up_classic, .fini = tear_down, .timeout = 10);

Test(policy_swappiness, it_is_high_until_a_minute_after_the_page_cache_has_stopped_starving) {
    assert_step_of(until_decision(3, NULL, STARVING), "");
    assert_step_of(until_decision(3, NULL, STARVING), "swappiness=180");
    assert_reason(plan.decisions[0].reason, REASON_CACHE_STARVING);
    assert_step_of(until_decision(59, NULL, NO_FLOW), "");
    assert_step_of(until_decision(10, NULL, NO_FLOW), "swappiness=60");
    assert_reason(plan.decisions[0].reason, REASON_OWN_SETTING);
}

Test(policy_swappiness, it_goes_back_at_once_when_zswap_is_off) {
    run_for(6, NULL, STARVING);
    sample.zswap.enabled = 0;
    sample.held_knobs = 1 << KNOB_ENABLED;
    assert_applied("swappiness=60");
}

#define STAYS(name, change, f)                                       \
    Test(policy_swappiness, name) {                                  \
        change;                                                      \
        run_for(60, NULL, f);                                        \
        cr_assert_not(sample_has_changed(&sample, KNOB_SWAPPINESS)); \
    }

STAYS(it_stays_with_mglru, sample.vm.mglru = 1, STARVING)
STAYS(and_where_it_is_not_the_default, sample.zswap.swappiness = 10, STARVING)
STAYS(and_where_a_file_sets_it, sample.swappiness_chosen = 1, STARVING)
STAYS(and_where_it_is_to_be_kept, set("swappiness", "keep"), STARVING)
STAYS(and_for_a_slight_loss, (void)0, FLOW(.file_in = 200))
STAYS(and_while_programs_wait_for_the_swap_disk, (void)0, FLOW(.file_in = 1000, .disk_in = 600))
STAYS(and_while_memory_fills, (void)0, FLOW(.file_in = 1000, .pool_out = 3000))
STAYS(and_while_their_pages_are_worth_more, add_unit("app", 600, 100, 0),
      FLOW(.file_in = 1000, .pool_in = 30000))
